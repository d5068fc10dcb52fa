namespace Fsw.Ground.Sky.Tables;

internal enum StepKind
{
    Smooth,

    /// <summary>The velocity changes within the step, and not in those beside it.</summary>
    Burn,

    /// <summary>No velocity explains the change of position, as where two solutions were joined.</summary>
    Jump,
}

/// <summary>The path from one tabled state to the next.</summary>
/// <param name="At">The state so many seconds after the step's start.</param>
/// <param name="DoubtKm">An estimate of how far out the path may be.</param>
internal sealed record Step(Func<double, StateVector> At, double DoubtKm, StepKind Kind = StepKind.Smooth)
{
    /// <summary>Where the path is not smooth, in seconds after the step's start.</summary>
    public double[] BreaksS { get; init; } = [];
}
