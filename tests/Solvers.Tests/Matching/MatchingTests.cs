using System.Globalization;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Matching;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Solvers.Tests.Matching;

public sealed class MatchingTests
{
    [Fact]
    public void An_odd_cycle_gives_its_heaviest_pair_and_not_three_halves() =>
        Assert.Equal([1], MaximumMatching.Of([new(0, 1, 1), new(1, 2, 1.2), new(0, 2, 1.1)]));

    [Fact]
    public void The_matching_of_a_random_graph_is_as_heavy_as_any()
    {
        var random = new SeededRandom(7);
        for (int round = 0; round < 150; round++)
        {
            var pairs = RandomGraph(random);
            var matched = Array.ConvertAll(MaximumMatching.Of(pairs), pair => pairs[pair]);
            Assert.Equal(2 * matched.Length, matched.SelectMany(pair => new[] { pair.A, pair.B }).Distinct().Count());
            Assert.Equal(Heaviest(pairs, 0), matched.Sum(pair => pair.Weight), 1e-7);
        }
    }

    [Fact]
    public void Only_the_greedy_that_knows_of_retargeting_holds_a_link_over_slots()
    {
        Window[] windows = [Window(1, 9, 0, 7200), Window(2, 9, 0, 7200), Window(3, 9, 0, 7200)];
        var graph = new TimeExtendedGraph(new(Of([Source(1), Source(2), Source(3), Station(9)], windows)));
        var greedy = new Score(MatchingScheduler.Greedy(graph));
        var unaware = new Score(MatchingScheduler.GreedyZrk(graph));
        var fair = new Score(MatchingScheduler.Fcp(graph));
        Assert.True(
            greedy.LinkCount < unaware.LinkCount && greedy.CapacityTbit > unaware.CapacityTbit,
            $"{greedy.LinkCount} and {unaware.LinkCount} links"
        );
        Assert.All([unaware, fair], score => Assert.InRange(score.LeastShare, 0.95, 1));
    }

    [TheoryNeeding("shared")]
    [InlineData(4)]
    [InlineData(32)]
    public void The_baselines_that_ignore_retargeting_are_within_5_percent_of_the_authors(int sources)
    {
        var graph = new TimeExtendedGraph(new(Benchmark($"earth-relay-{sources}")));
        double unawareTbit = new Score(MatchingScheduler.GreedyZrk(graph)).CapacityTbit;
        double fairTbit = new Score(MatchingScheduler.Fcp(graph)).CapacityTbit;
        Assert.InRange(unawareTbit / PublishedTbit(sources, "greedy-zrk"), 0.95, 1.05);
        Assert.InRange(fairTbit / PublishedTbit(sources, "fcp"), 0.95, 1.05);
    }

    /// <summary>The capacity of the authors' schedule, as the referee scores it.</summary>
    private static double PublishedTbit(int sources, string algorithm)
    {
        const int RefereeCapacityColumn = 3;
        var lines = File.ReadLines(Repository.Benchmark("published/results.csv"));
        string row = lines.Single(line => line.StartsWith($"{sources},{algorithm},", StringComparison.Ordinal));
        return double.Parse(row.Split(',')[RefereeCapacityColumn], CultureInfo.InvariantCulture);
    }

    private static WeightedPair[] RandomGraph(SeededRandom random)
    {
        const int Vertices = 9;

        // Some graphs have many more senders than receivers, so that pairs are pruned.
        int firstB = 1 + random.Below(6);
        List<WeightedPair> pairs = [];
        for (int b = firstB; b < Vertices; b++)
        {
            for (int a = 0; a < b; a++)
            {
                bool isPaired = random.Coin();
                if (!isPaired)
                    continue;
                double weight = random.Between(1, 2);
                pairs.Add(new(a, b, weight));
            }
        }

        return [.. pairs];
    }

    private static double Heaviest(ReadOnlySpan<WeightedPair> pairs, int usedVertices)
    {
        if (pairs is not [var (a, b, weight), .. var rest])
            return 0;
        int ends = (1 << a) | (1 << b);
        double withoutFirst = Heaviest(rest, usedVertices);
        if ((usedVertices & ends) != 0)
            return withoutFirst;
        return Math.Max(withoutFirst, weight + Heaviest(rest, usedVertices | ends));
    }
}
