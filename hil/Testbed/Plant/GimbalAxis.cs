using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>One servoed axis. It has a tenth more rate and acceleration than its rating, and hard stops.</summary>
internal sealed class GimbalAxis(AxisLimits limits, PlantSettings settings, double startRad)
{
    private const double Headroom = 1.1;
    private const int CogsPerTurn = 360;

    private double _shaftRad = startRad;
    private double _rateRadPerS;

    public bool IsStuck { get; set; }

    /// <summary>Where it really points. The encoder does not see the cogging.</summary>
    public double TrueRad => _shaftRad + (settings.CoggingRad * Math.Sin(CogsPerTurn * _shaftRad));

    public double EncoderRad => Math.Round(_shaftRad / settings.EncoderStepRad) * settings.EncoderStepRad;

    /// <param name="isDriven">If not, it brakes to a stop.</param>
    public void Step(bool isDriven, double commandRad, double commandRadPerS, double stepS)
    {
        double wantedRadPerS = isDriven ? ServoRadPerS(commandRad, commandRadPerS, stepS) : 0;
        double maxRadPerS = Headroom * limits.RateRadPerS;
        double allowedRadPerS = Math.Clamp(wantedRadPerS, -maxRadPerS, maxRadPerS);
        double maxChangeRadPerS = Headroom * limits.AccelerationRadPerS2 * stepS;
        _rateRadPerS += Math.Clamp(allowedRadPerS - _rateRadPerS, -maxChangeRadPerS, maxChangeRadPerS);

        double freeRad = _shaftRad + (_rateRadPerS * stepS);
        if (!IsStuck)
            _shaftRad = limits.Clamp(freeRad);
        bool isBlocked = _shaftRad != freeRad;
        if (isBlocked)
            _rateRadPerS = 0;
    }

    // The commanded rate, and on top of it what a first-order servo takes off the error in this step.
    private double ServoRadPerS(double commandRad, double commandRadPerS, double stepS)
    {
        double errorRad = commandRad - EncoderRad;
        double correctedShare = 1 - Math.Exp(-stepS / settings.GimbalServoS);
        return commandRadPerS + (errorRad * correctedShare / stepS);
    }
}
