namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>What the Sun and the Moon together do to an orbit in deep space.</summary>
internal sealed class SunAndMoon
{
    // The theory counts from 1899-12-31T12:00.
    private const double DaysFrom1900ToJ2000 = 36_525;

    // Within 3° of the equator the node is given no drift.
    private const double NearlyEquatorialRad = 5.2359877e-2;

    // Below this inclination the periodic terms take Lyddane's form, which does not divide by its sine.
    private const double LyddaneBelowRad = 0.2;

    private readonly Tide _sun;
    private readonly Tide _moon;

    public SunAndMoon(MeanElements orbit, double epochSinceJ2000S)
    {
        double daysSince1900 = DaysFrom1900ToJ2000 + (epochSinceJ2000S / Moment.DayS);
        _sun = new(ThirdBody.Sun(daysSince1900), orbit);
        _moon = new(ThirdBody.Moon(daysSince1900), orbit);

        var perMin = _sun.PerMin + _moon.PerMin;
        var tilt = Phase.Of(orbit.InclinationRad);
        bool isEquatorial = Math.Min(orbit.InclinationRad, Math.PI - orbit.InclinationRad) < NearlyEquatorialRad;
        double nodeRad = isEquatorial ? 0 : perMin.SidewaysRad / tilt.Sin;
        double perigeeRad = perMin.InPlaneRad - (tilt.Cos * nodeRad);
        Drift = new(perMin.Eccentricity, perMin.InclinationRad, nodeRad, perigeeRad, perMin.AnomalyRad);
    }

    public Drift Drift { get; }

    /// <summary>The inclination may come out negative, which describes the same orbit as well.</summary>
    public MeanElements WithPeriodics(in MeanElements orbit, double minutes)
    {
        var pull = _sun.PeriodicAt(minutes) + _moon.PeriodicAt(minutes);
        double inclinationRad = orbit.InclinationRad + pull.InclinationRad;
        var tilt = Phase.Of(inclinationRad);
        double nodeRad = orbit.NodeRad % Math.Tau;
        double perigeeRad = orbit.PerigeeRad + pull.InPlaneRad;

        double nodeShiftRad;
        if (inclinationRad >= LyddaneBelowRad)
        {
            nodeShiftRad = pull.SidewaysRad / tilt.Sin;
        }
        else
        {
            // The orbit's pole is moved as a vector, and the node is read from where it comes to be.
            nodeShiftRad = Math.Atan2(pull.SidewaysRad, tilt.Sin + (pull.InclinationRad * tilt.Cos));
            perigeeRad -= pull.InclinationRad * tilt.Sin * nodeRad;
        }

        return new(
            orbit.MotionRadPerMin,
            orbit.Eccentricity + pull.Eccentricity,
            inclinationRad,
            nodeRad + nodeShiftRad,
            perigeeRad - (tilt.Cos * nodeShiftRad),
            orbit.AnomalyRad + pull.AnomalyRad
        );
    }
}
