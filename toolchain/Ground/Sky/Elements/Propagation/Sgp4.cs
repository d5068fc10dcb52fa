namespace Fsw.Ground.Sky.Elements.Propagation;

/// <summary>Why SGP4 has no state for a time.</summary>
internal enum Sgp4Fault
{
    None,
    Decayed,
    NoEllipse,
    TooFarFromEpoch,
}

/// <summary>
/// SGP4 with deep space, on WGS 72, in its improved mode. The method is from Hoots and Roehrich, Spacetrack Report 3
/// (1980), as revised by Vallado, Crawford, Hujsak and Kelso, AIAA 2006-6753. Several threads may ask at once.
/// </summary>
internal sealed class Sgp4
{
    private const double LeastDeepSpacePeriodMin = 225;

    // It bounds the steps that a resonance keeps.
    private const double MostMinutes = Moment.JulianCenturyS / Wgs72.MinuteS;

    // Drag may take the eccentricity a little below zero, and the orbit is then taken as all but circular.
    private const double LeastDraggedEccentricity = -0.001;
    private const double LeastEccentricity = 1e-6;

    private readonly MeanElements _atEpoch;
    private readonly double _axisRadii;
    private readonly Phase _tilt;
    private readonly Drift _drift;
    private readonly Drag _drag;
    private readonly SunAndMoon? _sunAndMoon;
    private readonly Resonance? _resonance;

    /// <param name="epochSinceJ2000S">On UTC, which stands in for UT1 and for the Sun's and the Moon's time.</param>
    public Sgp4(MeanElements kozai, double bstarPerRadius, double epochSinceJ2000S)
    {
        _atEpoch = Oblateness.FromKozai(kozai);
        _axisRadii = Wgs72.AxisRadii(_atEpoch.MotionRadPerMin);
        _tilt = Phase.Of(_atEpoch.InclinationRad);
        var ofBulge = Oblateness.DriftOf(_atEpoch);
        bool isDeepSpace = Math.Tau / _atEpoch.MotionRadPerMin >= LeastDeepSpacePeriodMin;
        _drag = new(_atEpoch, bstarPerRadius, isDeepSpace);
        _drift = ofBulge;
        if (!isDeepSpace)
            return;

        _sunAndMoon = new(_atEpoch, epochSinceJ2000S);
        _drift += _sunAndMoon.Drift;
        _resonance = Resonance.Of(_atEpoch, epochSinceJ2000S, ofBulge, _drift);
    }

    /// <param name="minutes">Since the epoch.</param>
    /// <param name="state">In TEME, if there is no fault.</param>
    public Sgp4Fault Propagate(double minutes, out StateVector state)
    {
        state = default;
        if (!(Math.Abs(minutes) <= MostMinutes))
            return Sgp4Fault.TooFarFromEpoch;

        // Past zero, the square of this factor would raise a fallen object again.
        double axisFactor = _drag.AxisFactorAt(minutes);
        if (axisFactor <= 0)
            return Sgp4Fault.Decayed;

        var orbit = MeanAt(minutes);
        if (orbit.Eccentricity < LeastDraggedEccentricity)
            return Sgp4Fault.Decayed;
        if (orbit is not { Eccentricity: < 1, MotionRadPerMin: > 0 })
            return Sgp4Fault.NoEllipse;
        orbit = orbit with { Eccentricity = Math.Max(orbit.Eccentricity, LeastEccentricity) };

        var tilt = _tilt;
        if (_sunAndMoon is not null)
        {
            orbit = _sunAndMoon.WithPeriodics(orbit, minutes);
            tilt = Phase.Of(orbit.InclinationRad);
            if (orbit.Eccentricity is < 0 or >= 1)
                return Sgp4Fault.NoEllipse;
        }

        double axisRadii = _resonance is null ? _axisRadii : Wgs72.AxisRadii(orbit.MotionRadPerMin);
        return Osculation.Find(orbit, axisRadii * axisFactor * axisFactor, tilt, out state);
    }

    private MeanElements MeanAt(double minutes)
    {
        var orbit = _drift.Carry(_atEpoch, minutes);
        orbit = orbit with { NodeRad = orbit.NodeRad + _drag.NodeShiftRad(minutes) };
        if (_resonance is not null)
            orbit = _resonance.Apply(orbit, minutes);
        return _drag.Apply(orbit, minutes);
    }
}
