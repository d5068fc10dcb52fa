using Fsw.Astro;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads a TOML key that gives a time in a plan, in whole seconds or as a date.</summary>
internal static class TimeKey
{
    /// <param name="minS">With <paramref name="maxS"/>, the range of a time that is in seconds.</param>
    public static PlanTime Read(TomlSection table, string key, long minS, long maxS)
    {
        if (table.TimeOrNull(key) is { } date)
            return new(Seconds: 0, date);
        if (table.TextOrNull(key) is { } text && PlanTime.Parse(text) is null)
        {
            string expected = $"a whole number from {minS} to {maxS}, or {UtcText.Expected}";
            throw table.Error(key, $"{key} is {Spelling.Quote(text)}, expected {expected}");
        }

        return new(table.Whole(key, minS, maxS));
    }

    /// <summary>In a plan whose start is settled. A date is rounded to a second, and held to the range too.</summary>
    public static int ReadSeconds(TomlSection table, string key, Instant? epoch, int minS, int maxS)
    {
        var time = Read(table, key, minS, maxS);
        double seconds = Math.Round(time.SecondsFrom(epoch) ?? throw table.Error(key, PlanTime.LacksStart(key)));
        if (seconds >= minS && seconds <= maxS)
            return (int)seconds;
        throw table.Error(key, $"{key} is {time}, expected {epoch?.PlusSeconds(minS)} to {epoch?.PlusSeconds(maxS)}");
    }
}
