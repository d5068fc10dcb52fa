using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Matching;

/// <summary>Two vertices that may be matched.</summary>
/// <param name="Weight">Positive.</param>
internal readonly record struct WeightedPair(int A, int B, double Weight);

/// <summary>An exact maximum-weight matching in any graph, bipartite or not.</summary>
internal static class MaximumMatching
{
    // A value between these is a fraction, and not a 0 or a 1 with the solver's rounding error.
    private const double NearlyZero = 0.01;
    private const double NearlyOne = 0.99;

    /// <summary>The places of the matched pairs.</summary>
    public static int[] Of(IReadOnlyList<WeightedPair> pairs)
    {
        if (pairs.Count == 0)
            return [];
        int[] contenders = Contenders(pairs);
        var program = ProgramFor(contenders.Select(at => pairs[at]));

        // The relaxation is far quicker, and is whole unless it has put halves round an odd cycle.
        double[] values = ExactSolver.SolveRelaxed(program).Values;
        bool hasFractions = values.Any(value => value is > NearlyZero and < NearlyOne);
        if (hasFractions)
            values = ExactSolver.SolveInteger(program).Values;
        return [.. contenders.Where((_, variable) => LinearProgram.IsSet(values[variable]))];
    }

    /// <summary>A variable for each pair, in their order, and at most one pair at each vertex.</summary>
    private static LinearProgram ProgramFor(IEnumerable<WeightedPair> pairs)
    {
        var program = new LinearProgram();
        List<(int Vertex, Term Matched)> ends = [];
        foreach (var pair in pairs)
        {
            int matched = program.AddVariable(0, 1, objective: pair.Weight, isInteger: true);
            ends.Add((pair.A, new(matched, 1)));
            ends.Add((pair.B, new(matched, 1)));
        }

        foreach (var atVertex in ends.GroupBy(end => end.Vertex, end => end.Matched))
            program.RequireAtMost(1, atVertex);
        return program;
    }

    /// <summary>
    /// The places of the pairs that are worth trying. Of the vertices that are never a B, a matching takes at most as
    /// many as there are Bs. So each B needs only that many of its best, since one of them is always free for it.
    /// </summary>
    private static int[] Contenders(IReadOnlyList<WeightedPair> pairs)
    {
        HashSet<int> bVertices = [.. pairs.Select(pair => pair.B)];
        var places = Enumerable.Range(0, pairs.Count);
        var betweenBs = places.Where(at => bVertices.Contains(pairs[at].A));
        var others = places.Where(at => !bVertices.Contains(pairs[at].A));

        List<int> contenders = [.. betweenBs];
        foreach (var ofB in others.GroupBy(at => pairs[at].B))
        {
            var heaviestFirst = ofB.OrderByDescending(at => pairs[at].Weight).DistinctBy(at => pairs[at].A);
            contenders.AddRange(heaviestFirst.Take(bVertices.Count));
        }

        return [.. contenders];
    }
}
