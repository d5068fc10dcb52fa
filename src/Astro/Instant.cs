using System.Globalization;

namespace Fsw.Astro;

/// <summary>A moment in UTC, counted as Unix time counts it: without leap seconds.</summary>
public readonly record struct Instant(long UnixMicroseconds) : IComparable<Instant>
{
    /// <summary>The last second of the year 9999, beyond which a moment cannot be written as a date.</summary>
    public const long LastUnixSecond = 253_402_300_799;

    internal const long MicrosecondsPerS = 1_000_000;
    internal const double DayS = 86_400;
    internal const double JulianCenturyS = 36_525 * DayS;

    private const long J2000UnixMicroseconds = 946_728_000_000_000;

    public long UnixSeconds => UnixMicroseconds / MicrosecondsPerS;

    /// <summary>Seconds since 2000-01-01T12:00:00Z.</summary>
    public double SinceJ2000S => (UnixMicroseconds - J2000UnixMicroseconds) / (double)MicrosecondsPerS;

    public static bool operator <(Instant a, Instant b) => a.UnixMicroseconds < b.UnixMicroseconds;

    public static bool operator >(Instant a, Instant b) => b < a;

    public static bool operator <=(Instant a, Instant b) => !(b < a);

    public static bool operator >=(Instant a, Instant b) => !(a < b);

    public static Instant FromUnixSeconds(long seconds) => new(seconds * MicrosecondsPerS);

    public static Instant From(DateTimeOffset time) =>
        new((time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);

    public static Instant Earlier(Instant a, Instant b) => a < b ? a : b;

    public static Instant Later(Instant a, Instant b) => a < b ? b : a;

    public Instant PlusSeconds(double seconds) => new(UnixMicroseconds + (long)Math.Round(seconds * MicrosecondsPerS));

    public double SecondsSince(Instant earlier) =>
        (UnixMicroseconds - earlier.UnixMicroseconds) / (double)MicrosecondsPerS;

    public int CompareTo(Instant other) => UnixMicroseconds.CompareTo(other.UnixMicroseconds);

    /// <summary>ISO 8601, to the second.</summary>
    public override string ToString()
    {
        long seconds = Math.Clamp(UnixSeconds, 0, LastUnixSecond);
        var time = DateTimeOffset.FromUnixTimeSeconds(seconds);
        return time.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
    }
}
