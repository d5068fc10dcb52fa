using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.BundleAgent.Formats;

namespace Fsw.BundleAgent.Feeds;

/// <summary>ION's table as ionadmin lists it, which is with each range in both directions.</summary>
public sealed partial record IonListing(IReadOnlyList<IonContact> Contacts, IReadOnlyList<IonRange> Ranges)
{
    /// <summary>What to give ionadmin to have it list its table.</summary>
    public const string Commands = "l contact\nl range\n";

    // The value is a range's light time, or a contact's rate. Only a contact has a confidence.
    private const string LinePattern =
        @"From +(?<start>\S+) to +(?<end>\S+) the (xmit rate|OWLT) "
        + @"from node (?<from>[0-9]{1,18}) to node (?<to>[0-9]{1,18}) is +(?<value>[0-9]{1,18}) "
        + @"(seconds|bytes/sec, confidence (?<confidence>[0-9]\.[0-9]+))";

    /// <summary>Skips all that is no contact and no range.</summary>
    public static IonListing Parse(string output)
    {
        List<IonContact> contacts = [];
        List<IonRange> ranges = [];
        foreach (Match line in Line().Matches(output))
        {
            long from = ParseWhole(line.Groups["from"]);
            long to = ParseWhole(line.Groups["to"]);
            long startS = ParseUnixS(line.Groups["start"]);
            long endS = ParseUnixS(line.Groups["end"]);
            long value = ParseWhole(line.Groups["value"]);
            var confidence = line.Groups["confidence"];
            if (confidence.Success)
                contacts.Add(new(from, to, startS, endS, value, ParseFraction(confidence)));
            else
                ranges.Add(new(from, to, startS, endS, value));
        }

        return new(contacts, ranges);
    }

    /// <summary>What ION should list once it has a table.</summary>
    public static IonListing Of(IonTable table)
    {
        var given = table.Ranges.Select(range => (range.From, range.To, range.StartS)).ToHashSet();
        bool ImpliesReverse(IonRange range) =>
            range.From < range.To && !given.Contains((range.To, range.From, range.StartS));

        var implied = table.Ranges.Where(ImpliesReverse).Select(Reversed);
        return new(table.Contacts, [.. table.Ranges, .. implied]);
    }

    /// <summary>
    /// The part that a feed looks after. It leaves out what is over, which ION removes itself, and what links a node
    /// to itself.
    /// </summary>
    /// <param name="keptNodes">Nodes whose contacts are the operator's.</param>
    public IonListing Managed(long afterUnixS, IReadOnlyCollection<long> keptNodes)
    {
        bool IsManaged(long from, long to, long endS) =>
            from != to && endS > afterUnixS && !keptNodes.Contains(from) && !keptNodes.Contains(to);

        var contacts = Contacts.Where(contact => IsManaged(contact.From, contact.To, contact.EndS));
        var ranges = Ranges.Where(range => IsManaged(range.From, range.To, range.EndS));
        return new([.. contacts], [.. ranges]);
    }

    /// <summary>The commands that turn this table into another, and touch nothing that the two share.</summary>
    public List<string> ChangesTo(IonListing wanted)
    {
        IonContact[] stale = [.. Contacts.Except(wanted.Contacts)];
        IonContact[] missing = [.. wanted.Contacts.Except(Contacts)];

        // A new rate can be given in place, which does not interrupt a contact that is under way.
        var revised = stale.Select(NodesAndTimes).Intersect(missing.Select(NodesAndTimes)).ToHashSet();

        List<string> commands = [];
        foreach (var contact in stale)
        {
            if (!revised.Contains(NodesAndTimes(contact)))
                commands.Add(IonCommands.Delete(contact, TimeBase.Unix));
        }

        commands.AddRange(RangeChangesTo(wanted.Ranges));
        foreach (var contact in missing)
        {
            if (revised.Contains(NodesAndTimes(contact)))
                commands.Add(IonCommands.Revise(contact, TimeBase.Unix));
            else
                commands.Add(IonCommands.Add(contact, TimeBase.Unix));
        }

        return commands;
    }

    private IEnumerable<string> RangeChangesTo(IReadOnlyList<IonRange> wanted)
    {
        // The two directions of a range hang together, so both go if either differs.
        var stale = Ranges.Except(wanted);
        var missing = wanted.Except(Ranges);
        var differing = stale.Concat(missing).Select(PairAndStart).ToHashSet();
        bool Differs(IonRange range) => differing.Contains(PairAndStart(range));

        // A range from the lower node implies its reverse, so those go first, and a reverse only if it is different.
        var wantedSet = wanted.ToHashSet();
        bool IsImplied(IonRange range) => range.From >= range.To && wantedSet.Contains(Reversed(range));
        var toAdd = wanted.Where(range => Differs(range) && !IsImplied(range)).OrderBy(range => range.From > range.To);

        var deletions = Ranges.Where(Differs).Select(range => IonCommands.Delete(range, TimeBase.Unix));
        var additions = toAdd.Select(range => IonCommands.Add(range, TimeBase.Unix));
        return deletions.Concat(additions);
    }

    private static IonRange Reversed(IonRange range) => range with { From = range.To, To = range.From };

    private static (long, long, long, long) NodesAndTimes(IonContact contact) =>
        (contact.From, contact.To, contact.StartS, contact.EndS);

    private static (long, long, long) PairAndStart(IonRange range) =>
        (Math.Min(range.From, range.To), Math.Max(range.From, range.To), range.StartS);

    private static long ParseWhole(Group field) => long.Parse(field.ValueSpan, CultureInfo.InvariantCulture);

    private static double ParseFraction(Group field) => double.Parse(field.ValueSpan, CultureInfo.InvariantCulture);

    private static long ParseUnixS(Group field)
    {
        bool isDate = DateTimeOffset.TryParseExact(
            field.ValueSpan,
            IonCommands.TimeFormat,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        if (!isDate)
            throw new InvalidDataException($"ionadmin lists the time \"{field}\", which is no date");
        return time.ToUnixTimeSeconds();
    }

    [GeneratedRegex(LinePattern)]
    private static partial Regex Line();
}
