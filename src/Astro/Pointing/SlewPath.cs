namespace Fsw.Astro.Pointing;

/// <summary>A slew by way of two waypoints, which coincide with its end if it goes straight there.</summary>
public readonly struct SlewPath
{
    private readonly SlewLeg _first;
    private readonly SlewLeg _second;
    private readonly SlewLeg _third;

    internal SlewPath(GimbalSpec gimbal, GimbalAngles from, GimbalAngles via, GimbalAngles thenVia, GimbalAngles to)
    {
        _first = new(gimbal, from, via);
        _second = new(gimbal, via, thenVia);
        _third = new(gimbal, thenVia, to);
    }

    public double DurationS => _first.DurationS + _second.DurationS + _third.DurationS;

    internal double PeakRadPerS => Math.Max(_first.PeakRadPerS, Math.Max(_second.PeakRadPerS, _third.PeakRadPerS));

    public (GimbalAngles Angles, GimbalAngles RatePerS) At(double sinceS)
    {
        if (sinceS < _first.DurationS)
            return _first.At(sinceS);
        if (sinceS < _first.DurationS + _second.DurationS)
            return _second.At(sinceS - _first.DurationS);
        return _third.At(sinceS - _first.DurationS - _second.DurationS);
    }
}
