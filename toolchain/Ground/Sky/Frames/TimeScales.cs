using System.Diagnostics;
using Fsw.Astro;

namespace Fsw.Ground.Sky.Frames;

/// <summary>Turns a date on any <see cref="TimeScale"/> into a <see cref="Moment"/>.</summary>
public static class TimeScales
{
    private const double GpsBehindAtomicS = 19;
    private const double BeiDouBehindAtomicS = 33;

    private static readonly DateOnly UnixEpoch = new(1970, 1, 1);

    /// <param name="secondOfDay">In UTC, 86,400 and a fraction is in a leap second.</param>
    /// <param name="orientation">Only UT1 needs it. Without it, UT1 is taken to be UTC.</param>
    /// <exception cref="InvalidDataException">It is in a leap second that the day does not have.</exception>
    public static Moment ToMoment(
        TimeScale scale,
        DateOnly day,
        double secondOfDay,
        EarthOrientation? orientation = null
    )
    {
        var midnight = MidnightOf(day);
        bool isUtc = scale is TimeScale.Utc or TimeScale.Glonass;
        double dayS = isUtc ? UtcDayS(midnight) : Moment.DayS;
        if (secondOfDay > dayS)
            throw new InvalidDataException($"{day:yyyy-MM-dd} has no leap second{(isUtc ? " that is known" : "")}");

        var reading = new Moment(midnight.SinceJ2000S + secondOfDay);
        return scale switch
        {
            TimeScale.Utc or TimeScale.Glonass => Moment.FromUtc(midnight) + secondOfDay,
            TimeScale.Tai => reading + Moment.AheadOfAtomicTimeS,
            TimeScale.Tt => reading,
            TimeScale.Tdb => reading - BarycentricLeadS(reading),
            TimeScale.Gps or TimeScale.Galileo or TimeScale.Qzss or TimeScale.Navic => reading
                + (GpsBehindAtomicS + Moment.AheadOfAtomicTimeS),
            TimeScale.BeiDou => reading + (BeiDouBehindAtomicS + Moment.AheadOfAtomicTimeS),
            TimeScale.Ut1 => FromUt1(midnight, secondOfDay, orientation ?? EarthOrientation.None),
            _ => throw new UnreachableException($"no rule for the time scale {scale}"),
        };
    }

    /// <summary>TDB − TT, to 10 µs. The series is from USNO Circular 179, equation 2.6.</summary>
    public static double BarycentricLeadS(Moment time)
    {
        double t = time.JulianCenturies;
        return (0.001657 * Math.Sin((628.3076 * t) + 6.2401))
            + (0.000022 * Math.Sin((575.3385 * t) + 4.2970))
            + (0.000014 * Math.Sin((1256.6152 * t) + 6.1969))
            + (0.000005 * Math.Sin((606.9777 * t) + 4.0212))
            + (0.000005 * Math.Sin((52.9691 * t) + 0.4444))
            + (0.000002 * Math.Sin((21.3299 * t) + 5.5431))
            + (0.000010 * t * Math.Sin((628.3076 * t) + 4.2490));
    }

    internal static Instant MidnightOf(DateOnly day) =>
        Instant.FromUnixSeconds((day.DayNumber - UnixEpoch.DayNumber) * (long)Moment.DayS);

    private static double UtcDayS(Instant midnight) =>
        Moment.DayS + LeapSeconds.AtomicLeadS(midnight.PlusSeconds(Moment.DayS)) - LeapSeconds.AtomicLeadS(midnight);

    // UT1 − TT changes by under 0.1 µs in the second by which the guess may be out.
    private static Moment FromUt1(Instant midnight, double secondOfDay, EarthOrientation orientation)
    {
        var guess = Moment.FromUtc(midnight) + secondOfDay;
        return guess + (midnight.SinceJ2000S + secondOfDay - orientation.Ut1SinceJ2000S(guess));
    }
}
