using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.FswScheduler.Tests.Scoring;

public class TrafficScoreTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [TheoryNeeding("shared", "python3")]
    [MemberData(nameof(Seeds))]
    public void A_random_schedule_of_a_small_network_scores_as_the_referee_says(int seed) =>
        TrafficReferee.AssertAgrees(TrafficDays.Schedule(TrafficDays.Small(seed), seed, draws: 150));

    [TheoryNeeding("shared", "python3")]
    [InlineData("leo-direct")]
    [InlineData("geo-relay")]
    [InlineData("geo-crosslink")]
    [InlineData("mars-fresh")]
    [InlineData("mars-uneven")]
    [InlineData("mars-three-hops")]
    public void A_random_schedule_of_a_mission_scores_as_the_referee_says(string mission)
    {
        string planPath = Repository.Shared($"missions/{mission}.txt.gz");
        string networkPath = Repository.Shared($"missions/{mission}.toml");
        var plan = new PlanInputs(ContactPlan.Read(planPath), NetworkReader.Read(networkPath)).Build();

        TrafficReferee.AssertAgrees(TrafficDays.Schedule(plan, seed: 1, draws: 3000), planPath, networkPath);
    }

    [Fact]
    public void A_paper_schedule_s_value_is_what_it_delivers()
    {
        var score = ScoreOf(Of([Source(1), Station(9)], Window(1, 9, 0, 1000)), Link(1, 9, 0, 1000));

        Assert.Null(score.Traffic);
        AssertMbit(900 * 50, score.ValueTbit);
    }

    [Fact]
    public void A_link_takes_each_window_s_rate_and_confidence_under_its_nodes_rates()
    {
        var cloudy = At(80, Window(1, 9, 100, 300)) with { Confidence = 0.5 };
        var plan = Traffic([Source(1), Station(9)], At(10, Window(1, 9, 0, 100)), cloudy);
        var schedule = Flown(plan with { DeepSpaceAcquisition = Taking(20) }, Link(1, 9, 0, 220));

        Assert.Equal([new(20, 100, 10, 1), new(100, 220, 50, 0.5)], schedule.Links[0].Stretches());
        Assert.Equal(3800.0 / 200, schedule.Links[0].RateMbps);
        AssertMbit((80 * 10) + (120 * 25), new Score(schedule).ValueTbit);
    }

    [Fact]
    public void A_source_fills_loses_drains_and_then_sends_what_it_makes()
    {
        var source = Making(1, 10) with { BufferTbit = 0.004 };
        var plan = Traffic([source, Station(9)], Window(1, 9, 0, 1000)) with { WaitPricePerH = 0.36 };
        var score = ScoreOf(plan, Link(1, 9, 500, 900));

        // It is full from 400 to 500, empty from 600 to 900, and ends with 1000 Mbit.
        const double WaitingMbitS = (4000 * 400 / 2) + (4000 * 100) + (4000 * 100 / 2) + (1000 * 100 / 2);
        AssertMbit(8000, score.DeliveredTbit);
        AssertMbit(1000, score.Traffic!.LostTbit);
        AssertMbit(8000 - (WaitingMbitS / 10_000), score.ValueTbit);
        Assert.Equal(WaitingMbitS / 9000 / 3600, score.Traffic.MeanWaitHours, precision: 9);
        Assert.Equal(1000, score.Sources[0].LostMbit, precision: 6);
        Assert.Empty(score.Shortfalls);
    }

    [Fact]
    public void Production_follows_its_steps_and_a_source_above_its_limit_keeps_nothing_new()
    {
        var source = Source(1) with { Production = [new(10, 20), new(200, 0)], HeldTbit = 0.006, BufferTbit = 0.001 };
        var score = ScoreOf(Traffic([source, Station(9)], Window(1, 9, 0, 1000)), Link(1, 9, 0, 1000));

        // It is down to its limit at 100.
        AssertMbit(90 * 20, score.Traffic!.LostTbit);
        AssertMbit(6000 + (100 * 20), score.DeliveredTbit);
    }

    [Fact]
    public void Data_takes_a_light_time_and_at_least_a_second_over_each_hop_of_a_chain()
    {
        Node[] nodes = [Source(1), Relay(5) with { BufferTbit = 0.002 }, Relay(6), Station(9)];
        Window[] windows = [Window(1, 5, 0, 1000, rangeS: 100), At(20, Window(5, 6, 0, 1000)), Window(6, 9, 0, 1000)];
        Link[] links = [Link(1, 5, 0, 100), Link(5, 6, 0, 1000, txTerminal: 1), Link(6, 9, 0, 301, txTerminal: 1)];
        var score = ScoreOf(Traffic(nodes, windows), links);

        AssertMbit(200 * 20, score.DeliveredTbit);
        Assert.Equal([(0, 0), (100, 0), (200, 3000), (350, 0), (1000, 0)], score.Relays[0].Curve);
        Assert.Equal((5000, 4000), (score.Relays[1].ReceivedMbit, score.Relays[1].SentMbit));
        AssertMbit(5000, score.CapacityTbit);
        Assert.Equal(new("buffer_tbit", 5, 0.003, 0.002), Assert.Single(score.Shortfalls));
    }

    [Theory]
    [InlineData(1.0, 0, 20)]
    [InlineData(1.01, 0, 21)]
    [InlineData(1.0, 600, 619)]
    public void A_burst_arrives_a_light_time_after_the_second_in_which_its_last_bit_leaves(
        double gbit,
        int rangeS,
        int arrivalS
    )
    {
        var plan = Traffic([Making(1, 0), Station(9)], Window(1, 9, 0, 100, rangeS));
        var inTime = ScoreOf(plan with { Bursts = [Burst.At(1, 0, arrivalS, gbit)] }, Link(1, 9, 0, 100));
        var late = ScoreOf(plan with { Bursts = [Burst.At(1, 0, arrivalS - 1, gbit)] }, Link(1, 9, 0, 100));

        Assert.Equal(arrivalS, late.Traffic!.Bursts[0].ArrivalS);
        AssertMbit(11 * 1000 * gbit, inTime.ValueTbit);
        AssertMbit(1000 * gbit, late.ValueTbit);
    }

    [Fact]
    public void The_burst_that_is_due_first_goes_first_and_equals_go_in_the_plan_s_order()
    {
        Burst[] bursts = [Burst.At(1, 0, 90, 1), Burst.At(1, 0, 90, 1), Burst.At(1, 10, 80, 1), Burst.At(1, 0, 99, 9)];
        var plan = Traffic([Source(1) with { BufferTbit = 0 }, Station(9)], Window(1, 9, 0, 100));
        var fates = ScoreOf(plan with { Bursts = bursts }, Link(1, 9, 0, 100)).Traffic!.Bursts;

        Assert.Equal([40, 60, 30, null], fates.Select(fate => fate.ArrivalS));
        Assert.Equal(2, fates[3].ArrivedGbit, precision: 9);
    }

    [Fact]
    public void A_link_to_the_ground_takes_the_urgent_data_before_one_to_a_relay()
    {
        Node[] nodes = [Source(1) with { Terminals = 2 }, Relay(5), Station(9)];
        var plan = Traffic(nodes, Window(1, 5, 0, 100), At(10, Window(1, 9, 0, 100)));
        Link[] links = [Link(1, 5, 0, 100), Link(1, 9, 0, 100, txTerminal: 1)];
        var score = ScoreOf(plan with { Bursts = [Burst.At(1, 0, 99, 0.6)] }, links);

        // Both links carry the burst for 10 s, and the relay keeps its five sixths.
        Assert.Equal(0.1, score.Traffic!.Bursts[0].ArrivedGbit, precision: 9);

        Node[] chain = [Making(1, 0), Relay(5, terminals: 3), Relay(6), Station(9)];
        plan = Traffic(chain, Window(1, 5, 0, 100), Window(5, 6, 0, 100), Window(5, 9, 0, 100));
        links = [Link(1, 5, 0, 100), Link(5, 6, 0, 100, txTerminal: 1), Link(5, 9, 0, 100, txTerminal: 2)];
        Assert.Equal(21, ScoreOf(plan with { Bursts = [Burst.At(1, 0, 99, 1)] }, links).Traffic!.Bursts[0].ArrivalS);
    }

    [Fact]
    public void Data_that_goes_round_loops_all_day_is_conserved_in_bounded_memory()
    {
        const int DayS = 86_400;
        Node[] nodes = [Making(1, 3), Relay(5, 5), Relay(6, 5), Relay(7, 5), Station(9)];
        Window[] windows =
        [
            Window(1, 5, 0, DayS),
            At(70, Window(5, 6, 0, DayS, rangeS: 7)),
            At(41, Window(6, 5, 0, DayS, rangeS: 2)),
            At(53, Window(6, 7, 0, DayS, rangeS: 3)),
            At(97, Window(7, 5, 0, DayS, rangeS: 5)),
            Window(5, 9, 0, DayS),
        ];
        Link[] links =
        [
            Link(1, 5, 0, 100),
            Link(5, 6, 0, DayS, 1, 0),
            Link(6, 5, 0, DayS, 1, 2),
            Link(6, 7, 0, DayS, 2, 0),
            Link(7, 5, 0, DayS, 1, 3),
            Link(5, 9, DayS - 400, DayS, 4, 0),
        ];
        Burst[] bursts = [Burst.At(1, 3, DayS, 0.123), Burst.At(6, 50, DayS, 0.0771)];
        var score = ScoreOf(Traffic(nodes, windows) with { Bursts = bursts }, links);

        AssertMbit(300 + 123 + 77.1, score.DeliveredTbit);
        Assert.Equal(2, score.Traffic!.BurstsOnTime);
        Assert.All(score.Relays, relay => Assert.InRange(relay.Curve.Count, 2, 70_000));
    }

    [Fact]
    public void A_laser_limit_counts_all_terminals_and_carried_links()
    {
        var source = Source(1) with { Terminals = 2, Laser = new(OnS: 100, InS: 300) };
        var plan = Traffic([source, Station(8), Station(9)], Window(1, 8, 0, 1000), Window(1, 9, 0, 1000));
        var after = plan with { CarriedLinks = [new(Link(1, 9, -200, -50), AcquiredS: -200, RangeS: 0, default)] };
        string RefusalOf(Plan of, params Link[] links) =>
            Assert.Throws<InvalidDataException>(() => Flown(of, links)).Message;

        Flown(plan, Link(1, 9, 0, 50), Link(1, 8, 0, 50, txTerminal: 1), Link(1, 9, 300, 400));
        Assert.Equal(
            "node 1 has its laser on for 101 s of [0, 300), and its limit is 100 s",
            RefusalOf(plan, Link(1, 9, 0, 50), Link(1, 8, 0, 50, txTerminal: 1), Link(1, 9, 299, 330))
        );

        // The carried link passes the limit by itself, which only keeps the laser off for longer.
        Flown(after, Link(1, 9, 150, 250));
        Assert.Contains("101 s of [-150, 150)", RefusalOf(after, Link(1, 9, 149, 200)), StringComparison.Ordinal);
    }

    [Fact]
    public void A_short_link_is_a_shortfall_unless_it_goes_on_from_the_plan_before()
    {
        var plan = Traffic([Source(1), Station(9)], Window(1, 9, 0, 1000)) with { MinLinkS = 60 };
        var after = plan with { CarriedLinks = [new(Link(1, 9, -30, 0), AcquiredS: -30, RangeS: 0, default)] };
        Link[] links = [Link(1, 9, 0, 30), Link(1, 9, 100, 160)];

        Assert.Equal(new("min_link_s", 1, 30, 60), Assert.Single(ScoreOf(plan, links).Shortfalls));
        Assert.Empty(ScoreOf(after, links).Shortfalls);
    }
}
