namespace Fsw.Ground.Sky.Frames;

/// <summary>How far the Earth has turned. Each time is in seconds since 2000-01-01T12:00:00 UT1.</summary>
internal static class EarthSpin
{
    public const double RadPerS = Math.Tau * (1 + ExtraTurnsPerDay) / Moment.DayS;

    private const double TurnsAtJ2000 = 0.7790572732640;
    private const double ExtraTurnsPerDay = 0.00273781191135448;

    /// <summary>The Earth rotation angle of IAU 2000, from 0 to 2π.</summary>
    public static double RotationAngleRad(double ut1S)
    {
        double days = ut1S / Moment.DayS;
        double turns = days - Math.Floor(days) + TurnsAtJ2000 + (ExtraTurnsPerDay * days);
        return Math.Tau * (turns - Math.Floor(turns));
    }

    /// <summary>The Greenwich mean sidereal time of 1982, which defines TEME. It is not cut to one turn.</summary>
    public static double MeanSiderealRad(double ut1S) => RotationAngleRad(ut1S) + MeanSiderealLeadRad(ut1S);

    /// <summary>That sidereal time less the rotation angle. Each has one turn a day, which cancels.</summary>
    public static double MeanSiderealLeadRad(double ut1S)
    {
        double centuries = ut1S / Moment.JulianCenturyS;
        double siderealS = Angles.Polynomial(centuries, 67_310.54841, 8_640_184.812866, 0.093104, -6.2e-6);
        double rotationTurns = TurnsAtJ2000 + (ExtraTurnsPerDay * ut1S / Moment.DayS);
        return Math.Tau * ((siderealS / Moment.DayS) - rotationTurns);
    }
}
