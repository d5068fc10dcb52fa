using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Repair;

public class LocalRepairTests
{
    private static readonly PlanIndex Index = new(
        Of(
            [Source(1), Source(2), Relay(5), Station(8), Station(9)],
            Window(1, 5, 0, 10_000),
            Window(2, 9, 0, 20_000),
            Window(5, 8, 10_000, 12_000),
            Window(5, 9, 14_000, 16_000)
        )
    );

    private static readonly Schedule Flown = new(
        Index,
        [Link(1, 5, 0, 10_000), Link(2, 9, 0, 20_000), Link(5, 8, 10_000, 10_600, txTerminal: 1)]
    );
    private static readonly RepairScope Scope = new(
        5,
        10_100,
        new Dictionary<long, int>
        {
            [1] = 12_000,
            [8] = 10_130,
            [9] = 10_130,
        },
        new Dictionary<long, int> { [9] = 13_000 }
    );

    [Fact]
    public void With_nothing_wrong_nothing_is_changed() => Assert.Empty(Repair(Flown, [], Scope).Adds);

    [Fact]
    public void A_missed_downlink_is_moved_to_another_station_which_is_asked_to_make_room()
    {
        var changes = Repair(Flown, [new(8, null, 10_000, 20_000)], Scope);
        var added = Assert.Single(changes.Adds);
        Assert.Equal((5, 9), (added.Tx.Node, added.Rx.Node));
        Assert.InRange(added.EndS - added.StartS, 515, 650);
        Assert.Contains(changes.Yields, yielded => yielded.Covers(Link(2, 9, added.StartS, added.EndS)));
        Assert.Empty(changes.Cuts);
    }

    [Fact]
    public void A_downlink_that_is_only_expected_to_fail_keeps_its_terminal()
    {
        var index = new PlanIndex(
            Of(
                [Source(1), Relay(5, terminals: 1), Station(8), Station(9)],
                Window(1, 5, 0, 13_000),
                Window(5, 8, 10_000, 12_000),
                Window(5, 9, 14_000, 16_000)
            )
        );
        var downlink = Link(5, 8, 10_000, 10_600);
        var changes = Repair(
            new(index, [Link(1, 5, 0, 9900), downlink]),
            [new(8, null, 5000, 20_000)],
            new(5, 5000, new Dictionary<long, int> { [1] = 6000, [9] = 5100 }, new Dictionary<long, int>())
        );
        Assert.Contains(changes.Adds, add => add.Rx.Node == 9);
        Assert.DoesNotContain(changes.Adds, add => add.StartS < downlink.EndS && downlink.StartS < add.EndS);
        Assert.Empty(changes.Overrides);
    }

    [Fact]
    public void A_station_that_cannot_be_asked_in_time_is_left_alone() =>
        Assert.Empty(
            Repair(
                Flown,
                [new(8, null, 10_000, 20_000)],
                Scope with
                {
                    EarliestYieldS = new Dictionary<long, int> { [9] = 16_000 },
                }
            ).Adds
        );

    [Fact]
    public void A_buffer_that_holds_more_than_its_forecast_gets_a_longer_downlink()
    {
        var added = Assert.Single(Repair(Flown, [], Scope with { HeldMbit = 900_000 }).Adds);
        Assert.InRange(added.EndS - added.StartS, 400, 2000);
    }

    [Fact]
    public void On_random_networks_a_repair_keeps_to_its_scope_and_gives_a_legal_schedule_that_is_no_worse()
    {
        int changed = 0;
        foreach (int seed in Enumerable.Range(0, 25))
        {
            var plan = Search.RandomPlans.Varied(seed);
            var flown = LinkScheduler.Solve(
                new(
                    plan with
                    {
                        Pins = [],
                        Nodes = [.. plan.Nodes.Select(node => node with { BufferTbit = double.PositiveInfinity })],
                    }
                )
            );
            Outage[] outages = [new(40, null, 6000, 15_000)];
            var changes = Repair(
                flown,
                outages,
                new(
                    20,
                    6000,
                    plan.Nodes.ToDictionary(node => node.Id, node => node.Body == "mars" ? 8000 : 6100),
                    new Dictionary<long, int>()
                )
            );
            Assert.Empty(changes.Yields);
            Assert.All(changes.Adds.Concat(changes.Cuts), span =>
                Assert.True(span.Has(20) && span.StartS >= (span.Tx.Node == 20 ? 6100 : 8000))
            );
            var expected = flown.Cut(flown.Within(outages));
            var repaired = new Schedule(flown.Index, expected.PlainLinks().Without(changes.Cuts).Concat(changes.Adds));
            Assert.True(new Score(repaired).DeliveredTbit >= new Score(expected).DeliveredTbit - 1e-9);
            changed += Math.Min(1, changes.Adds.Length);
        }

        Assert.InRange(changed, 10, 25);
    }

    private static RepairChanges Repair(Schedule flown, Outage[] outages, RepairScope scope)
    {
        var repair = new LocalRepair(flown, outages, scope, seed: 1);
        repair.Run(long.MaxValue);
        return repair.Changes();
    }
}
