using Fsw.Astro;

namespace Fsw.Ground.Sky;

/// <summary>
/// A moment on Terrestrial Time, which has no leap seconds, so that differences are true. It is good to about 0.1 µs.
/// </summary>
/// <param name="SinceJ2000S">Seconds since 2000-01-01T12:00:00 TT.</param>
public readonly record struct Moment(double SinceJ2000S)
{
    public const double DayS = 86_400;
    public const double JulianCenturyS = 36_525 * DayS;

    /// <summary>TT − TAI, by definition.</summary>
    public const double AheadOfAtomicTimeS = 32.184;

    private static readonly Instant NoonOfJ2000 = Instant.FromUnixSeconds(946_728_000);

    public double JulianCenturies => SinceJ2000S / JulianCenturyS;

    public static Moment operator +(Moment moment, double seconds) => new(moment.SinceJ2000S + seconds);

    public static Moment operator -(Moment moment, double seconds) => new(moment.SinceJ2000S - seconds);

    public static double operator -(Moment later, Moment earlier) => later.SinceJ2000S - earlier.SinceJ2000S;

    public static bool operator <(Moment a, Moment b) => a.SinceJ2000S < b.SinceJ2000S;

    public static bool operator >(Moment a, Moment b) => b < a;

    public static bool operator <=(Moment a, Moment b) => a.SinceJ2000S <= b.SinceJ2000S;

    public static bool operator >=(Moment a, Moment b) => b <= a;

    /// <summary>A leap second has no <see cref="Instant"/>. It is one second after 23:59:59.</summary>
    public static Moment FromUtc(Instant utc) =>
        new(utc.SinceJ2000S + LeapSeconds.AtomicLeadS(utc) + AheadOfAtomicTimeS);

    /// <summary>A leap second reads as the second before it once more, as a Unix clock has it.</summary>
    public Instant ToUtc()
    {
        var atomic = ToAtomic();
        return atomic.PlusSeconds(-LeapSeconds.AtomicLeadAtAtomicS(atomic));
    }

    public override string ToString() => ToUtc().ToString();

    /// <summary>What a clock on TAI reads.</summary>
    internal Instant ToAtomic() => NoonOfJ2000.PlusSeconds(SinceJ2000S - AheadOfAtomicTimeS);
}
