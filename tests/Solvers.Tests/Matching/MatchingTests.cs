using System.Globalization;
using Fsw.Astro.Arithmetic;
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
            // Some graphs have many more senders than receivers, so that pairs are pruned.
            int firstB = 1 + random.Below(6);
            WeightedPair[] pairs =
            [
                .. Enumerable
                    .Range(firstB, 9 - firstB)
                    .SelectMany(b =>
                        Enumerable
                            .Range(0, b)
                            .Where(_ => random.Coin())
                            .Select(a => new WeightedPair(a, b, random.Between(1, 2)))
                    ),
            ];
            var matched = Array.ConvertAll(MaximumMatching.Of(pairs), pair => pairs[pair]);
            Assert.Equal(2 * matched.Length, matched.SelectMany(pair => new[] { pair.A, pair.B }).Distinct().Count());
            Assert.Equal(Heaviest(pairs, 0), matched.Sum(pair => pair.Weight), 1e-7);
        }
    }

    [Fact]
    public void Only_the_greedy_that_knows_of_retargeting_holds_a_link_over_slots()
    {
        var graph = new TimeExtendedGraph(
            new(
                Of(
                    [Source(1), Source(2), Source(3), Station(9)],
                    Window(1, 9, 0, 7200),
                    Window(2, 9, 0, 7200),
                    Window(3, 9, 0, 7200)
                )
            )
        );
        Score greedy = new(MatchingScheduler.Greedy(graph)),
            unaware = new(MatchingScheduler.GreedyZrk(graph)),
            fair = new(MatchingScheduler.Fcp(graph));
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
        double PublishedTbit(string algorithm) =>
            double.Parse(
                File.ReadLines(Repository.Benchmark("published/results.csv"))
                    .Single(line => line.StartsWith($"{sources},{algorithm},", StringComparison.Ordinal))
                    .Split(',')[3],
                CultureInfo.InvariantCulture
            );
        var graph = new TimeExtendedGraph(new(Benchmark($"earth-relay-{sources}")));
        Assert.InRange(
            new Score(MatchingScheduler.GreedyZrk(graph)).CapacityTbit / PublishedTbit("greedy-zrk"),
            0.95,
            1.05
        );
        Assert.InRange(new Score(MatchingScheduler.Fcp(graph)).CapacityTbit / PublishedTbit("fcp"), 0.95, 1.05);
    }

    private static double Heaviest(ReadOnlySpan<WeightedPair> pairs, int usedVertices)
    {
        if (pairs is not [var (a, b, weight), .. var rest])
            return 0;
        int ends = (1 << a) | (1 << b);
        return Math.Max(
            Heaviest(rest, usedVertices),
            (usedVertices & ends) == 0 ? weight + Heaviest(rest, usedVertices | ends) : 0
        );
    }
}
