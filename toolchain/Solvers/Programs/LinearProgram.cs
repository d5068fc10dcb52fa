namespace Fsw.Solvers.Programs;

/// <param name="Gain">What one unit adds to the objective.</param>
/// <param name="Hint">Its value in a known solution.</param>
internal readonly record struct Variable(double Least, double Most, double Gain, bool IsWhole, double Hint);

internal readonly record struct Term(int Variable, double Factor);

internal readonly record struct Row(double Least, double Most, Term[] Terms);

/// <summary>A linear objective to maximise under linear constraints, in a form that any solver can be given.</summary>
internal sealed class LinearProgram
{
    private readonly List<Variable> _variables = [];
    private readonly List<Row> _rows = [];

    public IReadOnlyList<Variable> Variables => _variables;

    public IReadOnlyList<Row> Rows => _rows;

    public int Add(double least, double most, double gain = 0, bool isWhole = false, double hint = 0)
    {
        _variables.Add(new(least, most, gain, isWhole, hint));
        return _variables.Count - 1;
    }

    public void AtMost(double most, IEnumerable<Term> terms) =>
        _rows.Add(new(double.NegativeInfinity, most, Merged(terms)));

    public void Exactly(double sum, IEnumerable<Term> terms) => _rows.Add(new(sum, sum, Merged(terms)));

    public void Reward(IEnumerable<Term> terms)
    {
        foreach (var (variable, factor) in terms)
            _variables[variable] = _variables[variable] with { Gain = _variables[variable].Gain + factor };
    }

    public double HintOf(IEnumerable<Term> terms) => terms.Sum(term => term.Factor * _variables[term.Variable].Hint);

    /// <summary>A solver takes one factor for each variable in a row.</summary>
    private static Term[] Merged(IEnumerable<Term> terms) =>
        [
            .. terms
                .AggregateBy(term => term.Variable, 0.0, (sum, term) => sum + term.Factor)
                .Select(sum => new Term(sum.Key, sum.Value)),
        ];
}

internal static class Terms
{
    public static IEnumerable<Term> Times(this IEnumerable<Term> terms, double factor) =>
        terms.Select(term => term with { Factor = term.Factor * factor });
}
