namespace Fsw.Astro.Ephemerides;

/// <summary>The seconds that really pass from an origin: those of Unix time, and the leap seconds among them.</summary>
/// <param name="Leaps">The midnight after each leap second that is near the plan, in order.</param>
public sealed record SkyClock(Instant Origin, Instant[] Leaps)
{
    public const int MaxLeaps = 16;

    public double SecondsAt(Instant time) => time.SecondsSince(Origin) + (LeapsBy(time) - LeapsBy(Origin));

    internal int LeapsBy(Instant time)
    {
        int count = 0;
        while (count < Leaps.Length && Leaps[count] <= time)
            count++;
        return count;
    }

    /// <summary>Whether a time is in the second that a Unix clock goes through twice.</summary>
    internal bool IsRepeated(Instant time) => LeapsBy(time.PlusSeconds(1)) > LeapsBy(time);

    internal string? Fault()
    {
        const long DayMicroseconds = (long)Instant.DayS * Instant.MicrosecondsPerS;
        if (Origin.UnixSeconds is < 0 or > Instant.LastUnixSecond)
            return $"the clock starts at Unix second {Origin.UnixSeconds}, expected 0 to {Instant.LastUnixSecond}";
        if (Leaps.Length > MaxLeaps)
            return $"{Leaps.Length} leap seconds, limit {MaxLeaps}";

        Instant previous = default;
        foreach (var leap in Leaps)
        {
            if (leap <= previous || leap.UnixMicroseconds % DayMicroseconds != 0)
                return $"the leap second before {leap} is out of order, or not at midnight";
            previous = leap;
        }

        return null;
    }
}
