namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>The Earth that element sets are fitted to. SGP4 counts in its radii, and in minutes.</summary>
internal static class Wgs72
{
    public const double RadiusKm = 6378.135;
    public const double GravityKm3PerS2 = 398_600.8;
    public const double J2 = 0.001082616;
    public const double J3 = -0.00000253881;
    public const double J4 = -0.00000165597;
    public const double MinuteS = 60;

    /// <summary>The speed of a circular orbit at the surface, which is SGP4's unit of speed.</summary>
    public static readonly double SurfaceKmPerS = Math.Sqrt(GravityKm3PerS2 / RadiusKm);

    /// <summary>That orbit's mean motion, kₑ.</summary>
    public static readonly double SurfaceRadPerMin = SurfaceKmPerS * MinuteS / RadiusKm;

    /// <summary>The semi-major axis, by Kepler's third law.</summary>
    public static double AxisRadii(double radPerMin)
    {
        double root = Math.Cbrt(SurfaceRadPerMin / radPerMin);
        return root * root;
    }
}
