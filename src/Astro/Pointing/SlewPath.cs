namespace Fsw.Astro.Pointing;

/// <summary>A straight move in azimuth and elevation from rest to rest. Both axes arrive together, as fast as the slower allows.</summary>
internal readonly struct SlewLeg
{
    private readonly GimbalAngles _from;
    private readonly GimbalAngles _move;

    // Both are in fractions of the move.
    private readonly double _peakPerS;
    private readonly double _accelerationPerS2;

    public SlewLeg(GimbalSpec gimbal, GimbalAngles from, GimbalAngles to)
    {
        (_from, _move) = (from, to - from);
        double azimuthRad = Math.Abs(_move.AzimuthRad),
            elevationRad = Math.Abs(_move.ElevationRad);
        if (azimuthRad + elevationRad < 1e-12)
            return;
        _accelerationPerS2 = Math.Min(
            gimbal.Azimuth.AccelerationRadPerS2 / azimuthRad,
            gimbal.Elevation.AccelerationRadPerS2 / elevationRad
        );
        _peakPerS = Math.Min(
            Math.Sqrt(_accelerationPerS2),
            Math.Min(gimbal.Azimuth.RateRadPerS / azimuthRad, gimbal.Elevation.RateRadPerS / elevationRad)
        );
        DurationS = (1 / _peakPerS) + (_peakPerS / _accelerationPerS2);
    }

    public double DurationS { get; }

    /// <summary>No point of the sky passes faster.</summary>
    public double PeakRadPerS =>
        _peakPerS * Math.Sqrt((_move.AzimuthRad * _move.AzimuthRad) + (_move.ElevationRad * _move.ElevationRad));

    public (GimbalAngles Angles, GimbalAngles RatePerS) At(double sinceS)
    {
        if (sinceS >= DurationS)
            return (_from + _move, default);
        double rampS = _peakPerS / _accelerationPerS2,
            leftS = DurationS - sinceS;
        var (done, perS) =
            sinceS < rampS ? (_accelerationPerS2 * sinceS * sinceS / 2, _accelerationPerS2 * sinceS)
            : leftS < rampS ? (1 - (_accelerationPerS2 * leftS * leftS / 2), _accelerationPerS2 * leftS)
            : (_peakPerS * (sinceS - (rampS / 2)), _peakPerS);
        return (_from + (_move * done), _move * perS);
    }
}

/// <summary>A slew by way of two waypoints, which coincide with its end if it goes straight there.</summary>
public readonly struct SlewPath
{
    private readonly SlewLeg _first;
    private readonly SlewLeg _second;
    private readonly SlewLeg _third;

    internal SlewPath(GimbalSpec gimbal, GimbalAngles from, GimbalAngles via, GimbalAngles thenVia, GimbalAngles to) =>
        (_first, _second, _third) = (new(gimbal, from, via), new(gimbal, via, thenVia), new(gimbal, thenVia, to));

    public double DurationS => _first.DurationS + _second.DurationS + _third.DurationS;

    internal double PeakRadPerS => Math.Max(_first.PeakRadPerS, Math.Max(_second.PeakRadPerS, _third.PeakRadPerS));

    public (GimbalAngles Angles, GimbalAngles RatePerS) At(double sinceS) =>
        sinceS < _first.DurationS ? _first.At(sinceS)
        : sinceS < _first.DurationS + _second.DurationS ? _second.At(sinceS - _first.DurationS)
        : _third.At(sinceS - _first.DurationS - _second.DurationS);
}
