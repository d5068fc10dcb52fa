using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Solvers.Graph;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests.Graph;

public sealed class GraphTests
{
    [Fact]
    public void A_window_is_cut_at_the_slots_and_each_pair_of_terminals_has_its_edge()
    {
        var graph = new TimeExtendedGraph(
            new(Of([Source(1) with { Terminals = 2 }, Station(9)], Window(1, 9, 500, 1300)))
        );
        Assert.Equal(
            [(0, 500, 600), (1, 600, 1200), (2, 1200, 1300)],
            graph.Edges.Where(edge => edge.Tx.Id.Index == 1).Select(edge => (edge.Slot, edge.StartS, edge.EndS))
        );
        Assert.Equal(6, graph.EdgeCount);
    }

    [Theory]
    [InlineData("earth", 4)]
    [InlineData("mars", 4)]
    [InlineData("venus", 0)]
    public void The_reduction_keeps_only_journeys_through_a_relay_at_either_planet(string body, int expectedEdges)
    {
        // The first downlink has nothing to send, and what the last uplink brings can never leave.
        Window[] windows = [Window(5, 9, 0, 1800), Window(1, 5, 600, 2400)];
        var graph = new TimeExtendedGraph(
            new(Of([Source(1), Source(2), Relay(5) with { Body = body }, Station(9)], windows))
        );
        Contact[] contacts =
        [
            new(5, 9, 0, 1800),
            new(9, 5, 0, 1800),
            new(1, 5, 600, 2400),
            new(5, 1, 600, 2400),
            new(1, 2, 0, 2400),
        ];
        Assert.Equal(new(600, 4, 16, expectedEdges, 2 * expectedEdges), graph.SizeAgainst(contacts));
        Assert.All(graph.Edges, edge => Assert.InRange(edge.Slot, 1, 2));
    }

    [Fact]
    public void With_light_time_a_far_sender_s_slots_come_earlier_by_its_range()
    {
        var graph = new TimeExtendedGraph(
            new(Of([Source(1), Station(9)], Window(1, 9, 0, 1000, rangeS: 700)) with { LightTime = true })
        );
        Assert.Equal([(1, 0, 500), (2, 500, 1000)], graph.Edges.Select(edge => (edge.Slot, edge.StartS, edge.EndS)));
        Assert.Equal([Link(1, 9, 0, 1000)], graph.ScheduleOf(graph.Edges).Links.Select(timed => timed.Link));
    }

    [Fact]
    public void Pins_that_conflict_and_a_frozen_plan_are_refused_by_name()
    {
        var plan = Of([Source(1), Source(2), Station(9)], Window(1, 9, 0, 1000), Window(2, 9, 0, 1000));
        Refusal.Says(
            () => new TimeExtendedGraph(new(plan with { Pins = [Link(1, 9, 0, 600), Link(2, 9, 500, 900)] })),
            "pinned links",
            "terminal 9/0 holds both"
        );
        Refusal.Says(
            () => new TimeExtendedGraph(new(plan with { FrozenUntilS = 300, StartingSchedule = [Link(1, 9, 0, 600)] })),
            "frozen until 300 s"
        );
    }
}
