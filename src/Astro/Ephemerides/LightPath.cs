namespace Fsw.Astro.Ephemerides;

/// <summary>
/// The path of light between two moving nodes, as the observer sees it. Working in the observer's own frame takes in
/// aberration, to first order in v/c.
/// </summary>
public static class LightPath
{
    public const double SpeedKmPerS = 299_792.458;

    // Each round shrinks the error by v/c, about 1e-4.
    private const int LightTimeRounds = 2;

    /// <summary>Toward where the partner was when the light that now arrives left it.</summary>
    public static Vector3D IncomingKm(Trajectory observer, Trajectory partner, Instant now) =>
        Solve(observer, partner, now, timeSign: -1);

    /// <summary>Toward where the partner will be when light that leaves now reaches it.</summary>
    public static Vector3D OutgoingKm(Trajectory observer, Trajectory partner, Instant now) =>
        Solve(observer, partner, now, timeSign: 1);

    private static Vector3D Solve(Trajectory observer, Trajectory partner, Instant now, int timeSign)
    {
        if (observer is FittedTrajectory own && partner is FittedTrajectory other)
            return new FittedLightPath(own, other, own.Sky.Clock.SecondsAt(now)).TowardKm(timeSign);

        // Two nodes at one planet share its motion.
        bool sharePlanet = observer.Planet == partner.Planet;
        Vector3D PlaceKm(Trajectory node, Instant time) => sharePlanet ? node.FromPlanetKm(time) : node.FromSunKm(time);

        var hereKm = PlaceKm(observer, now);

        // The velocity is the distance covered in the second around now.
        var ownKmPerS = PlaceKm(observer, now.PlusSeconds(0.5)) - PlaceKm(observer, now.PlusSeconds(-0.5));
        var pathKm = PlaceKm(partner, now) - hereKm;
        for (int round = 0; round < LightTimeRounds; round++)
        {
            double lightS = timeSign * pathKm.Length / SpeedKmPerS;
            var partnerKm = PlaceKm(partner, now.PlusSeconds(lightS));
            pathKm = partnerKm - hereKm - (ownKmPerS * lightS);
        }

        return pathKm;
    }
}
