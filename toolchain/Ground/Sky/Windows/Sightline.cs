using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Sky.Planets;

namespace Fsw.Ground.Sky.Windows;

/// <summary>A node at one instant.</summary>
/// <param name="Horizon">Null for a spacecraft.</param>
internal readonly record struct LinkEnd(long Node, Vector3D Km, Horizon? Horizon = null);

/// <summary>
/// What can stand between two nodes, from plain positions at one instant. Any origin and axes will do, if all share
/// them.
/// </summary>
internal static class Sightline
{
    /// <summary>A link between spacecraft stays this far above the equator's radius.</summary>
    private const double EarthsAirKm = 100;

    /// <summary>How far a node that is inside a body's sphere is taken to stand above its ground.</summary>
    private const double MastKm = 0.001;

    /// <summary>Why two nodes cannot see each other, or null if they can.</summary>
    /// <param name="bodies">The centres of those that may be in the way.</param>
    public static string? Obstruction(LinkEnd tx, LinkEnd rx, params IEnumerable<(Body Body, Vector3D Km)> bodies)
    {
        if ((BelowMask(rx, tx.Km) ?? BelowMask(tx, rx.Km)) is { } belowMask)
            return belowMask;

        foreach (var (body, centreKm) in bodies)
        {
            bool isUnderfoot = tx.Horizon?.Body == body || rx.Horizon?.Body == body;
            if (!isUnderfoot && ClearanceKm(tx.Km - centreKm, rx.Km - centreKm, BlockingRadiusKm(body)) < 0)
                return $"{Bodies.NameOf(body)} is in the way";
        }

        return null;
    }

    public static double BlockingRadiusKm(Body body) => Bodies.RadiusKm(body) + (body == Body.Earth ? EarthsAirKm : 0);

    /// <summary>
    /// By how much the line between two points clears a sphere about the origin. The sphere shrinks to lie under a
    /// point that is inside it. So a lander sees what is above its horizon, and a body's centre sees everything.
    /// </summary>
    public static double ClearanceKm(Vector3D fromKm, Vector3D toKm, double radiusKm)
    {
        // Measuring from the nearer end keeps the digits when the other is at another planet.
        var (nearKm, farKm) = fromKm.Dot(fromKm) <= toKm.Dot(toKm) ? (fromKm, toKm) : (toKm, fromKm);
        var lineKm = farKm - nearKm;
        double approachKm2 = -nearKm.Dot(lineKm);
        var closestKm = approachKm2 > 0 ? nearKm + (lineKm * (approachKm2 / lineKm.Dot(lineKm))) : nearKm;
        return closestKm.Length - Math.Min(radiusKm, nearKm.Length - MastKm);
    }

    private static string? BelowMask(LinkEnd site, Vector3D partnerKm)
    {
        if (site.Horizon is null)
            return null;
        var (elevationDeg, limitDeg) = site.Horizon.Toward(partnerKm - site.Km);
        if (elevationDeg >= limitDeg)
            return null;

        // Whole degrees would make a near miss read as no miss.
        int decimals = limitDeg - elevationDeg < 1 ? 2 : 0;
        string elevation = Degrees(elevationDeg, decimals);
        return $"the elevation at node {site.Node} is {elevation}, below its limit of {Degrees(limitDeg, decimals: 2)}";
    }

    // Adding zero turns -0 into 0.
    private static string Degrees(double angleDeg, int decimals) =>
        string.Create(CultureInfo.InvariantCulture, $"{Math.Round(angleDeg, decimals) + 0.0}°");
}
