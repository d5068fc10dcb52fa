using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>
/// The command for one gimbal axis. It chases what is wanted, and never passes the axis's rate, acceleration or travel.
/// </summary>
internal struct AxisFollower
{
    // A small error is closed at the rate that would remove it in this time.
    private const double CatchUpS = 0.5;

    // After a long step the rate must not leap, because the gimbal has not been speeding up meanwhile.
    private const double MaxRampS = 0.1;

    // Braking is planned below the limit, so that there is some left to correct with.
    private const double BrakingShare = 0.7;

    public double AngleRad { get; private set; }

    public double RateRadPerS { get; private set; }

    public void RestAt(double angleRad)
    {
        AngleRad = angleRad;
        RateRadPerS = 0;
    }

    /// <summary>Moves on as the gimbal has, at the last rate.</summary>
    public void Advance(double stepS) => AngleRad += RateRadPerS * stepS;

    /// <summary>Moves the command at once, for motion that the clock did not show.</summary>
    public void Shift(in AxisLimits axis, double rad) => AngleRad = axis.Clamp(AngleRad + rad);

    public void Steer(AxisLimits axis, double wantedRad, double wantedRadPerS, double stepS)
    {
        double horizonS = Math.Max(CatchUpS, 2 * stepS);
        double errorRad = axis.Clamp(wantedRad) - AngleRad;
        double closingRadPerS = ClosingRadPerS(axis, Math.Abs(errorRad), horizonS);
        double chaseRadPerS = wantedRadPerS + Math.CopySign(closingRadPerS, errorRad);

        double maxFallRadPerS = MaxRateTowardStop(axis, AngleRad - axis.LeastRad, horizonS);
        double maxRiseRadPerS = MaxRateTowardStop(axis, axis.MostRad - AngleRad, horizonS);
        double rateRadPerS = Math.Clamp(chaseRadPerS, -maxFallRadPerS, maxRiseRadPerS);

        double maxChangeRadPerS = axis.AccelerationRadPerS2 * Math.Min(stepS, MaxRampS);
        RateRadPerS += Math.Clamp(rateRadPerS - RateRadPerS, -maxChangeRadPerS, maxChangeRadPerS);
    }

    private static double MaxRateTowardStop(in AxisLimits axis, double roomRad, double horizonS) =>
        Math.Min(axis.RateRadPerS, ClosingRadPerS(axis, Math.Max(0, roomRad), horizonS));

    /// <summary>The rate that closes a gap within the horizon, or less if the axis could not brake from it.</summary>
    private static double ClosingRadPerS(in AxisLimits axis, double gapRad, double horizonS)
    {
        double brakableRadPerS = Math.Sqrt(2 * BrakingShare * axis.AccelerationRadPerS2 * gapRad);
        return Math.Min(gapRad / horizonS, brakableRadPerS);
    }
}
