using System.Text.RegularExpressions;

namespace Fsw.Ground.ContactPlans.Csv;

internal enum Quantity
{
    From,
    To,
    Start,
    End,
    Duration,
    Rate,
    Range,
    Confidence,
}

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

    /// <summary>Whether the heading itself names no unit, so that a row of units may. A light time is otherwise in seconds.</summary>
    public bool LacksUnit { get; private init; }

    /// <summary>Null for a column that says nothing of the contact.</summary>
    public static Heading? Read(int column, string text)
    {
        string[] words = [.. Word().Matches(text).Select(word => word.Value)];
        if (words is [var only] && RunTogether().Match(only) is { Success: true } parts)
            words = [.. parts.Groups.Values.Skip(1).Select(part => part.Value).Where(part => part.Length > 0)];
        words = [.. words.Where(word => !Fillers.Contains(word, StringComparer.OrdinalIgnoreCase))];
        if (
            words is [var lead, _, ..]
            && lead.ToLowerInvariant() is "bit" or "tx" or "transmit"
            && words[1].Equals("rate", StringComparison.OrdinalIgnoreCase)
        )
        {
            words = words[1..];
        }

        int at =
            words.Length == 0
                ? -1
                : Array.FindIndex(Vocabulary, entry =>
                    entry.Names.Split('|').Contains(words[0], StringComparer.OrdinalIgnoreCase)
                );
        if (at < 0)
            return null;
        var quantity = Vocabulary[at].Quantity;
        string unit = string.Concat(words[1..]);

        // "From time" and "To date" are times, and "Tx terminal" is no node.
        if (quantity is Quantity.From or Quantity.To && TimeWord().IsMatch(text))
            quantity = quantity == Quantity.From ? Quantity.Start : Quantity.End;
        if (quantity is Quantity.From or Quantity.To && unit.Length > 0)
            return null;
        bool isLightTime = quantity == Quantity.Range && words[0].ToLowerInvariant() is not ("range" or "distance");
        return new(column, text, quantity, isLightTime && unit.Length == 0 ? "s" : unit)
        {
            LacksUnit = unit.Length == 0,
        };
    }

    // Words part at anything but a letter, a digit and a unit's signs, and where camelCase turns. MB/s and kB/s stay whole.
    [GeneratedRegex(@"[kKMG][bB](?:/s|ps|it|yte)[a-z/]*|[A-Z]?[a-z0-9/%+]+|[A-Z0-9/%+]+(?:/s)?(?![a-z])")]
    private static partial Regex Word();

    [GeneratedRegex(
        "^(from|to|source|dest|start|end|stop|rate)(node|time|id|)(utc|s|[kmg]?bps|bitspersec|)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RunTogether();

    [GeneratedRegex("time|date", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWord();
}
