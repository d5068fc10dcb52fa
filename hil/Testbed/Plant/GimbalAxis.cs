using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>One servoed axis. It has a tenth more rate and acceleration than its rating, and hard stops.</summary>
internal sealed class GimbalAxis(AxisLimits limits, PlantSettings settings, double startRad)
{
    private const double Headroom = 1.1;

    private double _shaftRad = startRad;
    private double _rateRadPerS;

    public bool IsStuck { get; set; }

    public double TrueRad => _shaftRad + (settings.CoggingRad * Math.Sin(360 * _shaftRad));

    public double EncoderRad => Math.Round(_shaftRad / settings.EncoderStepRad) * settings.EncoderStepRad;

    public void Step(bool driven, double commandRad, double commandRadPerS, double stepS)
    {
        double wantedRadPerS = driven
            ? commandRadPerS + ((commandRad - EncoderRad) * (1 - Math.Exp(-stepS / settings.GimbalServoS)) / stepS)
            : 0;
        double mostRadPerS = Headroom * limits.RateRadPerS,
            mostChangeRadPerS = Headroom * limits.AccelerationRadPerS2 * stepS;
        _rateRadPerS += Math.Clamp(
            Math.Clamp(wantedRadPerS, -mostRadPerS, mostRadPerS) - _rateRadPerS,
            -mostChangeRadPerS,
            mostChangeRadPerS
        );
        double freeRad = _shaftRad + (_rateRadPerS * stepS);
        if (!IsStuck)
            _shaftRad = limits.Clamp(freeRad);
        if (_shaftRad != freeRad)
            _rateRadPerS = 0;
    }
}
