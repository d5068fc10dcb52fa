using Fsw.FswScheduler.Tests.Search;
using Fsw.Ground.Scenarios;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Earliest;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Solvers.Tests.Earliest;

public sealed class EarliestTests
{
    [Fact]
    public void Its_links_keep_every_rule_and_every_pin_and_all_have_lock()
    {
        // A schedule that breaks a window, a terminal, an outage, a pass or a laser limit cannot be made.
        var random = Enumerable
            .Range(0, 60)
            .SelectMany(seed => new[] { RandomTraffic.Varied(seed), RandomPlans.Varied(seed) });
        var withGimbals = Scenario(new ScenarioOptions()) with { Model = PlanModel.Traffic };
        foreach (var plan in random.Append(withGimbals))
        {
            var links = EarliestScheduler.Solve(new(plan)).Links;
            Assert.Empty(plan.Pins.Except(links.Select(timed => timed.Link)));
            var own = links.Where(timed => !plan.Pins.Contains(timed.Link)).ToList();
            Assert.NotEmpty(own);
            Assert.All(own, timed => Assert.True(timed.EffectiveS > 0));
            Assert.All(own, timed => Assert.True(timed.Link.EndS - timed.Link.StartS >= plan.MinLinkS));
        }
    }

    [Fact]
    public void A_source_holds_a_station_until_it_is_empty_and_one_without_data_gets_no_link()
    {
        Node[] nodes = [Holding(1, 0.005), Holding(2, 0), Holding(3, 0.01), Station(9)];
        var plan = Of(nodes, Window(1, 9, 0, 2000), Window(2, 9, 0, 2000), Window(3, 9, 50, 2000));
        Assert.Equal([Link(1, 9, 0, 200), Link(3, 9, 200, 500)], LinksOf(plan with { Model = PlanModel.Traffic }));
    }

    [Fact]
    public void It_takes_the_earliest_window_though_a_later_one_is_faster()
    {
        Node[] nodes = [Holding(1, 0.005), Station(8), Station(9)];
        var plan = Traffic(nodes, At(10, Window(1, 8, 0, 2000)), Window(1, 9, 10, 2000));
        Assert.Equal([Link(1, 8, 0, 500)], LinksOf(plan));
    }

    [Fact]
    public void Data_goes_down_a_chain_of_relays_and_never_back()
    {
        Window[] windows = [Window(1, 5, 0, 200), Window(5, 6, 0, 900), Window(6, 5, 0, 900), Window(6, 9, 500, 900)];
        var plan = Of([Holding(1, 0.005), Relay(5), Relay(6), Station(9)], windows) with { Model = PlanModel.Traffic };
        var schedule = EarliestScheduler.Solve(new(plan));
        AssertMbit(5000, new Score(schedule).DeliveredTbit);
        Assert.DoesNotContain(schedule.Links, timed => timed.Link.Rx.Node == 5 && timed.Link.Tx.Node == 6);
    }

    [Fact]
    public void It_uses_all_the_time_that_a_laser_is_allowed()
    {
        Node[] nodes = [Source(1) with { Laser = new(OnS: 100, InS: 400) }, Station(9)];
        Link[] expected = [Link(1, 9, 0, 100), Link(1, 9, 400, 500), Link(1, 9, 800, 900)];
        Assert.Equal(expected, LinksOf(Traffic(nodes, Window(1, 9, 0, 1000))));
    }

    [Fact]
    public void An_upward_burst_gets_links_of_its_own_through_a_relay()
    {
        var plan = Traffic([Making(1, 0), Relay(5), Station(9)], Window(9, 5, 0, 100), Window(5, 1, 300, 400)) with
        {
            Bursts = [Burst.At(9, 10, 350, gbit: 1) with { To = 1 }],
        };
        AssertMbit(11_000, new Score(EarliestScheduler.Solve(new(plan))).ValueTbit);
    }

    private static Node Holding(long id, double tbit) => Making(id, 0) with { HeldTbit = tbit };

    private static IEnumerable<Link> LinksOf(Plan plan) =>
        EarliestScheduler.Solve(new(plan)).Links.Select(timed => timed.Link);
}
