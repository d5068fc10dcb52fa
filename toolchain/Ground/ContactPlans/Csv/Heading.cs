using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Zones;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>What a column holds, told from its heading, such as "Start Time (UTCG)" or "rate_mbps".</summary>
/// <param name="Unit">The rest of the heading, as it was spelt.</param>
internal sealed partial record Heading(int Column, string Text, Quantity Quantity, string Unit)
{
    private static readonly (Quantity Quantity, string Names)[] Vocabulary =
    [
        (Quantity.From, "from|tx|source|src|sender|transmitter|origin"),
        (Quantity.To, "to|rx|dest|dst|destination|receiver|target"),
        (Quantity.Start, "start|begin|aos|rise|open"),
        (Quantity.End, "end|stop|los|set|close|finish"),
        (Quantity.Duration, "duration|dur|length"),
        (Quantity.Rate, "rate|bitrate|datarate|bandwidth|throughput"),
        (Quantity.Range, "range|distance|owlt|light|lighttime|delay"),
        (Quantity.Confidence, "confidence|probability"),
    ];

    // What a table of takes calls a take, and its volume.
    private static readonly string[] TakeWords = ["take", "image", "imaging", "acquisition", "observation"];
    private static readonly string[] VolumeWords = ["volume", "vol", "size", "amount"];

    // Words that change nothing in a heading's meaning.
    private static readonly string[] Fillers =
    [
        "node",
        "id",
        "number",
        "name",
        "object",
        "eid",
        "time",
        "date",
        "datetime",
        "contact",
        "window",
        "access",
        "pass",
        "data",
        "link",
        "one",
        "way",
        "slant",
        "mean",
        "in",
    ];

    /// <summary>
    /// Whether the heading itself names no unit, so that a row of units may. A light time is otherwise in seconds.
    /// </summary>
    public bool LacksUnit { get; private init; }

    /// <summary>The time zone that it names, other than by a unit such as UTCG.</summary>
    public ClockZone? Zone { get; init; }

    /// <summary>Whether it has the date of a time whose time of day may have a column of its own.</summary>
    public bool IsDate =>
        Text.Contains("date", StringComparison.OrdinalIgnoreCase)
        && !Text.Contains("time", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads a heading of any kind of table, with its zone. Null for a column of no use there.</summary>
    public static Heading? Read(int column, string text, TableKind kind)
    {
        var (rest, zone) = ZoneNames.SplitHeading(text);
        var unzoned = zone is null ? null : ReadPlain(rest);
        if (unzoned is not null && unzoned.Quantity.IsTime() && Units.IsClock(unzoned.Unit))
            return unzoned with { Zone = zone };

        // Nothing parts the zone from the rest in "startLocal".
        var heading = ReadPlain(text);
        if (heading is null || !heading.Quantity.IsTime() || Units.IsClock(heading.Unit))
            return heading;
        return ZoneNames.Named(heading.Unit) is { } joined ? heading with { Unit = "", Zone = joined } : heading;

        Heading? ReadPlain(string plain) =>
            kind switch
            {
                { IsTakes: true } => ReadOfTakes(column, plain),
                { IsForecast: true } => ReadOfForecast(column, plain),
                _ => Read(column, plain),
            };
    }

    /// <summary>Null for a column that says nothing of the contact.</summary>
    private static Heading? Read(int column, string text)
    {
        if (MeaningfulWords(text) is not [var name, .. var unitWords])
            return null;
        if (QuantityCalled(name) is not { } quantity)
            return null;
        string unit = string.Concat(unitWords);
        bool lacksUnit = unit.Length == 0;

        // "From time" and "To date" are times, and "Tx terminal" is no node.
        if (quantity.IsNode() && TimeWord().IsMatch(text))
            quantity = quantity == Quantity.From ? Quantity.Start : Quantity.End;
        if (quantity.IsNode() && (!lacksUnit || OrbitCount().IsMatch(text)))
            return null;

        bool isLightTime = quantity == Quantity.Range && name.ToLowerInvariant() is not ("range" or "distance");
        if (isLightTime && lacksUnit)
            unit = "s";
        return new(column, text, quantity, unit) { LacksUnit = lacksUnit };
    }

    /// <summary>
    /// The same for a table of takes, in which a unit alone, such as "gbit", names a volume or a rate.
    /// </summary>
    private static Heading? ReadOfTakes(int column, string text)
    {
        if (Spacecraft().IsMatch(text))
            return new(column, text, Quantity.From, Unit: "");
        if (TimeAlone().Match(text) is { Success: true } time)
            return new(column, text, Quantity.Start, time.Groups["unit"].Value);

        string[] words =
        [
            .. SplitWords(text).Where(word => !TakeWords.Contains(word, StringComparer.OrdinalIgnoreCase)),
        ];
        string[] meaningful = MeaningfulWords(string.Join(' ', words));
        if (meaningful is [var name, .. var unitWords] && VolumeWords.Contains(name, StringComparer.OrdinalIgnoreCase))
            return new(column, text, Quantity.Volume, string.Concat(unitWords)) { LacksUnit = unitWords.Length == 0 };

        string unit = string.Concat(meaningful);
        if (Units.Bits(unit.ToUpperInvariant()) is not null)
            return new(column, text, Quantity.Volume, unit);
        if (Units.BitsPerS(unit) is not null)
            return new(column, text, Quantity.Rate, unit);

        // A take's target and its range are nothing to the scheduler.
        var heading = Read(column, string.Join(' ', words));
        bool isOfTakes = heading?.Quantity is not (null or Quantity.To or Quantity.Range or Quantity.Confidence);
        return isOfTakes ? heading! with { Text = text } : null;
    }

    /// <summary>The same for a forecast.</summary>
    private static Heading? ReadOfForecast(int column, string text)
    {
        if (Station().IsMatch(text))
            return new(column, text, Quantity.From, Unit: "");
        if (TimeAlone().Match(text) is { Success: true } time)
            return new(column, text, Quantity.Start, time.Groups["unit"].Value);
        if (Weather().Match(text) is { Success: true } weather)
        {
            var quantity = weather.Groups["cloud"].Success ? Quantity.Cloud : Quantity.Confidence;
            bool isPercent = weather.Groups["percent"].Success;
            return new(column, text, quantity, isPercent ? "%" : "") { LacksUnit = !isPercent };
        }

        // With one node to a row, "from" and "to" are its times.
        var heading = Read(column, text);
        return heading?.Quantity switch
        {
            Quantity.From => heading with { Quantity = Quantity.Start },
            Quantity.To => heading with { Quantity = Quantity.End },
            Quantity.Rate or Quantity.Range => null,
            _ => heading,
        };
    }

    /// <summary>The word that names the quantity, and then those of its unit.</summary>
    private static string[] MeaningfulWords(string text)
    {
        string[] words = [.. SplitWords(text).Where(word => !Fillers.Contains(word, StringComparer.OrdinalIgnoreCase))];
        if (words.Length < 2)
            return words;

        // "Tx rate" is a rate, and no sender.
        bool isQualified = words[0].ToLowerInvariant() is "bit" or "tx" or "transmit";
        bool isRate = words[1].Equals("rate", StringComparison.OrdinalIgnoreCase);
        return isQualified && isRate ? words[1..] : words;
    }

    private static IEnumerable<string> SplitWords(string text)
    {
        string[] words = [.. Word().Matches(text).Select(word => word.Value)];
        if (words.Length != 1)
            return words;
        var runTogether = RunTogether().Match(words[0]);
        if (!runTogether.Success)
            return words;
        var parts = runTogether.Groups.Values.Skip(1).Select(part => part.Value);
        return parts.Where(part => part.Length > 0);
    }

    private static Quantity? QuantityCalled(string name)
    {
        foreach (var (quantity, names) in Vocabulary)
        {
            if (names.Split('|').Contains(name, StringComparer.OrdinalIgnoreCase))
                return quantity;
        }

        return null;
    }

    // Words part at anything but a letter, a digit and a unit's signs, and where camelCase turns.
    // MB/s, kB/s and JDate stay whole.
    [GeneratedRegex(@"JDate|[kKMG][bB](?:/s|ps|it|yte)[a-z/]*|[A-Z]?[a-z0-9/%+]+|[A-Z0-9/%+]+(?:/s)?(?![a-z])")]
    private static partial Regex Word();

    // Such as "starttimeutc", which has nothing to part it at.
    [GeneratedRegex(
        "^(from|to|source|dest|start|end|stop|rate)(node|time|id|)(utc|s|[kmg]?bps|bitspersec|)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RunTogether();

    [GeneratedRegex(@"^(node|sat|satellite|spacecraft|imager)[\s_-]*(id|name|number)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Spacecraft();

    [GeneratedRegex(@"^(node|site|station)[\s_-]*(id|name|number)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Station();

    [GeneratedRegex(
        @"^(clear([\s_-]*sky)?|(?<cloud>clouds?([\s_-]*cover)?))[\s_(\[]*(?<percent>%|percent|pct)?[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Weather();

    [GeneratedRegex(@"^(at|time|datetime)([\s_(\[]+(?<unit>utcg?|s)[)\]]?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeAlone();

    // STK's "From Pass" and "To Pass" count each object's orbits.
    [GeneratedRegex(@"^(from|to)[\s_]*pass\b", RegexOptions.IgnoreCase)]
    private static partial Regex OrbitCount();

    [GeneratedRegex("time|date", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();
}
