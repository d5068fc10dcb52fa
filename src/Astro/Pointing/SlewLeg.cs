namespace Fsw.Astro.Pointing;

/// <summary>
/// A straight move in azimuth and elevation from rest to rest. Both axes arrive together, as fast as the slower allows.
/// </summary>
internal readonly struct SlewLeg
{
    // A shorter move takes no time.
    private const double MinMoveRad = 1e-12;

    private readonly GimbalAngles _from;
    private readonly GimbalAngles _move;

    // Both are in fractions of the move.
    private readonly double _peakPerS;
    private readonly double _accelerationPerS2;

    public SlewLeg(GimbalSpec gimbal, GimbalAngles from, GimbalAngles to)
    {
        _from = from;
        _move = to - from;
        double azimuthRad = Math.Abs(_move.AzimuthRad);
        double elevationRad = Math.Abs(_move.ElevationRad);
        if (azimuthRad + elevationRad < MinMoveRad)
            return;

        _accelerationPerS2 = Math.Min(
            gimbal.Azimuth.AccelerationRadPerS2 / azimuthRad,
            gimbal.Elevation.AccelerationRadPerS2 / elevationRad
        );
        double rateLimitPerS = Math.Min(
            gimbal.Azimuth.RateRadPerS / azimuthRad,
            gimbal.Elevation.RateRadPerS / elevationRad
        );

        // A short move must start to brake halfway, before it reaches the rate limit.
        double halfwayPerS = Math.Sqrt(_accelerationPerS2);
        _peakPerS = Math.Min(halfwayPerS, rateLimitPerS);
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

        double rampS = _peakPerS / _accelerationPerS2;
        double leftS = DurationS - sinceS;
        double done;
        double perS;
        if (sinceS < rampS)
        {
            perS = _accelerationPerS2 * sinceS;
            done = perS * sinceS / 2;
        }
        else if (leftS < rampS)
        {
            perS = _accelerationPerS2 * leftS;
            done = 1 - (perS * leftS / 2);
        }
        else
        {
            perS = _peakPerS;
            done = perS * (sinceS - (rampS / 2));
        }

        return (_from + (_move * done), _move * perS);
    }
}
