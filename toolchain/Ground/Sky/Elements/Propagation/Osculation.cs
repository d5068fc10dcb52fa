namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>From mean elements to a state, by J₃'s long periods, Kepler's equation and J₂'s short periods.</summary>
internal static class Osculation
{
    // It keeps an orbit at 180° from dividing by zero.
    private const double LeastOnePlusCos = 1.5e-12;

    // Newton's method would overshoot on a very eccentric orbit.
    private const double MostKeplerStepRad = 0.95;
    private const int MostKeplerSteps = 20;

    // What is left after such a step is about its square.
    private const double LastKeplerStepRad = 1e-8;

    /// <param name="state">In TEME, if there is no fault.</param>
    public static Sgp4Fault Find(in MeanElements orbit, double axisRadii, Phase tilt, out StateVector state)
    {
        state = default;

        // The eccentricity is a vector here, along the node and toward the apex, so that a circle is no special case.
        double e = orbit.Eccentricity;
        var perigee = Phase.Of(orbit.PerigeeRad);
        double byJ3 = -0.5 * Wgs72.J3 / Wgs72.J2 * tilt.Sin / (axisRadii * (1 - (e * e)));
        double eNode = e * perigee.Cos;
        double eApex = (e * perigee.Sin) + byJ3;
        double leadRad = 0.5 * byJ3 * eNode * (3 + (5 * tilt.Cos)) / Math.Max(1 + tilt.Cos, LeastOnePlusCos);
        double betaSquared = 1 - (eNode * eNode) - (eApex * eApex);
        if (!(betaSquared > 0))
            return axisRadii < 1 ? Sgp4Fault.Decayed : Sgp4Fault.NoEllipse;

        var eccentric = SolveKepler(orbit.AnomalyRad + orbit.PerigeeRad + leadRad, eNode, eApex);
        double eCosE = (eNode * eccentric.Cos) + (eApex * eccentric.Sin);
        double eSinE = (eNode * eccentric.Sin) - (eApex * eccentric.Cos);
        double beta = Math.Sqrt(betaSquared);
        double axisPerRadius = 1 / (1 - eCosE);
        double skew = eSinE / (1 + beta);
        var fromNode = new Phase(
            axisPerRadius * (eccentric.Sin - eApex - (eNode * skew)),
            axisPerRadius * (eccentric.Cos - eNode + (eApex * skew))
        );

        double circularSpeed = 1 / Math.Sqrt(axisRadii);
        double motion = circularSpeed / axisRadii;
        double perSemiLatus = 1 / (axisRadii * betaSquared);
        double byJ2 = 0.5 * Wgs72.J2 * perSemiLatus;
        double byJ2Rad = byJ2 * perSemiLatus;
        double sin2 = tilt.Sin * tilt.Sin;
        double zonal = 2 - (3 * sin2);
        var twice = fromNode.Doubled;

        double radius =
            (axisRadii * (1 - eCosE) * (1 - (1.5 * byJ2Rad * beta * zonal))) + (0.5 * byJ2 * sin2 * twice.Cos);
        double climb = (circularSpeed * axisPerRadius * eSinE) - (motion * byJ2 * sin2 * twice.Sin);
        double across = (circularSpeed * axisPerRadius * beta) + (motion * byJ2 * ((sin2 * twice.Cos) + (1.5 * zonal)));
        fromNode = fromNode.Plus(-0.25 * byJ2Rad * (6 - (7 * sin2)) * twice.Sin);
        var plane = OrbitPlane.Of(
            Phase.Of(orbit.NodeRad + (1.5 * byJ2Rad * tilt.Cos * twice.Sin)),
            tilt.Plus(1.5 * byJ2Rad * tilt.Cos * tilt.Sin * twice.Cos)
        );

        var up = plane.Toward(fromNode);
        var velocity = (up * climb) + (plane.AheadOf(fromNode) * across);
        state = new(up * (radius * Wgs72.RadiusKm), velocity * Wgs72.SurfaceKmPerS);
        return radius >= 1 ? Sgp4Fault.None : Sgp4Fault.Decayed;
    }

    /// <summary>The eccentric anomaly from the mean one, each counted from the node.</summary>
    private static Phase SolveKepler(double meanRad, double eNode, double eApex)
    {
        var eccentric = Phase.Of(meanRad);
        double leadRad = 0;
        for (int step = 0; step < MostKeplerSteps; step++)
        {
            double missRad = (eNode * eccentric.Sin) - (eApex * eccentric.Cos) - leadRad;
            double slope = 1 - (eNode * eccentric.Cos) - (eApex * eccentric.Sin);
            double stepRad = Math.Clamp(missRad / slope, -MostKeplerStepRad, MostKeplerStepRad);
            leadRad += stepRad;
            eccentric = eccentric.Plus(stepRad);
            if (Math.Abs(stepRad) < LastKeplerStepRad)
                break;
        }

        return eccentric;
    }
}
