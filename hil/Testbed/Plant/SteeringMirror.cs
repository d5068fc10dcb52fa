using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>A fast steering mirror: second order, with limits on its rate and its travel.</summary>
internal sealed class SteeringMirror(PlantSettings settings)
{
    private const double Damping = 0.7;
    private const double MaxSubstepS = 1e-4;

    // It has a tenth more rate than its rating.
    private const double Headroom = 1.1;

    // After this long the transient has died, and only the rate limit matters.
    private const double SettledS = 5e-3;

    private FieldOffset _ratePerS;

    public bool IsStuck { get; set; }

    public FieldOffset Offset { get; private set; }

    public void Step(FieldOffset command, AcquisitionSpec spec, double stepS)
    {
        if (IsStuck)
            return;

        var maxRatePerS = spec.MirrorRatePerS * Headroom;
        var target = command.Within(new(spec.MirrorTravelRad, spec.MirrorTravelRad));
        if (stepS >= SettledS)
        {
            Offset += (target - Offset).Within(maxRatePerS * stepS);
            _ratePerS = default;
            return;
        }

        double naturalRadPerS = Math.Tau * settings.MirrorBandwidthHz;
        double stiffnessPerS2 = naturalRadPerS * naturalRadPerS;
        double dragPerS = 2 * Damping * naturalRadPerS;
        int substeps = (int)Math.Ceiling(stepS / MaxSubstepS);
        double substepS = stepS / substeps;
        for (int substep = 0; substep < substeps; substep++)
        {
            var accelerationPerS2 = ((target - Offset) * stiffnessPerS2) - (_ratePerS * dragPerS);
            _ratePerS = (_ratePerS + (accelerationPerS2 * substepS)).Within(maxRatePerS);
            Offset += _ratePerS * substepS;
        }
    }
}
