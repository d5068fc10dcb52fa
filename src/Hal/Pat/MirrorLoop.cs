using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>
/// Fine pointing: a type-2 loop that centres the partner on the detector with the mirror, and slowly hands the
/// mirror's offset over to the gimbal.
/// </summary>
internal sealed class MirrorLoop
{
    // Both gains are per step, so the bandwidth follows the control rate: crossover near a twentieth of it, with
    // 45° of phase margin at two steps of delay.
    private const double AngleGain = 0.32;
    private const double RateGain = 0.02;

    private const double OffloadS = 8;
    private const double OffloadEaseS = 2;

    // The share of the mirror's rate that offloading may use up.
    private const double OffloadRateShare = 0.05;

    private FieldOffset _driftPerS;
    private FieldOffset _offloadPerS;

    public FieldOffset Mirror { get; private set; }

    /// <summary>How far from the ephemeris the gimbal aims.</summary>
    public FieldOffset GimbalBias { get; private set; }

    public void ForgetBias() => GimbalBias = default;

    /// <summary>Moves the mirror toward a place, open loop.</summary>
    public void Steer(FieldOffset wanted, FieldOffset ratePerS, double stepS)
    {
        (_driftPerS, _offloadPerS) = (default, default);
        Mirror += (wanted - Mirror).Within(ratePerS * stepS);
    }

    public void Track(FieldOffset error, AcquisitionSpec spec, double stepS, bool offloads)
    {
        if (stepS <= 0)
            return;
        var wantedPerS = offloads ? (Mirror * (1 / OffloadS)).Within(spec.MirrorRatePerS * OffloadRateShare) : default;
        _offloadPerS += (wantedPerS - _offloadPerS) * (stepS / (stepS + OffloadEaseS));
        GimbalBias += _offloadPerS * stepS;

        var move = (error * AngleGain) + ((_driftPerS - _offloadPerS) * stepS);
        var allowed = move.Within(spec.MirrorRatePerS * stepS);

        // The drift is not learnt while the mirror is at its rate limit, or it would wind up.
        if (allowed == move && offloads)
            _driftPerS += error * (RateGain / stepS);
        Mirror = (Mirror + allowed).Within(new(spec.MirrorTravelRad, spec.MirrorTravelRad));
    }
}
