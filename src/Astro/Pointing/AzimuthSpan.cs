using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>
/// The azimuths that a contact sweeps through, from which its wrap is chosen. A gimbal with more than a full turn of
/// travel reaches some directions at several azimuths, and the wrap says which of them it uses.
/// </summary>
public readonly record struct AzimuthSpan(double LeastRad, double MostRad)
{
    // Room for the pointing error that tracking takes up.
    private const double MarginRad = 3 * PortableMath.RadPerDeg;
    private const double MaxWidthRad = Math.Tau - (4 * MarginRad);

    public double CentreRad => (LeastRad + MostRad) / 2;

    public AzimuthSpan With(double azimuthRad) => new(Math.Min(LeastRad, azimuthRad), Math.Max(MostRad, azimuthRad));

    /// <summary>
    /// Whether it lies within the travel, and under a full turn, so that its centre tells the wrap of every point.
    /// </summary>
    public bool Fits(AxisLimits axis) =>
        LeastRad >= axis.LeastRad + MarginRad
        && MostRad <= axis.MostRad - MarginRad
        && MostRad - LeastRad < MaxWidthRad;

    /// <summary>
    /// The span, moved by whole turns to where it fits and is nearest an azimuth. Null if it fits nowhere.
    /// </summary>
    public AzimuthSpan? Wrapped(AxisLimits axis, double nearRad)
    {
        AzimuthSpan? best = null;
        double firstTurns = Math.Floor((axis.LeastRad - LeastRad) / Math.Tau);
        for (double turns = firstTurns; MovedBy(turns).LeastRad < axis.MostRad; turns++)
        {
            var moved = MovedBy(turns);
            if (!moved.Fits(axis))
                continue;
            if (best is null || moved.DistanceRad(nearRad) < best.Value.DistanceRad(nearRad))
                best = moved;
        }

        return best;
    }

    private AzimuthSpan MovedBy(double turns) => new(LeastRad + (turns * Math.Tau), MostRad + (turns * Math.Tau));

    private double DistanceRad(double azimuthRad) => Math.Abs(CentreRad - azimuthRad);
}
