using Fsw.Astro;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>The Sun or the Moon, on the ellipse that Hujsak's theory gives it at an element set's epoch.</summary>
/// <param name="Perigee">From its ascending node on the equator.</param>
/// <param name="StrengthRadPerMin">How hard it pulls.</param>
internal sealed record ThirdBody(
    OrbitPlane Plane,
    Phase Perigee,
    double AnomalyRad,
    double MotionRadPerMin,
    double Eccentricity,
    double StrengthRadPerMin
)
{
    private static readonly Phase Obliquity = new(0.39785416, 0.91744867);

    public Vector3D TowardPerigee => Plane.Toward(Perigee);

    public Vector3D AheadOfPerigee => Plane.AheadOf(Perigee);

    public static ThirdBody Sun(double daysSince1900) =>
        new(
            OrbitPlane.Of(Phase.Of(0), Obliquity),
            Perigee: new(-0.98088458, 0.1945905),
            AnomalyRad: 6.2565837 + (0.017201977 * daysSince1900),
            MotionRadPerMin: 1.19459e-5,
            Eccentricity: 0.01675,
            StrengthRadPerMin: 2.9864797e-6
        );

    public static ThirdBody Moon(double daysSince1900)
    {
        double eclipticNodeRad = 4.5236020 - (9.2422029e-4 * daysSince1900);
        double perigeeLongitudeRad = 5.8351514 + (0.0019443680 * daysSince1900);
        double meanLongitudeRad = 4.7199672 + (0.22997150 * daysSince1900);

        // The equator, the ecliptic and the Moon's orbit make a spherical triangle.
        var eclipticNode = Phase.Of(eclipticNodeRad);
        double cosInclination = 0.91375164 - (0.03568096 * eclipticNode.Cos);
        var inclination = new Phase(Math.Sqrt(1 - (cosInclination * cosInclination)), cosInclination);
        double sinNode = 0.089683511 * eclipticNode.Sin / inclination.Sin;
        var node = new Phase(sinNode, Math.Sqrt(1 - (sinNode * sinNode)));
        double betweenNodesRad = Math.Atan2(
            Obliquity.Sin * eclipticNode.Sin / inclination.Sin,
            (node.Cos * eclipticNode.Cos) + (Obliquity.Cos * node.Sin * eclipticNode.Sin)
        );

        return new(
            OrbitPlane.Of(node, inclination),
            Perigee: Phase.Of(perigeeLongitudeRad - eclipticNodeRad + betweenNodesRad),
            AnomalyRad: meanLongitudeRad - perigeeLongitudeRad,
            MotionRadPerMin: 1.5835218e-4,
            Eccentricity: 0.05490,
            StrengthRadPerMin: 4.7968065e-7
        );
    }

    /// <summary>To the first order in its eccentricity.</summary>
    public Phase TrueAnomalyAt(double minutes)
    {
        double meanRad = AnomalyRad + (MotionRadPerMin * minutes);
        return Phase.Of(meanRad + (2 * Eccentricity * Math.Sin(meanRad)));
    }
}
