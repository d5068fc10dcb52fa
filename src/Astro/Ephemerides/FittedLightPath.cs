namespace Fsw.Astro.Ephemerides;

/// <summary>
/// <see cref="LightPath"/> between fitted trajectories. It counts on their sky's clock, so a light time is right across
/// a leap second, and it takes the observer's velocity from the curve, so that a jump near by does not spoil it.
/// </summary>
internal readonly struct FittedLightPath
{
    private readonly FittedTrajectory _partner;
    private readonly bool _sharePlanet;
    private readonly double _nowS;
    private readonly Vector3D _hereKm;
    private readonly Vector3D _ownKmPerS;
    private readonly double _rangeKm;

    public FittedLightPath(FittedTrajectory observer, FittedTrajectory partner, double nowS)
    {
        _partner = partner;
        _sharePlanet = observer.Planet == partner.Planet;
        _nowS = nowS;
        (_hereKm, _ownKmPerS) = StateOf(observer, nowS);
        _rangeKm = (StateOf(partner, nowS).Km - _hereKm).Length;
    }

    /// <param name="timeSign">-1 for light that arrives now, and 1 for light that leaves now.</param>
    public Vector3D TowardKm(int timeSign)
    {
        double lightS = timeSign * _rangeKm / LightPath.SpeedKmPerS;
        var (partnerKm, partnerKmPerS) = StateOf(_partner, _nowS + lightS);
        var pathKm = partnerKm - _hereKm - (_ownKmPerS * lightS);

        // The first light time is out by about 1e-4 of itself, and for so long the partner's motion is straight.
        double moreS = (timeSign * pathKm.Length / LightPath.SpeedKmPerS) - lightS;
        return pathKm + ((partnerKmPerS - _ownKmPerS) * moreS);
    }

    private (Vector3D Km, Vector3D KmPerS) StateOf(FittedTrajectory node, double timeS)
    {
        var (km, kmPerS) = node.StateAt(timeS);
        if (_sharePlanet)
            return (km, kmPerS);

        var planet = node.Planet.FittedStateAt(timeS);
        return (planet.Km + km, planet.KmPerS + kmPerS);
    }
}
