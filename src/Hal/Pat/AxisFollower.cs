using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>The command for one gimbal axis. It chases what is wanted, and never passes the axis's rate, acceleration or travel.</summary>
internal struct AxisFollower
{
    private const double CatchUpS = 0.5;

    // After a long step the rate must not leap, because the gimbal has not been speeding up meanwhile.
    private const double LongestRampS = 0.1;

    // Braking is planned below the limit, so that there is some left to correct with.
    private const double BrakingShare = 0.7;

    public double AngleRad { get; private set; }

    public double RateRadPerS { get; private set; }

    public void RestAt(double angleRad) => (AngleRad, RateRadPerS) = (angleRad, 0);

    /// <summary>Moves on as the gimbal has, at the last rate.</summary>
    public void Advance(double stepS) => AngleRad += RateRadPerS * stepS;

    public void Steer(AxisLimits axis, double wantedRad, double wantedRadPerS, double stepS)
    {
        double errorRad = axis.Clamp(wantedRad) - AngleRad,
            horizonS = Math.Max(CatchUpS, 2 * stepS);
        double ClosingRadPerS(double gapRad) =>
            Math.Min(gapRad / horizonS, Math.Sqrt(2 * BrakingShare * axis.AccelerationRadPerS2 * gapRad));
        double rateRadPerS = wantedRadPerS + Math.CopySign(ClosingRadPerS(Math.Abs(errorRad)), errorRad);
        rateRadPerS = Math.Clamp(
            rateRadPerS,
            -Math.Min(axis.RateRadPerS, ClosingRadPerS(Math.Max(0, AngleRad - axis.LeastRad))),
            Math.Min(axis.RateRadPerS, ClosingRadPerS(Math.Max(0, axis.MostRad - AngleRad)))
        );
        double mostChangeRadPerS = axis.AccelerationRadPerS2 * Math.Min(stepS, LongestRampS);
        RateRadPerS += Math.Clamp(rateRadPerS - RateRadPerS, -mostChangeRadPerS, mostChangeRadPerS);
    }
}
