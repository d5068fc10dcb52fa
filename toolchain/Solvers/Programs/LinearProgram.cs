namespace Fsw.Solvers.Programs;

/// <param name="Objective">What one unit adds to the objective.</param>
/// <param name="Hint">Its value in a known solution.</param>
internal readonly record struct Variable(double Min, double Max, double Objective, bool IsInteger, double Hint);

/// <param name="Variable">Its place in the program's variables.</param>
internal readonly record struct Term(int Variable, double Coefficient)
{
    public Term Times(double factor) => this with { Coefficient = Coefficient * factor };

    public Term Negated() => Times(-1);
}

/// <summary>A constraint: the terms sum to a value from the minimum to the maximum.</summary>
internal readonly record struct Row(double Min, double Max, Term[] Terms);

/// <summary>
/// A linear objective to maximise under linear constraints, in a form that any solver can be given. Which of several
/// equal optima a solver finds depends on the order in which variables and constraints are added.
/// </summary>
internal sealed class LinearProgram
{
    private readonly List<Variable> _variables = [];
    private readonly List<Row> _rows = [];

    public IReadOnlyList<Variable> Variables => _variables;

    public IReadOnlyList<Row> Rows => _rows;

    /// <summary>Whether a solver's value for a variable that is 0 or 1 stands for 1.</summary>
    public static bool IsSet(double value) => value > 0.5;

    /// <summary>Gives the new variable's place, by which terms and solutions know it.</summary>
    public int AddVariable(double min, double max, double objective = 0, bool isInteger = false, double hint = 0)
    {
        _variables.Add(new(min, max, objective, isInteger, hint));
        return _variables.Count - 1;
    }

    public void RequireAtMost(double max, IEnumerable<Term> terms) =>
        _rows.Add(new(double.NegativeInfinity, max, Merged(terms)));

    public void RequireExactly(double sum, IEnumerable<Term> terms) => _rows.Add(new(sum, sum, Merged(terms)));

    public void AddToObjective(IEnumerable<Term> terms)
    {
        foreach (var term in terms)
        {
            var variable = _variables[term.Variable];
            _variables[term.Variable] = variable with { Objective = variable.Objective + term.Coefficient };
        }
    }

    public double HintOf(int variable) => _variables[variable].Hint;

    /// <summary>What the terms sum to in the known solution.</summary>
    public double HintOf(IEnumerable<Term> terms) => terms.Sum(term => term.Coefficient * HintOf(term.Variable));

    /// <summary>A solver takes one coefficient for each variable in a row.</summary>
    private static Term[] Merged(IEnumerable<Term> terms)
    {
        var sums = terms.AggregateBy(term => term.Variable, 0.0, (sum, term) => sum + term.Coefficient);
        return [.. sums.Select(sum => new Term(sum.Key, sum.Value))];
    }
}

internal static class Terms
{
    public static IEnumerable<Term> Times(this IEnumerable<Term> terms, double factor) =>
        terms.Select(term => term.Times(factor));
}
