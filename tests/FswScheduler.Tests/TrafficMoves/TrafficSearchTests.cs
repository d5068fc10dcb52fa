using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.FswScheduler.Tests.TrafficMoves;

/// <summary>Small missions whose best schedule is plain. Sources send at 50 Mbit/s, and lock takes no time.</summary>
public class TrafficSearchTests
{
    [Fact]
    public void Data_passes_through_a_chain_of_five_relays()
    {
        Node[] relays = [.. Enumerable.Range(11, 5).Select(id => Relay(id, terminals: 1))];
        long[] path = [1, .. relays.Select(relay => relay.Id), 90];
        var windows = path.Skip(1).Select((rx, hop) => Window(path[hop], rx, 200 * hop, (200 * hop) + 100));
        var plan = Mission([Source(1), .. relays, Station(90)], [.. windows]);

        AssertMbit(50 * 100, Solve(plan).DeliveredTbit);
    }

    [Fact]
    public void A_burst_goes_up_a_chain_whose_windows_lead_only_that_way()
    {
        Node[] nodes = [Source(1), Relay(5), Relay(6), Station(9)];
        var plan = Mission(nodes, Window(9, 5, 0, 100), Window(5, 6, 200, 300), Window(6, 1, 400, 500));

        var traffic = Solve(plan with { Bursts = [Burst.At(9, 0, 500, gbit: 4) with { To = 1 }] }).Traffic!;

        Assert.Equal(1, traffic.BurstsOnTime);
        AssertMbit(4000, traffic.UplinkedTbit);
    }

    [Fact]
    public void One_link_carries_data_both_ways_where_the_windows_allow()
    {
        var plan = Mission([Source(1), Station(9)], Window(1, 9, 0, 1000), At(10, Window(9, 1, 0, 1000)));

        var score = Solve(plan with { Bursts = [Burst.At(9, 0, 1000, gbit: 9) with { To = 1 }] });

        Assert.Equal((1, 1), (score.LinkCount, score.Traffic!.BurstsOnTime));
        AssertMbit(50 * 1000, score.DeliveredTbit);
    }

    [Fact]
    public void Fairness_shares_the_sending_time_by_weight()
    {
        Node[] nodes = [Source(1), Source(2) with { Weight = 3 }, Station(9)];
        var plan = Mission(nodes, Window(1, 9, 0, 4000), At(10, Window(2, 9, 0, 4000)));

        var greedy = Solve(plan);
        var fair = Solve(plan with { Fairness = 0.9 });

        Assert.Equal(0, greedy.Sources[1].EffectiveS);
        Assert.Empty(fair.Shortfalls);
        Assert.InRange(fair.Sources[1].EffectiveS, 0.9 * 3000, 0.92 * 3000);
    }

    [Fact]
    public void Pins_that_make_a_ring_of_relays_are_kept()
    {
        Node[] nodes = [Making(1, 10), Relay(5, terminals: 3), Relay(6), Station(9)];
        Window[] windows = [Window(1, 5, 0, 500), Window(5, 6, 0, 500), Window(6, 5, 0, 500), Window(6, 9, 600, 700)];
        Link[] ring = [Link(5, 6, 0, 500), Link(6, 5, 0, 400, txTerminal: 1, rxTerminal: 1)];

        var schedule = LinkScheduler.Solve(new(Mission(nodes, windows) with { Pins = ring }));

        Assert.Empty(ring.Except(schedule.PlainLinks()));
        Assert.InRange(new Score(schedule).DeliveredTbit * Plan.MbitPerTbit, 4900, 5000);
    }

    [Fact]
    public void A_repair_sends_what_a_relay_is_measured_to_hold_within_its_laser_limit()
    {
        Node[] nodes = [Relay(5) with { Laser = new(OnS: 100, InS: 1000) }, Station(9)];
        var booked = Flown(Mission(nodes, Window(5, 9, 0, 900)));
        var scope = new RepairScope(5, NowS: 100, new Dictionary<long, int> { [9] = 130 }, new Dictionary<long, int>());

        Assert.Empty(Repair(booked, scope).Adds);
        var changes = Repair(booked, scope with { HeldMbit = 500_000 });

        Assert.Equal(100, changes.Adds.Sum(link => link.EndS - link.StartS));
        Assert.All(changes.Adds, link => Assert.True(link.StartS >= 130));
    }

    [Fact]
    public void A_profile_of_the_other_model_is_refused()
    {
        var paper = Of([Source(1), Station(9)], Window(1, 9, 0, 1000)) with { SearchProfile = 3 };

        var error = Assert.Throws<InvalidDataException>(() => new LinkScheduler(new(paper)));

        Assert.Contains("search profile 3", error.Message, StringComparison.Ordinal);
    }

    private static Plan Mission(Node[] nodes, params Window[] windows) =>
        Traffic(nodes, windows) with
        {
            BudgetSteps = 100_000,
        };

    private static Score Solve(Plan plan) => new(LinkScheduler.Solve(new(plan)));

    private static RepairChanges Repair(Schedule booked, RepairScope scope)
    {
        var repair = new LocalRepair(booked, [], scope, seed: 1);
        repair.Run(long.MaxValue);
        return repair.Changes();
    }
}
