namespace Fsw.Solvers.Programs;

/// <param name="Gain">What one unit adds to the objective.</param>
internal readonly record struct Variable(double Least, double Most, double Gain, bool IsWhole);

internal readonly record struct Term(int Variable, double Factor);

internal readonly record struct Row(double Least, double Most, Term[] Terms);

/// <summary>A linear objective to maximise under linear constraints, in a form that any solver can be given.</summary>
internal sealed class LinearProgram
{
    private readonly List<Variable> _variables = [];
    private readonly List<Row> _rows = [];

    public IReadOnlyList<Variable> Variables => _variables;

    public IReadOnlyList<Row> Rows => _rows;

    public int Add(double least, double most, double gain = 0, bool isWhole = false)
    {
        _variables.Add(new(least, most, gain, isWhole));
        return _variables.Count - 1;
    }

    public void AtMost(double most, IEnumerable<Term> terms) => _rows.Add(new(double.NegativeInfinity, most, [.. terms]));

    public void Exactly(double sum, IEnumerable<Term> terms) => _rows.Add(new(sum, sum, [.. terms]));
}
