using Fsw.Scheduler.Plans;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.FswScheduler.Tests.Scoring;

public class UpwardScoreTests
{
    private static readonly Node[] Nodes = [Source(1), Source(2), Relay(5), Station(9) with { Terminals = 2 }];

    [Fact]
    public void The_way_back_carries_a_burst_at_its_own_rate_and_at_no_cost_to_the_data_going_down()
    {
        var plan = Traffic(Nodes, Window(1, 9, 0, 1000, rangeS: 100), At(10, Window(9, 1, 0, 1000, rangeS: 100)));
        var schedule = Flown(plan with { Bursts = [Up(9, 1, dueS: 300, gbit: 1)] }, Link(1, 9, 0, 1000));
        var traffic = new Scheduler.Scoring.Score(schedule).Traffic!;

        Assert.Equal([new(100, 900, 10, 1)], schedule.Links[0].WayBack());
        Assert.Equal(300, traffic.Bursts[0].ArrivalS);
        AssertMbit(50_000, traffic.DeliveredTbit);
        AssertMbit(1000, traffic.UplinkedTbit);
        AssertMbit(50_000 + 1000 + 10_000, traffic.ValueTbit);
    }

    [Fact]
    public void An_upward_link_carries_nothing_down_and_gives_its_source_no_sending_time()
    {
        var plan = Traffic(Nodes, Window(1, 9, 0, 1000), Window(9, 1, 0, 1000));
        var score = ScoreOf(plan with { Bursts = [Up(9, 1, dueS: 20, gbit: 1)] }, Link(9, 1, 0, 1000));

        Assert.Equal(21, score.Traffic!.Bursts[0].ArrivalS);
        Assert.Equal(0, score.Sources[0].EffectiveS);
        AssertMbit(1000, score.ValueTbit);
    }

    [Fact]
    public void Bursts_book_time_in_order_of_due_and_one_with_no_complete_path_books_none()
    {
        var plan = Traffic(Nodes, At(10, Window(9, 1, 0, 1000)));
        Burst[] bursts = [Up(9, 1, 900, gbit: 1.5), Up(9, 1, 500, gbit: 0.5, atS: 20), Up(9, 1, 100, gbit: 9)];
        var score = ScoreOf(plan with { Bursts = bursts }, Link(9, 1, 0, 100), Link(9, 1, 500, 700));

        // The first has [0, 20), [70, 100) and [500, 600).
        Assert.Equal([601, 71, null], score.Traffic!.Bursts.Select(fate => Rounded(fate.ArrivalS)));
        AssertMbit(2000, score.Traffic.UplinkedTbit);
    }

    [Theory]
    [InlineData(0, 23)]
    [InlineData(90, 101)]
    public void A_burst_goes_whole_from_hop_to_hop_on_the_path_that_is_complete_earliest(int relayFromS, int arrivalS)
    {
        Window[] windows = [At(1000, Window(9, 5, 0, 1000)), Window(5, 1, 0, 1000), At(10, Window(9, 1, 0, 1000))];
        var plan = Traffic([Source(1) with { Terminals = 2 }, .. Nodes[1..]], windows);
        Link[] links = [Link(9, 5, 0, 1000), Link(5, 1, relayFromS, 1000, 1, 0), Link(9, 1, 0, 1000, 1, 1)];
        var score = ScoreOf(plan with { Bursts = [Up(9, 1, dueS: 500, gbit: 1)] }, links);

        Assert.Equal(arrivalS, score.Traffic!.Bursts[0].ArrivalS);
    }

    private static double? Rounded(double? timeS) => timeS is { } exactS ? Math.Round(exactS, 3) : null;

    private static Burst Up(long from, long to, int dueS, double gbit, int atS = 0) =>
        Burst.At(from, atS, dueS, gbit) with
        {
            To = to,
        };
}
