namespace Fsw.Scheduler.Search;

/// <summary>How good a schedule is. Missed constraints count first, and then the value.</summary>
/// <param name="Severity">The sum over the kinds of constraint that it misses.</param>
/// <param name="ValueMbit">What it delivers, less its charges at the final prices.</param>
internal readonly record struct Objective(int Severity, double ValueMbit)
{
    public static Objective Worst => new(int.MaxValue, 0);

    public bool MeetsConstraints => Severity == 0;

    public bool Beats(Objective other) =>
        Severity == other.Severity ? ValueMbit > other.ValueMbit : Severity < other.Severity;
}
