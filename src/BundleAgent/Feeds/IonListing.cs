using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.BundleAgent.Formats;

namespace Fsw.BundleAgent.Feeds;

/// <summary>ION's table as ionadmin lists it, which is with each range in both directions.</summary>
public sealed partial record IonListing(IReadOnlyList<IonContact> Contacts, IReadOnlyList<IonRange> Ranges)
{
    /// <summary>What to give ionadmin to have it list its table.</summary>
    public const string Commands = "l contact\nl range\n";

    /// <summary>Skips all that is no contact and no range.</summary>
    public static IonListing Parse(string output)
    {
        List<IonContact> contacts = [];
        List<IonRange> ranges = [];
        foreach (Match line in Line().Matches(output))
        {
            long Whole(string name) => long.Parse(line.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
            long Time(string name) =>
                DateTimeOffset.TryParseExact(
                    line.Groups[name].ValueSpan,
                    IonCommands.TimeFormat,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AssumeUniversal,
                    out var time
                )
                    ? time.ToUnixTimeSeconds()
                    : throw new InvalidDataException(
                        $"ionadmin lists the time \"{line.Groups[name]}\", which is no date"
                    );
            if (line.Groups["confidence"] is { Success: true } confidence)
            {
                contacts.Add(
                    new(
                        Whole("from"),
                        Whole("to"),
                        Time("start"),
                        Time("end"),
                        Whole("value"),
                        double.Parse(confidence.ValueSpan, CultureInfo.InvariantCulture)
                    )
                );
            }
            else
            {
                ranges.Add(new(Whole("from"), Whole("to"), Time("start"), Time("end"), Whole("value")));
            }
        }

        return new(contacts, ranges);
    }

    /// <summary>What ION should list once it has a table.</summary>
    public static IonListing Of(IonTable table)
    {
        var given = table.Ranges.Select(range => (range.From, range.To, range.StartS)).ToHashSet();
        var implied = table.Ranges.Where(range =>
            range.From < range.To && !given.Contains((range.To, range.From, range.StartS))
        );
        return new(
            table.Contacts,
            [.. table.Ranges, .. implied.Select(range => range with { From = range.To, To = range.From })]
        );
    }

    /// <summary>The part that a feed looks after. It leaves out what is over, which ION removes itself, and what links a node to itself.</summary>
    /// <param name="keptNodes">Nodes whose contacts are the operator's.</param>
    public IonListing Managed(long afterUnixS, IReadOnlyCollection<long> keptNodes)
    {
        bool Counts(long from, long to, long endS) =>
            from != to && endS > afterUnixS && !keptNodes.Contains(from) && !keptNodes.Contains(to);
        return new(
            [.. Contacts.Where(contact => Counts(contact.From, contact.To, contact.EndS))],
            [.. Ranges.Where(range => Counts(range.From, range.To, range.EndS))]
        );
    }

    /// <summary>The commands that turn this table into another, and touch nothing that the two share.</summary>
    public List<string> ChangesTo(IonListing wanted)
    {
        IonContact[] stale = [.. Contacts.Except(wanted.Contacts)],
            missing = [.. wanted.Contacts.Except(Contacts)];

        // A new rate can be given in place, which does not interrupt a contact that is under way.
        var revised = stale.Select(Span).Intersect(missing.Select(Span)).ToHashSet();

        // The two directions of a range hang together, so both go if either differs.
        var differing = Ranges.Except(wanted.Ranges).Concat(wanted.Ranges.Except(Ranges)).Select(Pair).ToHashSet();
        var wantedRanges = wanted.Ranges.ToHashSet();
        return
        [
            .. stale
                .Where(contact => !revised.Contains(Span(contact)))
                .Select(contact => IonCommands.Delete(contact, TimeBase.Unix)),
            .. Ranges
                .Where(range => differing.Contains(Pair(range)))
                .Select(range => IonCommands.Delete(range, TimeBase.Unix)),
            .. wanted
                .Ranges.Where(range =>
                    differing.Contains(Pair(range))
                    && (
                        range.From < range.To || !wantedRanges.Contains(range with { From = range.To, To = range.From })
                    )
                )
                .OrderBy(range => range.From > range.To)
                .Select(range => IonCommands.Add(range, TimeBase.Unix)),
            .. missing.Select(contact =>
                revised.Contains(Span(contact))
                    ? FormattableString.Invariant(
                        $"c contact {IonCommands.Time(contact.StartS, TimeBase.Unix)} {contact.From} {contact.To} {contact.BytesPerS} {contact.Confidence:0.0#####}"
                    )
                    : IonCommands.Add(contact, TimeBase.Unix)
            ),
        ];
    }

    private static (long, long, long, long) Span(IonContact contact) =>
        (contact.From, contact.To, contact.StartS, contact.EndS);

    private static (long, long, long) Pair(IonRange range) =>
        (Math.Min(range.From, range.To), Math.Max(range.From, range.To), range.StartS);

    [GeneratedRegex(
        @"From +(?<start>\S+) to +(?<end>\S+) the (xmit rate|OWLT) from node (?<from>[0-9]{1,18}) to node (?<to>[0-9]{1,18}) is +(?<value>[0-9]{1,18}) (seconds|bytes/sec, confidence (?<confidence>[0-9]\.[0-9]+))"
    )]
    private static partial Regex Line();
}
