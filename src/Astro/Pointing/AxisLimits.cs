using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>How fast and how far one axis of a gimbal can turn.</summary>
public readonly record struct AxisLimits(
    double RateDegPerS,
    double AccelerationDegPerS2,
    double LeastDeg,
    double MostDeg
)
{
    internal const double MaxRateDegPerS = 1e3;

    private const double MinRateDegPerS = 1e-3;
    private const double MinAccelerationDegPerS2 = 1e-3;
    private const double MaxAccelerationDegPerS2 = 1e4;

    public double RateRadPerS => RateDegPerS * PortableMath.RadPerDeg;

    public double AccelerationRadPerS2 => AccelerationDegPerS2 * PortableMath.RadPerDeg;

    public double LeastRad => LeastDeg * PortableMath.RadPerDeg;

    public double MostRad => MostDeg * PortableMath.RadPerDeg;

    /// <summary>At least as long as a move from one stop to the other.</summary>
    public double SweepS => ((MostDeg - LeastDeg) / RateDegPerS) + (RateDegPerS / AccelerationDegPerS2);

    public double Clamp(double rad) => Math.Clamp(rad, LeastRad, MostRad);

    /// <param name="limitDeg">How far from 0 the travel may reach.</param>
    internal string? Fault(string axis, double limitDeg)
    {
        if (RateDegPerS is not (>= MinRateDegPerS and <= MaxRateDegPerS))
            return $"the {axis} rate is {RateDegPerS}°/s, expected {MinRateDegPerS} to {MaxRateDegPerS}";
        if (AccelerationDegPerS2 is not (>= MinAccelerationDegPerS2 and <= MaxAccelerationDegPerS2))
        {
            return $"the {axis} acceleration is {AccelerationDegPerS2}°/s², "
                + $"expected {MinAccelerationDegPerS2} to {MaxAccelerationDegPerS2}";
        }

        bool isRisingRange = LeastDeg >= -limitDeg && LeastDeg < MostDeg && MostDeg <= limitDeg;
        if (!isRisingRange)
            return $"the {axis} travel is {LeastDeg}° to {MostDeg}°, expected a rising range within ±{limitDeg}°";
        return null;
    }
}
