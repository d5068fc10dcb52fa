using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>
/// Fine pointing: a type-2 loop that centres the partner on the detector with the mirror, and slowly hands the
/// mirror's offset over to the gimbal, which is called offloading.
/// </summary>
internal sealed class MirrorLoop
{
    // Both gains are per step, so the bandwidth follows the control rate: crossover near a twentieth of it, with
    // 45° of phase margin at two steps of delay.
    private const double AngleGain = 0.32;
    private const double RateGain = 0.02;

    // The time constants with which the mirror's offset is offloaded, and with which the offload's rate changes.
    private const double OffloadS = 8;
    private const double OffloadEaseS = 2;

    // The share of the mirror's rate that offloading may use up.
    private const double OffloadRateShare = 0.05;

    // In one second this covers any real mirror's travel.
    private static readonly FieldOffset LeapPerS = new(1, 1);

    private FieldOffset _driftPerS;
    private FieldOffset _offloadPerS;

    public FieldOffset Mirror { get; private set; }

    /// <summary>How far from the ephemeris the gimbal aims.</summary>
    public FieldOffset GimbalBias { get; private set; }

    public void ForgetBias() => GimbalBias = default;

    /// <summary>Takes up the command afresh from where the mirror stands.</summary>
    public void RestAt(FieldOffset measured) => Steer(measured, LeapPerS, stepS: 1);

    /// <summary>Moves the mirror toward a place, open loop.</summary>
    public void Steer(FieldOffset wanted, FieldOffset ratePerS, double stepS)
    {
        _driftPerS = default;
        _offloadPerS = default;
        Mirror += (wanted - Mirror).Within(ratePerS * stepS);
    }

    /// <summary>Closes the loop on one reading of the detector.</summary>
    /// <param name="stepS">The time since the reading before, or 0 if this one is not new.</param>
    public void Track(FieldOffset error, AcquisitionSpec spec, double stepS, bool offloads)
    {
        if (stepS <= 0)
            return;
        Offload(spec, stepS, offloads);

        var move = (error * AngleGain) + ((_driftPerS - _offloadPerS) * stepS);
        var allowed = move.Within(spec.MirrorRatePerS * stepS);

        // The drift is not learnt while the mirror is at its rate limit, or it would wind up.
        if (allowed == move && offloads)
            _driftPerS += error * (RateGain / stepS);

        var travel = new FieldOffset(spec.MirrorTravelRad, spec.MirrorTravelRad);
        Mirror = (Mirror + allowed).Within(travel);
    }

    private void Offload(AcquisitionSpec spec, double stepS, bool offloads)
    {
        var maxPerS = spec.MirrorRatePerS * OffloadRateShare;
        var wantedPerS = offloads ? (Mirror * (1 / OffloadS)).Within(maxPerS) : default;
        double weight = stepS / (stepS + OffloadEaseS);
        _offloadPerS += (wantedPerS - _offloadPerS) * weight;
        GimbalBias += _offloadPerS * stepS;
    }
}
