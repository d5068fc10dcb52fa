using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>
/// How far a search has come. The spiral waits for no reply. It runs on its own clock, and pauses while there is a
/// signal to close the loop on.
/// </summary>
internal sealed class SpiralSearch
{
    // How near its place in the spiral the mirror must be for the spiral to go on.
    private const double OnSpiralBeamRadii = 1.0 / 8;

    // How near the detector's centre the partner must be for a lock.
    private const double CentredBeamRadii = 1.0 / 4;

    private double _sweptS;
    private double _signalHeldS;

    public void StartOver()
    {
        _sweptS = 0;
        _signalHeldS = 0;
    }

    /// <summary>Takes a step that has no signal, and gives where the mirror should be.</summary>
    public FieldOffset Sweep(SearchPattern pattern, FieldOffset mirror, double stepS)
    {
        _signalHeldS = 0;

        // After a pause the mirror first goes back to where the spiral stands.
        double offSpiralRad = (pattern.At(_sweptS) - mirror).LengthRad;
        if (offSpiralRad < pattern.Spec.BeamRadiusRad * OnSpiralBeamRadii)
            _sweptS += stepS;
        return pattern.At(_sweptS);
    }

    /// <summary>Takes a step that has a signal.</summary>
    public void HoldSignal(double stepS) => _signalHeldS += stepS;

    /// <summary>Whether the signal has lasted through the handover, and the partner is centred.</summary>
    public bool HasLock(AcquisitionSpec spec, FieldOffset detector) =>
        _signalHeldS >= spec.HandoverS && detector.LengthRad < spec.BeamRadiusRad * CentredBeamRadii;

    /// <summary>Whether the spiral has run to its end.</summary>
    public bool IsOver(SearchPattern pattern)
    {
        // A pattern whose time is not a number is over at once.
        bool isRunning = _sweptS <= pattern.SweepS;
        return !isRunning;
    }
}
