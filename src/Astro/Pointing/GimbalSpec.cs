namespace Fsw.Astro.Pointing;

/// <summary>What a terminal's two-axis gimbal can do.</summary>
/// <param name="SunKeepOutDeg">How near the Sun the telescope may never look. At 0 the Sun is ignored.</param>
public sealed record GimbalSpec(AxisLimits Azimuth, AxisLimits Elevation, double SunKeepOutDeg)
{
    /// <summary>The time after a slew in which the gimbal takes up the partner's motion.</summary>
    public const double SettleS = 3;

    private const double MaxAzimuthDeg = 720;
    private const double MaxElevationDeg = 90;
    private const double MaxSunKeepOutDeg = 80;

    // What is assumed of a gimbal that is known only by its rate.
    private const double DefaultAccelerationDegPerS2 = 2;
    private const double DefaultAzimuthLimitDeg = 270;

    /// <summary>A bound on any slew, with a detour round the Sun.</summary>
    public double LongestSlewS => Azimuth.SweepS + (2 * Elevation.SweepS) + SettleS;

    /// <summary>A gimbal of which only the rate is known.</summary>
    public static GimbalSpec AtRate(double degPerS)
    {
        double rateDegPerS = Math.Min(degPerS, AxisLimits.MaxRateDegPerS);
        AxisLimits Axis(double limitDeg) => new(rateDegPerS, DefaultAccelerationDegPerS2, -limitDeg, limitDeg);
        return new(Axis(DefaultAzimuthLimitDeg), Axis(MaxElevationDeg), SunKeepOutDeg: 0);
    }

    public GimbalAngles Clamp(GimbalAngles angles) =>
        new(Azimuth.Clamp(angles.AzimuthRad), Elevation.Clamp(angles.ElevationRad));

    /// <summary>What is wrong with the figures, or null if nothing is.</summary>
    public string? Fault()
    {
        if (Azimuth.Fault("azimuth", MaxAzimuthDeg) is { } azimuthFault)
            return azimuthFault;
        if (Elevation.Fault("elevation", MaxElevationDeg) is { } elevationFault)
            return elevationFault;
        if (SunKeepOutDeg is not (>= 0 and <= MaxSunKeepOutDeg))
            return $"the Sun keep-out is {SunKeepOutDeg}°, expected 0 to {MaxSunKeepOutDeg}";
        return null;
    }
}
