using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

public readonly record struct AxisLimits(
    double RateDegPerS,
    double AccelerationDegPerS2,
    double LeastDeg,
    double MostDeg
)
{
    public double RateRadPerS => RateDegPerS * PortableMath.RadPerDeg;

    public double AccelerationRadPerS2 => AccelerationDegPerS2 * PortableMath.RadPerDeg;

    public double LeastRad => LeastDeg * PortableMath.RadPerDeg;

    public double MostRad => MostDeg * PortableMath.RadPerDeg;

    /// <summary>At least as long as a move from one stop to the other.</summary>
    public double SweepS => ((MostDeg - LeastDeg) / RateDegPerS) + (RateDegPerS / AccelerationDegPerS2);

    public double Clamp(double rad) => Math.Clamp(rad, LeastRad, MostRad);

    internal string? Fault(string axis, double limitDeg) =>
        this switch
        {
            { RateDegPerS: not (>= 1e-3 and <= 1e3) } => $"the {axis} rate is {RateDegPerS}°/s, expected 0.001 to 1000",
            { AccelerationDegPerS2: not (>= 1e-3 and <= 1e4) } =>
                $"the {axis} acceleration is {AccelerationDegPerS2}°/s², expected 0.001 to 10000",
            _ when !(LeastDeg >= -limitDeg && LeastDeg < MostDeg && MostDeg <= limitDeg) =>
                $"the {axis} travel is {LeastDeg}° to {MostDeg}°, expected a rising range within ±{limitDeg}°",
            _ => null,
        };
}

/// <summary>What a terminal's two-axis gimbal can do.</summary>
/// <param name="SunKeepOutDeg">How near the Sun the telescope may never look. At 0 the Sun is ignored.</param>
public sealed record GimbalSpec(AxisLimits Azimuth, AxisLimits Elevation, double SunKeepOutDeg)
{
    /// <summary>The time after a slew in which the gimbal takes up the partner's motion.</summary>
    public const double SettleS = 3;

    /// <summary>A bound on any slew, with a detour round the Sun.</summary>
    public double LongestSlewS => Azimuth.SweepS + (2 * Elevation.SweepS) + SettleS;

    /// <summary>A gimbal of which only the rate is known.</summary>
    public static GimbalSpec AtRate(double degPerS) =>
        new(new(Math.Min(degPerS, 1e3), 2, -270, 270), new(Math.Min(degPerS, 1e3), 2, -90, 90), 0);

    public GimbalAngles Clamp(GimbalAngles angles) =>
        new(Azimuth.Clamp(angles.AzimuthRad), Elevation.Clamp(angles.ElevationRad));

    /// <summary>What is wrong with the figures, or null if nothing is.</summary>
    public string? Fault() =>
        Azimuth.Fault("azimuth", 720)
        ?? Elevation.Fault("elevation", 90)
        ?? (SunKeepOutDeg is >= 0 and <= 80 ? null : $"the Sun keep-out is {SunKeepOutDeg}°, expected 0 to 80");
}
