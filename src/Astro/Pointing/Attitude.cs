using Fsw.Astro.Ephemerides;

namespace Fsw.Astro.Pointing;

/// <summary>How a node's body is meant to be turned.</summary>
public enum AttitudeLaw
{
    /// <summary>The body's axes are those of J2000.</summary>
    Inertial,

    /// <summary>+Z toward the planet, +Y against the orbit's normal, and +X near the velocity.</summary>
    Nadir,

    /// <summary>+Z up, +X east and +Y north, as for a station. Away from the Earth, up is from the centre.</summary>
    Ground,
}

public static class Attitude
{
    /// <summary>Turns a vector from the body's frame to J2000.</summary>
    public static Rotation BodyToJ2000(AttitudeLaw law, Trajectory trajectory, Instant time)
    {
        if (law == AttitudeLaw.Inertial)
            return Rotation.Identity;
        if (trajectory is FittedTrajectory fitted)
            return OfFitted(law, fitted, fitted.Sky.Clock.SecondsAt(time));

        var hereKm = trajectory.FromPlanetKm(time);
        var secondLaterKm = trajectory.FromPlanetKm(time.PlusSeconds(1));
        return BodyToJ2000(law, hereKm, secondLaterKm - hereKm);
    }

    /// <param name="motion">Any vector along the velocity.</param>
    public static Rotation BodyToJ2000(AttitudeLaw law, Vector3D fromPlanetKm, Vector3D motion)
    {
        if (law == AttitudeLaw.Inertial)
            return Rotation.Identity;
        var alongZ = law == AttitudeLaw.Nadir ? -fromPlanetKm : GroundSite.UpAt(fromPlanetKm);
        return Facing(alongZ, motion);
    }

    private static Rotation OfFitted(AttitudeLaw law, FittedTrajectory trajectory, double timeS)
    {
        if (law == AttitudeLaw.Ground && trajectory is FittedSite site)
            return site.LocalToJ2000(timeS);

        var (km, kmPerS) = trajectory.StateAt(timeS);
        if (law == AttitudeLaw.Ground && trajectory.Planet != Planet.Earth)
            return Facing(km, kmPerS);
        return BodyToJ2000(law, km, kmPerS);
    }

    private static Rotation Facing(Vector3D alongZ, Vector3D motion)
    {
        var z = alongZ.Unit();
        var y = z.Cross(motion).Unit();
        var x = y.Cross(z);
        return Rotation.FromAxes(x, y, z);
    }
}
