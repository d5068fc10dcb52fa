namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>The line that a relay's held volume follows, as its corners.</summary>
internal sealed class HeldCurve(double heldAtStartMbit)
{
    // Data that goes round a loop bends the line every second. Past so many corners, they are kept apart.
    private const int ExactCorners = 1 << 16;
    private const double SpacingS = 300;

    private double _slopeMbps;

    public List<(double TimeS, double HeldMbit)> Corners { get; } = [(0, heldAtStartMbit)];

    /// <summary>It is exact even where corners are left out.</summary>
    public double PeakMbit { get; private set; } = heldAtStartMbit;

    public void Add(double timeS, double heldMbit)
    {
        PeakMbit = Math.Max(PeakMbit, heldMbit);
        if (Corners[^1] != (timeS, heldMbit))
            Corners.Add((timeS, heldMbit));
    }

    public void Bend(double timeS, double heldMbit, double slopeMbps)
    {
        if (slopeMbps == _slopeMbps)
            return;

        _slopeMbps = slopeMbps;
        PeakMbit = Math.Max(PeakMbit, heldMbit);
        if (Corners.Count < ExactCorners || timeS >= Corners[^1].TimeS + SpacingS)
            Add(timeS, heldMbit);
    }
}
