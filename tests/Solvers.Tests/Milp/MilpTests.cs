using Fsw.Astro;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Matching;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests.Milp;

public sealed class MilpTests
{
    [Theory]
    [InlineData(0, 2300)]
    [InlineData(0.9, 2200)]
    public void Fairness_costs_one_more_acquisition_and_the_optimum_is_proven(double fairness, int expectedS)
    {
        var plan = Of([Source(1), Source(2), Station(9)], Window(1, 9, 0, 2400), Window(2, 9, 0, 2400)) with
        {
            Fairness = fairness,
        };
        var result = Searches.ForParts(new(new(plan)), parts: 5);
        Assert.Equal(expectedS * 50 / 1e6, result.IncumbentTbit, 1e-9);
        Assert.Equal(result.IncumbentTbit, result.BoundTbit, 1e-6);
        Assert.Empty(new Score(result.Schedule).Shortfalls);
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(0)]
    public void The_optimum_is_the_best_of_every_choice_of_edges_with_slews_and_a_relay(double fairness)
    {
        var relay = Relay(5, terminals: 1) with { SlewDegPerS = 0.5, RateMbps = 120 };
        var station = Station(9) with { SlewDegPerS = 0.25 };
        var uplinkAlongY = Window(2, 5, 0, 1200) with { LineOfSight = Vector3D.UnitY };
        var downlinkAlongZ = Window(5, 9, 1200, 3000) with { LineOfSight = Vector3D.UnitZ };
        Window[] windows = [Window(1, 5, 0, 2400), uplinkAlongY, Window(2, 9, 600, 1800), downlinkAlongZ];
        var plan = Of([Source(1), Source(2), relay, station], windows);
        var graph = new TimeExtendedGraph(new(plan with { Fairness = fairness, FairnessMaxLoss = 1 }));
        double bestTbit = EveryChoice(graph)
            .Select(chosen => new Score(graph.ScheduleOf(chosen)))
            .Where(score => score.Shortfalls.Count == 0)
            .Max(score => score.CapacityTbit);
        var result = Searches.ForParts(graph, parts: 5);
        Assert.Equal(bestTbit, result.IncumbentTbit, 1e-9);
        Assert.InRange(result.BoundTbit, bestTbit - 1e-9, bestTbit * 1.01);
    }

    [Fact]
    public void A_source_that_cannot_have_its_share_does_not_empty_the_schedule()
    {
        var plan = Of([Source(1), Source(2), Station(9)], Window(1, 9, 0, 6000), Window(2, 9, 6000, 6050)) with
        {
            Fairness = 0.9,
        };
        var result = Searches.ForParts(new(new(plan)), parts: 20);
        Assert.False(result.IsFair);
        Assert.Equal(5900 * 50 / 1e6, result.IncumbentTbit, 1e-9);
        Assert.Equal(6050 * 50 / 1e6, result.BoundTbit, 1e-9);
    }

    [FactNeeding("shared")]
    public void A_warm_start_is_the_first_incumbent_and_the_search_improves_on_it()
    {
        var graph = new TimeExtendedGraph(new(Benchmark("earth-relay-4") with { Fairness = 0.9 }));
        var fcp = MatchingScheduler.Fcp(graph);
        Assert.Equal(fcp.Digest(), Searches.ForParts(graph, parts: 0, fcp).Schedule.Digest());
        Assert.True(Searches.ForParts(graph, parts: 8, fcp).IncumbentTbit > 1.02 * new Score(fcp).CapacityTbit);
    }

    [FactNeeding("shared")]
    public void The_bound_at_64_sources_is_above_the_authors_schedule()
    {
        var index = new PlanIndex(Benchmark("earth-relay-64"));
        var published = ScheduleReader.Read(Repository.Benchmark("published/milp-earth-relay-64.json"));
        var result = Searches.ForParts(new(index), parts: 0, new Schedule(index, published));
        Assert.Equal(61.586, result.IncumbentTbit, 0.05 * 61.586);
        Assert.InRange(result.BoundTbit, 68.058, 1.01 * 68.058);
    }

    /// <summary>Every way to take one matching from each slot.</summary>
    private static List<Edge[]> EveryChoice(TimeExtendedGraph graph)
    {
        Edge[] none = [];
        List<Edge[]> choices = [none];
        foreach (var edges in graph.EdgesOfSlot)
        {
            var matchings = Matchings(edges);
            choices = [.. choices.SelectMany(chosen => matchings.Select(more => chosen.Concat(more).ToArray()))];
        }

        return choices;
    }

    /// <summary>Every set of edges in which no two share a terminal, the empty one included.</summary>
    private static List<Edge[]> Matchings(IEnumerable<Edge> edges)
    {
        Edge[] none = [];
        List<Edge[]> matchings = [none];
        foreach (var edge in edges)
        {
            var withRoom = matchings.Where(chosen => !chosen.Any(other => ShareATerminal(edge, other)));
            matchings = [.. matchings, .. withRoom.Select(chosen => chosen.Append(edge).ToArray())];
        }

        return matchings;
    }

    private static bool ShareATerminal(Edge a, Edge b) => a.Tx == b.Tx || a.Tx == b.Rx || a.Rx == b.Tx || a.Rx == b.Rx;
}
