using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Networks;

namespace Fsw.Ground;

/// <summary>What a plan's node numbers and seconds stand for.</summary>
/// <param name="Epoch">When second 0 is, or null if that is not known.</param>
public sealed partial record PlanLegend(NodeNames Names, Instant? Epoch)
{
    private const string Node = @"(?<node>[0-9]{1,18})";
    private const string Second = @"(?<second>-?[0-9]{1,10}(\.[0-9]+)?)";

    public static PlanLegend None { get; } = new(NodeNames.None, Epoch: null);

    /// <summary>Null if the plan's start is not known.</summary>
    public Instant? DateOf(double seconds) => Epoch?.PlusSeconds(seconds);

    /// <summary>
    /// A message, then in brackets the names and dates of the nodes and seconds that it speaks of. The flight code
    /// that words many messages knows no names, and a script may look for their words, so those stay as they are.
    /// </summary>
    public string Explain(string message)
    {
        var meanings = Mention().Matches(message).SelectMany(mention => MeaningsOf(mention, message));
        string[] distinct = [.. meanings.Distinct()];
        return distinct.Length == 0 ? message : $"{message} ({string.Join("; ", distinct)})";
    }

    private static double SecondsOf(Capture digits) => double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    // The ways in which our messages speak of a node or a second. What is in quotes is the user's own text.
    [GeneratedRegex(
        $"""
            "[^"]*"
            | \b(link|window)\ {Node}(/[0-9]+)?\ ->\ {Node}
            | \b(window|contacts?|rate|route)\ from\ {Node}\ to\ {Node}(\ or\ {Node})*
            | \b(nodes?|relay|source|station)\ {Node}((,|\ and|\ or)\ {Node}\b(?![.,][0-9]|\ (more|s)\b))*
            | \bterminal\ {Node}/
            | \bipn:{Node}\.[0-9]+(?![.0-9]*[0-9])
            | \[{Second},\ {Second}\)
            | \b(second|(due|arrives|announced)\ at)\ {Second}
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Mention();

    /// <summary>Without those that the message has already.</summary>
    private IEnumerable<string> MeaningsOf(Match mention, string message)
    {
        foreach (Capture digits in mention.Groups["node"].Captures)
        {
            long id = long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
            if (Names.NameOf(id) is not null && !message.Contains(Names.Label(id), StringComparison.Ordinal))
                yield return $"{id} = {Names.NameOrNumber(id)}";
        }

        var seconds = mention.Groups["second"].Captures;
        if (Epoch is null || seconds.Count == 0)
            yield break;

        string dates = string.Join(" to ", seconds.Select(digits => DateOf(SecondsOf(digits))));
        if (!message.Contains(dates, StringComparison.Ordinal))
            yield return seconds is [var only] ? $"second {only} = {dates}" : $"{mention} = {dates}";
    }
}
