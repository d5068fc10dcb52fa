using System.Globalization;
using System.Security;
using System.Text.RegularExpressions;

namespace Fsw.Ground.ContactPlans.Zones;

/// <summary>Finds the time zones that a heading, a cell or a title names.</summary>
internal static partial class ZoneNames
{
    private const int MaxOffsetHours = 14;

    // Every row of a title is tried as a header, and a longer cell is no heading.
    private const int MaxHeadingLetters = 80;

    private const string OffsetPattern = """
        (?:(?:UTC|GMT|UT)\s?)?(?<sign>[-+−–])\s?(?<hours>[0-9]{1,2})
        (?::?(?<minutes>[0-5][0-9])|[.,](?<half>5))?(?:\s?h)?
        """;

    private const string RegionPattern = """
        (?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US)
        (?:/[A-Za-z][A-Za-z0-9_+-]*){1,2}
        """;

    // Names that leave the offset open, if only because they do not say whether it is summer.
    private const string VaguePattern = """
        (?:local(?:\s+(?:standard|solar))?
          | (?:pacific|mountain|central|eastern|western|atlantic|alaska|hawaii|beijing|moscow)(?:\s+european)?
            (?:\s+(?:standard|daylight|summer))?
          | [a-z]+\s+(?:standard|daylight(?:\s+savings?)?|summer)(?=\s+time|$))
        """;

    // Null where several zones share the letters, as China, Cuba and Chicago do CST.
    private static readonly (string Names, double? Hours)[] Abbreviations =
    [
        ("UTC UTCG GMT UT Z ZULU WET", 0),
        ("HST", -10),
        ("AKST", -9),
        ("AKDT PST", -8),
        ("PDT MST", -7),
        ("MDT", -6),
        ("EST", -5),
        ("EDT CLT", -4),
        ("ART BRT CLST", -3),
        ("CET MEZ WEST", 1),
        ("CEST MESZ EET SAST", 2),
        ("EEST MSK", 3),
        ("AWST HKT SGT", 8),
        ("JST KST", 9),
        ("ACST", 9.5),
        ("AEST", 10),
        ("ACDT", 10.5),
        ("AEDT", 11),
        ("NZST", 12),
        ("NZDT", 13),
        ("CST CDT IST BST AST ADT NST NDT GST PT MT CT ET LT LST LCLG LCLJ", null),
    ];

    private static readonly Dictionary<string, double?> HoursOfAbbreviations = Abbreviations
        .SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Hours)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    // These are also words, or the names of spacecraft and places.
    private static readonly HashSet<string> LookAlikes = new(
        "Z UT WET WEST EST ART HST AST IST GST NST ADT NDT PT MT CT ET LT LST".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>The zone that a whole text names, or null.</summary>
    public static ClockZone? Named(string text)
    {
        string name = text.Trim();
        if (HoursOfAbbreviations.TryGetValue(name, out double? hours))
            return new(name, hours is null ? null : TimeSpan.FromHours(hours.Value));
        if (Offset().Match(name) is { Success: true } offset)
            return new(name, OffsetOf(offset));
        if (Region().IsMatch(name))
            return new(name, region: FindRegion(name));
        return Vague().IsMatch(name) ? new(name) : null;
    }

    /// <summary>A heading without the zone that it names. It stays whole if it names none, or only UTC.</summary>
    public static (string Bare, ClockZone? Zone) SplitHeading(string heading)
    {
        if (heading.Length > MaxHeadingLetters)
            return (heading, null);

        List<ClockZone> zones = [];
        string rest = Candidate().Replace(heading, Take);
        bool namesOnlyUtc = zones.All(zone => zone.IsUtc && zone.Name.All(char.IsLetter));
        if (namesOnlyUtc)
            return (heading, null);
        return (EmptyBrackets().Replace(rest, " ").Trim(' ', '_', ','), ClockZone.Agreed(zones));

        string Take(Match candidate)
        {
            // "Est. start" is an estimate, and "AOS est" may be one.
            bool isLookAlike = LookAlikes.Contains(candidate.Value);
            if ((isLookAlike && candidate.Index == 0) || Named(candidate.Value) is not { } zone)
                return candidate.Value;
            bool isInDoubt = isLookAlike && !zone.IsUtc && candidate.Value.Any(char.IsLower);
            zones.Add(isInDoubt ? new(zone.Name) : zone);
            return "";
        }
    }

    /// <summary>A cell such as "2027-04-02 10:00 PDT" without its zone. Any other stays whole.</summary>
    public static (string Bare, ClockZone? Zone) SplitCell(string cell)
    {
        bool mayEndInName = cell is [.., not 'Z' and var last] && (char.IsLetter(last) || last == ')');
        if (!mayEndInName)
            return (cell, null);
        var match = ZonedCell().Match(cell);
        if (!match.Success)
            return (cell, null);
        string name = match.Groups["zone"].Value;
        var zone = Named(name) ?? (Unlisted().IsMatch(name) ? new ClockZone(name) : null);
        return zone is null ? (cell, null) : (match.Groups["clock"].Value, zone);
    }

    /// <summary>The zones that a title or a remark names. One that may be of another time is not known.</summary>
    public static List<ClockZone> InProse(string line)
    {
        string text = OrbitTime().Replace(OtherZone().Replace(line, ""), "");
        bool isAboutTime = TimeWord().IsMatch(text);
        List<ClockZone> zones = [];
        foreach (Match candidate in Candidate().Matches(text))
        {
            if (InProse(candidate, text, isAboutTime) is { } zone)
                zones.Add(zone);
        }

        if (zones.Count == 0 && ZoneLabel().Match(text) is { Success: true } label)
            zones.Add(Named(label.Groups["name"].Value) ?? new(label.Groups["name"].Value));
        return zones;
    }

    private static ClockZone? InProse(Match candidate, string text, bool isAboutTime)
    {
        var before = text.AsSpan(0, candidate.Index);
        var after = text.AsSpan(candidate.Index + candidate.Length);
        if (Named(candidate.Value) is not { } zone)
        {
            bool isUnlisted = Unlisted().IsMatch(text.AsSpan(candidate.Index)) && EndsWithTimesAre().IsMatch(before);
            return isUnlisted ? new(candidate.Value) : null;
        }

        bool isInBrackets = before is [.., '(' or '['] && after is [')' or ']', ..];

        if (candidate.Groups["vague"].Success)
            return StartsWithTime().IsMatch(after) || EndsWithTimesAre().IsMatch(before) || isInBrackets ? zone : null;
        bool isAbbreviation = HoursOfAbbreviations.ContainsKey(candidate.Value);
        if (isAbbreviation && candidate.Value.Any(char.IsLower) && !EndsWithTimesAre().IsMatch(before))
            return null;

        // The zone of one moment, such as that of printing, need not be the table's.
        if (EndsWithClock().IsMatch(before))
            return zone.IsUtc || candidate.Groups["bare"].Success ? null : new(zone.Name);
        if (candidate.Groups["bare"].Success)
            return isAboutTime || isInBrackets ? zone : null;
        if (!LookAlikes.Contains(candidate.Value) || EndsWithTimesAre().IsMatch(before))
            return zone;
        return isAboutTime && isInBrackets && !zone.IsUtc ? new(zone.Name) : null;
    }

    private static TimeSpan? OffsetOf(Match match)
    {
        int hours = int.Parse(match.Groups["hours"].ValueSpan, CultureInfo.InvariantCulture);
        var minutes = match.Groups["minutes"];
        var offset = TimeSpan.FromHours(match.Groups["half"].Success ? hours + 0.5 : hours);
        if (minutes.Success)
            offset += TimeSpan.FromMinutes(int.Parse(minutes.ValueSpan, CultureInfo.InvariantCulture));
        if (offset.TotalHours > MaxOffsetHours)
            return null;
        return match.Groups["sign"].Value == "+" ? offset : -offset;
    }

    /// <summary>Null if this machine's zone database lacks it.</summary>
    private static TimeZoneInfo? FindRegion(string name)
    {
        try
        {
            return TimeZoneInfo.FindSystemTimeZoneById(name);
        }
        catch (Exception error)
            when (error is TimeZoneNotFoundException or InvalidTimeZoneException or SecurityException)
        {
            return null;
        }
    }

    [GeneratedRegex($"^{OffsetPattern}$", RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Offset();

    [GeneratedRegex($"^{RegionPattern}$", RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Region();

    [GeneratedRegex($@"^{VaguePattern}(?:\s+time)?$", RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Vague();

    // In "UTC - 7 days of passes" the dash is no minus.
    [GeneratedRegex(
        $"""
            (?<![A-Za-z0-9])
            (?: (?=UT|GMT)(?!\w+\s[-–]\s[0-9]+[\s-]+[A-GI-Z]){OffsetPattern}(?![0-9]|[-/.][0-9])
              | (?<bare>[-+−][0-9][0-9]:[0-9][0-9]|(?<=[(\[])[-+−][0-9][0-9][0-5][0-9])(?![0-9:])
              | (?-i:{RegionPattern})
              | (?<vague>{VaguePattern})
              | [A-Z]+ )
            (?![A-Za-z])
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Candidate();

    [GeneratedRegex(@"[(\[][\s,;/=]*(time)?[\s,;/=]*[)\]]", RegexOptions.IgnoreCase)]
    private static partial Regex EmptyBrackets();

    [GeneratedRegex(
        @"^(?<clock>.*[0-9]:[0-9][0-9]([.,][0-9]+)?(\s*[AP]\.?M\.?)?)\s*\(?(?<zone>[A-Z][^()]{0,40})\)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ZonedCell();

    // What has the look of a zone or of another time scale: "NPT", "TAI" or "Tokyo time".
    [GeneratedRegex(@"^(([A-Z]{2,4}T|TAI|GPS|TDB|TT)\b|(?!Universal|Unix)([A-Z][a-z]+|station|site) [Tt]ime\b)")]
    private static partial Regex Unlisted();

    // The "local time of the ascending node" describes an orbit, and no clock.
    [GeneratedRegex(@"\blocal (solar )?time (of|at) (the )?(a|de)scending", RegexOptions.IgnoreCase)]
    private static partial Regex OrbitTime();

    // What names a zone only to set it apart, as in "not local time" and "UTC offset".
    [GeneratedRegex(
        @"\bnot\s+(in\s+)?[^\s,;)]+(\s+time)?|\b(UTC|GMT)(?=[\s_-]offset)|(?<=offset (from|to) )(UTC|GMT)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherZone();

    [GeneratedRegex(@"\b(times?|(time)?zone|tz|offset|clock)\b", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();

    [GeneratedRegex(@"\b(time[\s_-]?zone|tz)\s?[:=]\s*(?<name>[^\s,;]+)", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneLabel();

    [GeneratedRegex(@"^[\s_-]?(times?|clock)\b", RegexOptions.IgnoreCase)]
    private static partial Regex StartsWithTime();

    [GeneratedRegex(
        @"\b(times?|(time)?zone|tz)(\s+(are|is|in|all|given|shown|listed|station|site))*[\s:=]+$",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft
    )]
    private static partial Regex EndsWithTimesAre();

    [GeneratedRegex(
        @"[0-9]:[0-9][0-9](\.[0-9]+)?\s?([AP]M)?\s?\(?$",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft
    )]
    private static partial Regex EndsWithClock();
}
