namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>
/// What the air does to an orbit, where its density falls as the fourth power of the height above a floor. The letters
/// ξ, η, C₁ to C₅ and D₂ to D₄ are those of Spacetrack Report 3.
/// </summary>
internal sealed class Drag
{
    private const double ReferenceHeightKm = 120;
    private const double UsualFloorKm = 78;
    private const double LowestFloorKm = 20;

    // Below this perigee, and in deep space, the method drops its higher terms.
    private const double LeastFullPerigeeKm = 220;

    // Below this, the terms that divide by the eccentricity are dropped.
    private const double NearlyCircular = 1e-4;

    private readonly bool _isFull;
    private readonly double _eta;
    private readonly double _nodeRadPerMin2;
    private readonly double _eccentricityPerMin;

    // By power of the time, from the first.
    private readonly (double C1, double D2, double D3, double D4) _shrinking;

    // By power of the time, from the second.
    private readonly (double T2, double T3, double T4, double T5) _advanceRad;

    // The higher terms, which depend on where in its orbit the object is.
    private readonly double _perigeeRadPerMin;
    private readonly double _anomalyRadPerCube;
    private readonly double _cubeAtEpoch;
    private readonly double _eccentricityPerSine;
    private readonly double _sineAtEpoch;

    public Drag(MeanElements orbit, double bstarPerRadius, bool isDeepSpace)
    {
        double e = orbit.Eccentricity;
        double motion = orbit.MotionRadPerMin;
        double axis = Wgs72.AxisRadii(motion);
        double perigeeKm = ((axis * (1 - e)) - 1) * Wgs72.RadiusKm;
        double floorKm = Math.Clamp(perigeeKm - UsualFloorKm, LowestFloorKm, UsualFloorKm);
        double floor = 1 + (floorKm / Wgs72.RadiusKm);
        _isFull = !isDeepSpace && perigeeKm >= LeastFullPerigeeKm;

        double xi = 1 / (axis - floor);
        _eta = axis * e * xi;
        double eta2 = _eta * _eta;
        double eEta = e * _eta;
        double psi2 = Math.Abs(1 - eta2);
        double beta2 = 1 - (e * e);
        double meanDrag = bstarPerRadius * Math.Pow((ReferenceHeightKm - floorKm) / Wgs72.RadiusKm * xi, 4);
        double peakDrag = meanDrag / Math.Pow(psi2, 3.5);
        var tilt = Phase.Of(orbit.InclinationRad);
        double zonal = (3 * tilt.Cos * tilt.Cos) - 1;
        double bulge = Wgs72.J2 * xi / psi2;

        double ofSphere = axis * (1 + (1.5 * eta2) + (eEta * (4 + eta2)));
        double ofBulge = 0.375 * bulge * zonal * (8 + (3 * eta2 * (8 + eta2)));
        double c1 = peakDrag * motion * (ofSphere + ofBulge);
        _shrinking = _isFull ? FullShrinking(c1, axis, xi, floor) : (c1, 0, 0, 0);
        _advanceRad = AdvanceRad(motion);
        _nodeRadPerMin2 = 3.5 * beta2 * Oblateness.FirstOrderNodeRadPerMin(orbit) * c1;

        // B* C₄ and B* C₅, by which the orbit grows rounder.
        double rounding = 2 * peakDrag * axis * beta2;
        double bySphere = (_eta * (2 + (0.5 * eta2))) + (e * (0.5 + (2 * eta2)));
        double byZone = -3 * zonal * (1 - (2 * eEta) + (eta2 * (1.5 - (0.5 * eEta))));
        double byPerigee =
            0.75 * tilt.Sin * tilt.Sin * ((2 * eta2) - (eEta * (1 + eta2))) * Math.Cos(2 * orbit.PerigeeRad);
        _eccentricityPerMin = rounding * motion * (bySphere - (bulge / axis * (byZone + byPerigee)));
        _eccentricityPerSine = rounding * (1 + (2.75 * (eta2 + eEta)) + (eEta * eta2));

        _sineAtEpoch = Math.Sin(orbit.AnomalyRad);
        _cubeAtEpoch = CubeAt(Math.Cos(orbit.AnomalyRad));
        if (e <= NearlyCircular)
            return;
        double c3 = -2 * meanDrag * xi * Wgs72.J3 / Wgs72.J2 * motion * tilt.Sin / e;
        _perigeeRadPerMin = c3 * Math.Cos(orbit.PerigeeRad);
        _anomalyRadPerCube = -2.0 / 3 * meanDrag / eEta;
    }

    /// <summary>The square root of the share of the semi-major axis that is left.</summary>
    public double AxisFactorAt(double minutes)
    {
        var (c1, d2, d3, d4) = _shrinking;
        return 1 - (minutes * (c1 + (minutes * (d2 + (minutes * (d3 + (minutes * d4)))))));
    }

    public double NodeShiftRad(double minutes) => _nodeRadPerMin2 * minutes * minutes;

    /// <summary>Changes the eccentricity, the perigee and the anomaly.</summary>
    public MeanElements Apply(in MeanElements orbit, double minutes)
    {
        double eccentricityLost = _eccentricityPerMin * minutes;
        double perigeeLagRad = 0;
        if (_isFull)
        {
            var anomaly = Phase.Of(orbit.AnomalyRad);
            perigeeLagRad = (_perigeeRadPerMin * minutes) + (_anomalyRadPerCube * (CubeAt(anomaly.Cos) - _cubeAtEpoch));
            eccentricityLost += _eccentricityPerSine * (anomaly.Plus(perigeeLagRad).Sin - _sineAtEpoch);
        }

        var (t2, t3, t4, t5) = _advanceRad;
        double advanceRad = minutes * minutes * (t2 + (minutes * (t3 + (minutes * (t4 + (minutes * t5))))));
        return orbit with
        {
            Eccentricity = orbit.Eccentricity - eccentricityLost,
            PerigeeRad = orbit.PerigeeRad - perigeeLagRad,
            AnomalyRad = orbit.AnomalyRad + perigeeLagRad + advanceRad,
        };
    }

    private static (double, double, double, double) FullShrinking(double c1, double axis, double xi, double floor)
    {
        double d2 = 4 * axis * xi * c1 * c1;
        double d3 = d2 * xi * c1 * ((17 * axis) + floor) / 3;
        double d4 = d2 * axis * xi * xi * c1 * c1 * ((221 * axis) + (31 * floor)) / 6;
        return (c1, d2, d3, d4);
    }

    // A shrinking orbit gains on its first mean motion.
    private (double, double, double, double) AdvanceRad(double radPerMin)
    {
        var (c1, d2, d3, d4) = _shrinking;
        double t2 = 1.5 * c1;
        if (!_isFull)
            return (radPerMin * t2, 0, 0, 0);

        double t3 = d2 + (2 * c1 * c1);
        double t4 = ((3 * d3) + (12 * c1 * d2) + (10 * c1 * c1 * c1)) / 4;
        double t5 = ((3 * d4) + (12 * c1 * d3) + (6 * d2 * d2) + (15 * c1 * c1 * ((2 * d2) + (c1 * c1)))) / 5;
        return (radPerMin * t2, radPerMin * t3, radPerMin * t4, radPerMin * t5);
    }

    /// <summary>(1 + η cos M)³</summary>
    private double CubeAt(double cosAnomaly)
    {
        double root = 1 + (_eta * cosAnomaly);
        return root * root * root;
    }
}
