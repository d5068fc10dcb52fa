using System.Text.RegularExpressions;
using Fsw.Astro.Ephemerides;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>The units that a table may use. Each method gives one unit's size, or null for a unit that it does not know.</summary>
internal static partial class Units
{
    public static double? Seconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "ms" or "msec" => 1e-3,
            "s" or "sec" or "secs" or "seconds" or "epsec" => 1,
            "min" or "mins" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            _ => null,
        };

    public static double? LightSeconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "m" => 1e-3 / LightPath.SpeedKmPerS,
            "km" => 1 / LightPath.SpeedKmPerS,
            "au" => 149_597_870.7 / LightPath.SpeedKmPerS,
            "ls" or "lights" or "lightseconds" => 1,
            _ => Seconds(unit),
        };

    /// <summary>Only letter case tells MB/s from Mb/s, so a heading that has lost its case has no such unit.</summary>
    public static double? BitsPerS(string unit)
    {
        var match = Rate().Match(unit);
        if (!match.Success)
            return null;
        string kind = match.Groups["kind"].Value,
            per = match.Groups["per"].Value;
        if (kind.Length == 1 && per is not ("ps" or "PS") && (per.Any(char.IsUpper) || unit is ['m' or 'g', ..]))
            return null;
        bool isBytes = kind.StartsWith("by", StringComparison.OrdinalIgnoreCase) || (kind == "B" && per != "PS");
        return (isBytes ? 8 : 1)
            * match.Groups["prefix"].Value.ToLowerInvariant() switch
            {
                "k" => 1e3,
                "m" => 1e6,
                "g" => 1e9,
                _ => 1,
            };
    }

    [GeneratedRegex(
        "^(?<prefix>[kmg]?)(?<kind>bits?|bytes?|b)(?<per>ps|(/|per|)(s|sec|second))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Rate();
}
