using Fsw.Astro;

namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>
/// One third body's effect on one orbit. The pull is quadratic in the body's direction, so three directions fix it all
/// round the body's path. Its mean is a drift, and the rest has the period of that path, or half of it.
/// </summary>
internal sealed class Tide
{
    private readonly ThirdBody _body;

    // Amplitudes, in the body's true anomaly f.
    private readonly Pull _byCos2F;
    private readonly Pull _bySin2F;
    private readonly Pull _bySinF;

    public Tide(ThirdBody body, MeanElements orbit)
    {
        _body = body;
        double strength = body.StrengthRadPerMin / orbit.MotionRadPerMin;
        var atPerigee = PullFrom(body.TowardPerigee, orbit) * strength;
        var ahead = PullFrom(body.AheadOfPerigee, orbit) * strength;
        var mixed = (PullFrom(body.TowardPerigee + body.AheadOfPerigee, orbit) * strength) - atPerigee - ahead;

        double e2 = orbit.Eccentricity * orbit.Eccentricity;
        var fromAnywhere = new Pull(0, 0, 7 + (3 * e2), -3 * Math.Sqrt(1 - e2), 0) * (2 * strength);
        PerMin = (atPerigee + ahead + fromAnywhere) * body.MotionRadPerMin;
        _byCos2F = mixed * -0.5;
        _bySin2F = (atPerigee - ahead) * 0.5;
        _bySinF = fromAnywhere * (3 * body.Eccentricity);
    }

    public Pull PerMin { get; }

    public Pull PeriodicAt(double minutes)
    {
        var anomaly = _body.TrueAnomalyAt(minutes);
        var twice = anomaly.Doubled;
        return (_byCos2F * twice.Cos) + (_bySin2F * twice.Sin) + (_bySinF * anomaly.Sin);
    }

    /// <summary>The part of the pull that depends on the body's direction, averaged over the object's orbit.</summary>
    private static Pull PullFrom(Vector3D direction, MeanElements orbit)
    {
        var plane = OrbitPlane.Of(Phase.Of(orbit.NodeRad), Phase.Of(orbit.InclinationRad));
        var perigee = Phase.Of(orbit.PerigeeRad);
        var (node, apex, normal) = plane.Resolve(direction);
        double major = direction.Dot(plane.Toward(perigee));
        double minor = direction.Dot(plane.AheadOf(perigee));
        double e2 = orbit.Eccentricity * orbit.Eccentricity;
        double beta = Math.Sqrt(1 - e2);

        double stretch = (12 * major * major) - (3 * minor * minor);
        double leverAtNode = node + (e2 * ((4 * major * perigee.Cos) + (minor * perigee.Sin)));
        double leverAtApex = apex + (e2 * ((4 * major * perigee.Sin) - (minor * perigee.Cos)));
        return new(
            Eccentricity: -15 * orbit.Eccentricity * beta * major * minor,
            InclinationRad: 3 * normal * leverAtNode / beta,
            AnomalyRad: (-6 * ((node * node) + (apex * apex))) - ((1 + e2) * stretch),
            InPlaneRad: beta * stretch,
            SidewaysRad: 3 * normal * leverAtApex / beta
        );
    }
}
