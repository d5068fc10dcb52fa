namespace Fsw.Astro.Ephemerides;

/// <summary>
/// The path of light between two moving nodes, as the observer sees it. Working in the observer's own frame takes in
/// aberration, to first order in v/c.
/// </summary>
public static class LightPath
{
    public const double SpeedKmPerS = 299_792.458;

    /// <summary>Toward where the partner was when the light that now arrives left it.</summary>
    public static Vector3D IncomingKm(Trajectory observer, Trajectory partner, Instant now) =>
        Solve(observer, partner, now, -1);

    /// <summary>Toward where the partner will be when light that leaves now reaches it.</summary>
    public static Vector3D OutgoingKm(Trajectory observer, Trajectory partner, Instant now) =>
        Solve(observer, partner, now, 1);

    private static Vector3D Solve(Trajectory observer, Trajectory partner, Instant now, int timeSign)
    {
        // Two nodes at one planet share its motion.
        bool near = observer.Planet == partner.Planet;
        Vector3D At(Trajectory node, Instant time) => near ? node.FromPlanetKm(time) : node.FromSunKm(time);
        var hereKm = At(observer, now);
        var ownKmPerS = At(observer, now.PlusSeconds(0.5)) - At(observer, now.PlusSeconds(-0.5));
        var pathKm = At(partner, now) - hereKm;

        // Each round shrinks the error by v/c, about 1e-4.
        for (int round = 0; round < 2; round++)
        {
            double lightS = timeSign * pathKm.Length / SpeedKmPerS;
            pathKm = At(partner, now.PlusSeconds(lightS)) - hereKm - (ownKmPerS * lightS);
        }

        return pathKm;
    }
}
