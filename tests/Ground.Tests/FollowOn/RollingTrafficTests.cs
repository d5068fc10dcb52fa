using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Ground.Tests.FollowOn;

public class RollingTrafficTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_day_cut_in_three_gives_the_same_total_as_the_day_whole(int seed)
    {
        // A link that goes on takes the range of its new first window, so each pair keeps one.
        var drawn = TrafficDays.Small(seed);
        var windows = drawn.Windows.Select(window => window with { RangeS = window.RangeS >= 600 ? 600 : 2 });
        var day = TrafficDays.Schedule(drawn with { Windows = [.. windows], Epoch = Epoch }, seed, draws: 150);

        // The second cut comes while light from before the first is still on its way.
        int firstCutS = 4000 + (500 * seed);
        var rest = Rest(day, day, firstCutS, sinceDayS: firstCutS);
        var last = Rest(rest, day, cutS: 300, sinceDayS: firstCutS + 300);
        TrafficScore[] thirds = [Until(day, firstCutS), Until(rest, 300), new Score(last).Traffic!];

        var whole = new Score(day).Traffic!;
        Assert.Equal(whole.BurstsOnTime, thirds.Sum(third => third.BurstsOnTime));
        Assert.Equal(whole.DeliveredTbit, thirds.Sum(third => third.DeliveredTbit), tolerance: 1e-3);
        Assert.Equal(whole.LostTbit, thirds.Sum(third => third.LostTbit), tolerance: 1e-9);
        Assert.Equal(whole.HeldTbit, thirds[^1].HeldTbit, tolerance: 1e-3);
        Assert.Equal(whole.ValueTbit, thirds.Sum(third => third.ValueTbit), tolerance: 1e-3);
    }

    [Fact]
    public void Stores_and_light_in_flight_are_carried_with_the_burst_spread_over_its_path()
    {
        var plan = Dated([Making(1, 10), Relay(5), Station(9)], Window(1, 5, 0, 1000, 8), Window(5, 9, 0, 1000));
        var day = Flown(plan with { Bursts = [Burst.At(1, 96, 500, gbit: 1)] }, Link(1, 5, 90, 1000));
        var next = RollingPlan.After(day, Later(plan, 100));

        // Bulk data left over [90, 96), and the burst since.
        AssertMbit(1000 - 300, next.Nodes[0].HeldTbit);
        AssertMbit(100, next.Nodes[1].HeldTbit);
        Assert.Equal([new(0, 50), new(4, 0)], next.Nodes[1].Production!);
        var burst = Assert.Single(next.Bursts);
        Assert.Equal((1, 400), (burst.Gbit, burst.DueS));
        Assert.Equal([new(1, 0, 0.8), new(5, 7, 0.15), new(5, 8, 0.05)], burst.Parts);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(150)]
    [InlineData(350)]
    public void An_upward_burst_goes_on_from_where_the_cut_finds_it(int cutS)
    {
        Window[] windows = [At(10, Window(9, 5, 0, 1000)), At(10, Window(5, 1, 0, 1000, rangeS: 20))];
        var plan = Dated([Source(1), Relay(5), Station(9)], windows) with
        {
            Bursts = [Burst.At(9, 0, 420, gbit: 1) with { To = 1 }],
        };
        var day = Flown(plan, Link(9, 5, 0, 200), Link(5, 1, 300, 1000, txTerminal: 1));
        var rest = new Score(Rest(day, day, cutS, cutS)).Traffic!;

        Assert.Equal(420 - cutS, rest.Bursts.Single().ArrivalS!.Value, tolerance: 1e-6);
        AssertMbit(11_000, Until(day, cutS).ValueTbit + rest.ValueTbit);
    }

    [Fact]
    public void A_burst_that_is_listed_again_counts_once_and_one_that_is_still_to_appear_is_kept()
    {
        var plan = Dated([Making(1, 0), Making(2, 0), Station(9)], Window(1, 9, 0, 1000), Window(2, 9, 0, 1000));
        Burst[] old =
        [
            Burst.At(1, 0, 600, 1),
            Burst.At(1, 90, 700, 1),
            Burst.At(1, 200, 800, 1),
            Burst.At(1, 300, 900, 1),
        ];
        var day = Flown(plan with { Bursts = old }, Link(1, 9, 0, 1000));
        Burst[] listed =
        [
            Burst.At(1, 0, 500, 1),
            Burst.At(2, 0, 600, 1),
            Burst.At(1, 0, 600, 1) with
            {
                Weight = 3,
            },
            Burst.At(1, 100, 700, 1),
        ];
        var next = RollingPlan.After(day, Later(plan, 100) with { Bursts = listed });

        Assert.Equal(
            [(new(1, 0, 0.5), 600, 3), (new(1, 100, 1), 700, 10), (new(1, 200, 1), 800, 10), (new(2, 0, 1), 600, 10)],
            next.Bursts.Select(burst => (burst.Parts.Single(), burst.DueS, burst.Weight))
        );
    }

    [Fact]
    public void A_burst_that_has_left_its_node_counts_once_when_a_third_plan_lists_it_there()
    {
        var plan = Dated([Making(1, 0), Relay(5)], Window(1, 5, 0, 1000));
        var day = Flown(plan with { Bursts = [Burst.At(1, 0, 900, gbit: 1)] }, Link(1, 5, 0, 50));
        var second = Flown(RollingPlan.After(day, Later(plan, 100)));
        var third = RollingPlan.After(second, Later(plan, 200) with { Bursts = [Burst.At(1, 0, 700, gbit: 1)] });

        Assert.Equal([new(5, 0, 1)], Assert.Single(third.Bursts).Parts);
    }

    [Fact]
    public void Every_link_that_still_counts_against_a_laser_limit_is_carried()
    {
        var plan = Dated([Source(1) with { Laser = new(OnS: 100, InS: 500) }, Station(9)], Window(1, 9, 0, 1000));
        var day = Flown(plan, Link(1, 9, 0, 50), Link(1, 9, 600, 660), Link(1, 9, 700, 730));
        var next = RollingPlan.After(day, Later(plan, 800));

        Assert.Equal([-200, -100], next.CarriedLinks.Select(carried => carried.Link.StartS));
        Refusal.Says(() => Flown(next, Link(1, 9, 0, 11)), "its laser on for 101 s");
    }

    [Fact]
    public void A_traffic_plan_takes_over_from_a_paper_plan_and_not_the_reverse()
    {
        var traffic = Dated([Source(1), Relay(5)], Window(1, 5, 0, 1000, rangeS: 30));
        var paper = traffic with { Model = PlanModel.Paper };
        var relay = RollingPlan.After(Flown(paper, Link(1, 5, 0, 1000)), Later(traffic, 100)).Nodes[1];

        AssertMbit(70 * 50, relay.HeldTbit);
        Assert.Equal([new(0, 50), new(30, 0)], relay.Production!);
        Refusal.Says(() => RollingPlan.After(Flown(traffic), Later(paper, 100)), "add model = \"traffic\"");
    }

    [Fact]
    public void A_node_with_no_window_in_the_next_plan_keeps_its_data()
    {
        using var folder = new ScratchFolder();
        var network = NetworkReader.Read(folder.Write("network.toml", TrafficFiles.Network));
        var first = new PlanInputs(ContactPlan.Parse(TrafficFiles.Contacts, "first"), network).Build();
        var withoutSource = ContactPlan.Parse("a contact +0 +100 6 9 1000000", "second");
        var next = new PlanInputs(withoutSource, network, Previous: Flown(first)).Build();

        AssertMbit(20 * first.HorizonS, new PlanIndex(next).FindNode(1)!.HeldTbit);
        Assert.Contains(next.Bursts, burst => burst.To == 1 && burst.DueS < 0);
    }

    private static Plan Dated(Node[] nodes, params Window[] windows) => Traffic(nodes, windows) with { Epoch = Epoch };

    /// <summary>The same windows and nodes, as a plan that starts so much later would be written.</summary>
    private static Plan Later(Plan plan, int byS)
    {
        var left = plan.Windows.Where(window => window.EndS > byS);
        return plan with
        {
            Epoch = plan.Epoch!.Value.PlusSeconds(byS),
            HorizonS = plan.HorizonS - byS,
            Windows = [.. left.Select(w => w with { StartS = Math.Max(0, w.StartS - byS), EndS = w.EndS - byS })],
            Bursts = [],
        };
    }

    /// <summary>The follow-on plan, packed and unpacked, with the day's links.</summary>
    private static Schedule Rest(Schedule previous, Schedule day, int cutS, int sinceDayS)
    {
        var plan = RollingPlan.After(previous, Later(day.Plan, sinceDayS));
        var left = previous.PlainLinks().Where(link => link.EndS > cutS);
        var moved = left.Select(link =>
            link with
            {
                StartS = Math.Max(0, link.StartS - cutS),
                EndS = link.EndS - cutS,
            }
        );
        return new(PackedFile.Pack(plan).Index, moved);
    }

    private static TrafficScore Until(Schedule schedule, int cutS)
    {
        var windows = schedule.Plan.Windows.Where(window => window.StartS < cutS);
        var plan = schedule.Plan with
        {
            HorizonS = cutS,
            Windows = [.. windows.Select(window => window with { EndS = Math.Min(window.EndS, cutS) })],
        };
        var begun = schedule.PlainLinks().Where(link => link.StartS < cutS);
        return ScoreOf(plan, [.. begun.Select(link => link with { EndS = Math.Min(link.EndS, cutS) })]).Traffic!;
    }
}
