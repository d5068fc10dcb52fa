using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;
using Fsw.Ground.Sky.Windows;

namespace Fsw.Cli.Looking;

/// <summary>
/// What one node sees of another at one time. The angles are those of the arriving light. At a site they are from north
/// toward east, and above the horizon. Elsewhere they are right ascension and declination.
/// </summary>
/// <param name="Obstruction">Why the two cannot link, or null if nothing is in the way.</param>
internal sealed record Look(LookTime Time, Aim Aim, double AzimuthDeg, double ElevationDeg, string? Obstruction)
{
    private const double TurnDeg = 360;

    /// <summary>The sky must place both nodes.</summary>
    public static Look Of(NetworkSky sky, long from, long to, LookTime time)
    {
        var observer = sky.OrbitOf(from)!;
        var aim = Aim.Of(observer, sky.OrbitOf(to)!, sky.Planets, time.Moment);
        if (aim.RangeKm == 0)
            throw new InvalidDataException($"nodes {from} and {to} are at the same place at {time.Text}");

        var direction = observer is Site site ? NorthEastUp(site, aim.Receive, time) : aim.Receive;
        var (azimuthRad, elevationRad) = direction.ToAngles();
        double azimuthDeg = (double.RadiansToDegrees(azimuthRad) + TurnDeg) % TurnDeg;
        double elevationDeg = double.RadiansToDegrees(elevationRad);
        return new(time, aim, azimuthDeg, elevationDeg, sky.Obstruction(from, to, time.Moment));
    }

    private static Vector3D NorthEastUp(Site site, Vector3D direction, LookTime time)
    {
        var onEarth = site.Orientation.ToGcrf(Frame.Itrf, time.Moment).Inverse().Apply(direction);
        return new(site.North.Dot(onEarth), site.East.Dot(onEarth), site.Up.Dot(onEarth));
    }
}
