using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>The azimuths that a contact sweeps through, from which its wrap is chosen.</summary>
public readonly record struct AzimuthSpan(double LeastRad, double MostRad)
{
    // Room for the pointing error that tracking takes up.
    private const double MarginRad = 3 * PortableMath.RadPerDeg;

    public double CentreRad => (LeastRad + MostRad) / 2;

    public AzimuthSpan With(double azimuthRad) => new(Math.Min(LeastRad, azimuthRad), Math.Max(MostRad, azimuthRad));

    /// <summary>Whether it lies within the travel, and under a full turn, so that its centre tells the wrap of every point.</summary>
    public bool Fits(AxisLimits axis) =>
        LeastRad >= axis.LeastRad + MarginRad
        && MostRad <= axis.MostRad - MarginRad
        && MostRad - LeastRad < Math.Tau - (4 * MarginRad);

    /// <summary>The span, moved by whole turns to where it fits and is nearest an azimuth. Null if it fits nowhere.</summary>
    public AzimuthSpan? Wrapped(AxisLimits axis, double nearRad)
    {
        AzimuthSpan? best = null;
        for (
            double turns = Math.Floor((axis.LeastRad - LeastRad) / Math.Tau);
            LeastRad + (turns * Math.Tau) < axis.MostRad;
            turns++
        )
        {
            var moved = new AzimuthSpan(LeastRad + (turns * Math.Tau), MostRad + (turns * Math.Tau));
            if (
                moved.Fits(axis)
                && (best is not { } other || Math.Abs(moved.CentreRad - nearRad) < Math.Abs(other.CentreRad - nearRad))
            )
            {
                best = moved;
            }
        }

        return best;
    }
}
