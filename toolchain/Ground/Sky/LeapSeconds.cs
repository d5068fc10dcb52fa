using Fsw.Astro;

namespace Fsw.Ground.Sky;

/// <summary>TAI − UTC, from the IERS's Bulletin C. Before 1972 it is taken to be that year's first value.</summary>
public static class LeapSeconds
{
    private const int LeadIn1972S = 10;

    private static readonly (int Year, int Month)[] MonthsAfterALeap =
    [
        (1972, 7),
        (1973, 1),
        (1974, 1),
        (1975, 1),
        (1976, 1),
        (1977, 1),
        (1978, 1),
        (1979, 1),
        (1980, 1),
        (1981, 7),
        (1982, 7),
        (1983, 7),
        (1985, 7),
        (1988, 1),
        (1990, 1),
        (1991, 1),
        (1992, 7),
        (1993, 7),
        (1994, 7),
        (1996, 1),
        (1997, 7),
        (1999, 1),
        (2006, 1),
        (2009, 1),
        (2012, 7),
        (2015, 7),
        (2017, 1),
    ];

    /// <summary>The midnights that follow each leap second, in order.</summary>
    public static IReadOnlyList<Instant> Midnights { get; } =
    [.. MonthsAfterALeap.Select(first => Instant.From(new(first.Year, first.Month, 1, 0, 0, 0, TimeSpan.Zero)))];

    public static int AtomicLeadS(Instant utc)
    {
        int leaps = Midnights.Count;
        while (leaps > 0 && utc < Midnights[leaps - 1])
            leaps--;
        return LeadIn1972S + leaps;
    }

    /// <summary>The same at a date on TAI. It grows as a leap second begins.</summary>
    internal static int AtomicLeadAtAtomicS(Instant atomic)
    {
        int leaps = Midnights.Count;
        while (leaps > 0 && atomic < Midnights[leaps - 1].PlusSeconds(LeadIn1972S + leaps - 1))
            leaps--;
        return LeadIn1972S + leaps;
    }
}
