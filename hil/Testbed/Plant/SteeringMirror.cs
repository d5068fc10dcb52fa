using Fsw.Astro.Pointing;

namespace Fsw.Testbed.Plant;

/// <summary>A fast steering mirror: second order, with limits on its rate and its travel.</summary>
internal sealed class SteeringMirror(PlantSettings settings)
{
    private const double Damping = 0.7;
    private const double Headroom = 1.1;
    private const double SubstepS = 1e-4;

    // After this long the transient has died, and only the rate limit matters.
    private const double SettledS = 5e-3;

    private FieldOffset _ratePerS;

    public bool IsStuck { get; set; }

    public FieldOffset Offset { get; private set; }

    public void Step(FieldOffset command, AcquisitionSpec spec, double stepS)
    {
        if (IsStuck)
            return;
        var mostPerS = spec.MirrorRatePerS * Headroom;
        command = command.Within(new(spec.MirrorTravelRad, spec.MirrorTravelRad));
        if (stepS >= SettledS)
        {
            (Offset, _ratePerS) = (Offset + (command - Offset).Within(mostPerS * stepS), default);
            return;
        }

        double radPerS = Math.Tau * settings.MirrorBandwidthHz;
        int substeps = (int)Math.Ceiling(stepS / SubstepS);
        for (int substep = 0; substep < substeps; substep++)
        {
            var accelerationPerS2 = ((command - Offset) * (radPerS * radPerS)) - (_ratePerS * (2 * Damping * radPerS));
            _ratePerS = (_ratePerS + (accelerationPerS2 * (stepS / substeps))).Within(mostPerS);
            Offset += _ratePerS * (stepS / substeps);
        }
    }
}
