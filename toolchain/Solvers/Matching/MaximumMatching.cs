using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Matching;

/// <param name="Weight">Positive.</param>
internal readonly record struct WeightedPair(int A, int B, double Weight);

/// <summary>An exact maximum-weight matching in any graph, bipartite or not.</summary>
internal static class MaximumMatching
{
    /// <summary>The places of the matched pairs.</summary>
    public static int[] Of(IReadOnlyList<WeightedPair> pairs)
    {
        if (pairs.Count == 0)
            return [];
        int[] kept = Contenders(pairs);
        var program = new LinearProgram();
        foreach (int pair in kept)
            program.Add(0, 1, pairs[pair].Weight, isWhole: true);
        var ends = kept.Index()
            .SelectMany(pair =>
                new[] { (Vertex: pairs[pair.Item].A, pair.Index), (Vertex: pairs[pair.Item].B, pair.Index) }
            );
        foreach (var atVertex in ends.GroupBy(end => end.Vertex, end => new Term(end.Index, 1)))
            program.AtMost(1, atVertex);

        // The relaxation is far quicker, and is whole unless it has put halves round an odd cycle.
        double[] values = ExactSolver.Relaxed(program).Values;
        if (values.Any(value => value is > 0.01 and < 0.99))
            values = ExactSolver.Whole(program).Values;
        return [.. kept.Where((_, at) => values[at] > 0.5)];
    }

    /// <summary>
    /// Of the vertices that are never a B, a matching takes at most as many as there are Bs. So each B needs only
    /// that many of its best, since one of them is always free for it.
    /// </summary>
    private static int[] Contenders(IReadOnlyList<WeightedPair> pairs)
    {
        HashSet<int> bs = [.. pairs.Select(pair => pair.B)];
        var byKind = Enumerable.Range(0, pairs.Count).ToLookup(pair => bs.Contains(pairs[pair].A));
        var best = byKind[false]
            .GroupBy(pair => pairs[pair].B)
            .SelectMany(ofB =>
                ofB.OrderByDescending(pair => pairs[pair].Weight).DistinctBy(pair => pairs[pair].A).Take(bs.Count)
            );
        return [.. byKind[true], .. best];
    }
}
