using System.Text.RegularExpressions;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// The units that a table may use. A method that gives a unit's size gives null for a unit that it does not know.
/// </summary>
internal static partial class Units
{
    private const double KmPerAu = 149_597_870.7;

    public static bool IsUtc(string unit) =>
        unit.ToUpperInvariant() is "UTC" or "UTCG" or "UTCGREGORIAN" or "GMT" or "Z" || IsIso(unit);

    /// <summary>These name a way to write a date, and no zone.</summary>
    public static bool IsIso(string unit) => unit.ToUpperInvariant() is "ISO" or "ISO8601" or "ISOYMD" or "ISOYD";

    /// <summary>Whether it counts days of UTC as astronomers do.</summary>
    public static bool IsJulian(string unit) =>
        unit.ToUpperInvariant() is "JD" or "JDATE" or "MJD" or "MODJDATE" or "UTCMJD" or "UTCMODJULIAN";

    public static bool IsUnix(string unit) => unit.ToLowerInvariant() is "unix" or "unixs" or "timestamp";

    /// <summary>Whether a start or an end can be in this unit, which may be none.</summary>
    public static bool IsClock(string unit) =>
        IsUtc(unit)
        || IsUnix(unit)
        || IsJulian(unit)
        || unit.ToLowerInvariant() is "" or "serial"
        || Seconds(unit) is not null;

    public static double? Seconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "ms" or "msec" => 1e-3,
            "s" or "sec" or "secs" or "seconds" or "epsec" => 1,
            "min" or "mins" or "minutes" or "epmin" => TimeSpan.SecondsPerMinute,
            "h" or "hr" or "hrs" or "hours" or "ephr" => TimeSpan.SecondsPerHour,
            "d" or "day" or "days" or "epday" => TimeSpan.SecondsPerDay,
            _ => null,
        };

    public static double? LightSeconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "m" => 1e-3 / LightPath.SpeedKmPerS,
            "km" => 1 / LightPath.SpeedKmPerS,
            "au" => KmPerAu / LightPath.SpeedKmPerS,
            "ls" or "lights" or "lightseconds" => 1,
            _ => Seconds(unit),
        };

    public static double? Fraction(string unit) =>
        unit switch
        {
            "" => 1,
            "%" => 0.01,
            _ => null,
        };

    public static double? BitsPerS(string unit)
    {
        var match = Rate().Match(unit);
        if (!match.Success)
            return null;
        string kind = match.Groups["kind"].Value;
        string per = match.Groups["per"].Value;

        // Only letter case tells MB/s from Mb/s, so a heading that has lost its case has no such unit.
        bool needsCase = kind.Length == 1 && per is not ("ps" or "PS");
        bool hasLostCase = per.Any(char.IsUpper) || unit is ['m' or 'g', ..];
        if (needsCase && hasLostCase)
            return null;

        bool isBytes = kind.StartsWith("by", StringComparison.OrdinalIgnoreCase) || (kind == "B" && per != "PS");
        int bits = isBytes ? DataUnits.BitsPerByte : 1;
        return bits * SizeOfPrefix(match.Groups["prefix"].Value);
    }

    public static double? Bits(string unit)
    {
        var match = Volume().Match(unit);
        if (!match.Success)
            return null;
        string prefix = match.Groups["prefix"].Value;
        string kind = match.Groups["kind"].Value;

        // Only letter case tells GB from Gb, so "gb" could be either.
        if (kind == "b" && !prefix.Any(char.IsUpper))
            return null;

        bool isBytes = kind == "B" || kind.StartsWith("by", StringComparison.OrdinalIgnoreCase);
        int bits = isBytes ? DataUnits.BitsPerByte : 1;
        return bits * SizeOfPrefix(prefix);
    }

    private static double SizeOfPrefix(string prefix) =>
        prefix.ToLowerInvariant() switch
        {
            "k" => 1e3,
            "m" => 1e6,
            "g" => 1e9,
            "t" => 1e12,
            "ki" => 1L << 10,
            "mi" => 1L << 20,
            "gi" => 1L << 30,
            "ti" => 1L << 40,
            _ => 1,
        };

    [GeneratedRegex(
        "^(?<prefix>[kmg]?)(?<kind>bits?|bytes?|b)(?<per>ps|(/|per|)(s|sec|second))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Rate();

    [GeneratedRegex("^(?<prefix>([kmgt]i?)?)(?<kind>bits?|bytes?|b)$", RegexOptions.IgnoreCase)]
    private static partial Regex Volume();
}
