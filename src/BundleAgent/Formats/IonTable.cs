namespace Fsw.BundleAgent.Formats;

/// <summary>A contact as ION holds it. Its key is the pair and the start.</summary>
public readonly record struct IonContact(
    long From,
    long To,
    long StartS,
    long EndS,
    long BytesPerS,
    double Confidence = 1
);

/// <summary>A range as ION holds it. From the lower node to the higher it counts both ways, and otherwise one way.</summary>
public readonly record struct IonRange(long From, long To, long StartS, long EndS, long LightS);

/// <summary>Contacts and ranges that ION will take exactly as they are, in the order in which to add them.</summary>
/// <param name="Notes">What had to change on the way, other than rounding.</param>
public sealed record IonTable(
    TimeBase TimeBase,
    IReadOnlyList<IonContact> Contacts,
    IReadOnlyList<IonRange> Ranges,
    IReadOnlyList<string> Notes
)
{
    public const long MostBytesPerS = uint.MaxValue;

    /// <summary>Rounds times inward, rates down and ranges up.</summary>
    /// <exception cref="InvalidDataException">A node, a rate or a time is one that ION would drop or misread.</exception>
    public static IonTable Of(IEnumerable<AgentContact> contacts, TimeBase timeBase)
    {
        List<string> notes = [];
        var arranged = Timeline.Arrange(contacts, timeBase, "ION", notes);
        Timeline.Note(
            notes,
            arranged.Where(contact => double.IsPositiveInfinity(contact.RateBitsPerS)),
            $"ION has no unlimited rate, so it gets its highest, {MostBytesPerS} bytes/s"
        );
        return new(timeBase, Separate(arranged, notes), RangesOf(arranged), notes);
    }

    /// <summary>The commands that add the whole table, each on a line.</summary>
    public string Write() =>
        string.Concat(
            Contacts
                .Select(contact => IonCommands.Add(contact, TimeBase) + "\n")
                .Concat(Ranges.Select(range => IonCommands.Add(range, TimeBase) + "\n"))
        );

    // ION drops a contact that shares even an end point with another of its pair.
    private static List<IonContact> Separate(List<AgentContact> arranged, List<string> notes)
    {
        List<IonContact> apart = [];
        List<AgentContact> joined = [],
            delayed = [];
        foreach (var given in arranged)
        {
            var contact = Whole(given);
            if (
                apart is not [.., var last]
                || (last.From, last.To, last.EndS) != (contact.From, contact.To, contact.StartS)
            )
            {
                apart.Add(contact);
            }
            else if ((last.BytesPerS, last.Confidence) == (contact.BytesPerS, contact.Confidence))
            {
                apart[^1] = last with { EndS = contact.EndS };
                joined.Add(given);
            }
            else
            {
                if (contact.StartS + 1 < contact.EndS)
                    apart.Add(contact with { StartS = contact.StartS + 1 });
                delayed.Add(given);
            }
        }

        Timeline.Note(notes, joined, "joined to the contact before, since ION drops contacts that touch");
        Timeline.Note(notes, delayed, "the first second is left out, since ION drops contacts that touch");
        return apart;
    }

    private static IonContact Whole(AgentContact contact)
    {
        if (contact.From < 1 || contact.To < 1)
        {
            throw new InvalidDataException(
                $"{contact} has node {Math.Min(contact.From, contact.To)}, but ION's nodes start at 1"
            );
        }

        double bytesPerS = double.IsPositiveInfinity(contact.RateBitsPerS)
            ? MostBytesPerS
            : Math.Floor(contact.RateBitsPerS / 8);
        if (!(bytesPerS is >= 1 and <= MostBytesPerS))
        {
            throw new InvalidDataException(
                $"{contact} has a rate of {contact.RateBitsPerS} bit/s, but ION's 32-bit rate holds 1 to {MostBytesPerS} bytes/s (34.36 Gbit/s)"
            );
        }

        if (!(contact.Confidence is >= 0 and <= 1))
            throw new InvalidDataException($"{contact} has a confidence of {contact.Confidence}, expected 0 to 1");
        return new(
            contact.From,
            contact.To,
            (long)contact.StartS,
            (long)contact.EndS,
            (long)bytesPerS,
            contact.Confidence
        );
    }

    // A range implies its reverse and ranges may not overlap, so both directions of a pair share one timeline.
    private static List<IonRange> RangesOf(List<AgentContact> arranged)
    {
        List<IonRange> ranges = [];
        var known = arranged.Where(contact => contact.RangeS is not null);
        foreach (
            var pair in known
                .GroupBy(contact => (Low: Math.Min(contact.From, contact.To), High: Math.Max(contact.From, contact.To)))
                .OrderBy(pair => pair.Key)
        )
        {
            var (low, high) = pair.Key;
            var forward = Timeline.Flatten(pair, contact => contact.From == low ? 1 : 0);
            var backward = Timeline.Flatten(pair, contact => contact.From == low ? 0 : 1);
            List<(long StartS, long EndS, long ForwardS, long BackwardS)> spans = [];
            for (int ahead = 0, back = 0; ahead < forward.Count && back < backward.Count; )
            {
                var (one, other) = (forward[ahead], backward[back]);
                var span = (
                    StartS: (long)Math.Max(one.StartS, other.StartS),
                    EndS: (long)Math.Min(one.EndS, other.EndS),
                    ForwardS: LightS(one),
                    BackwardS: LightS(other)
                );
                if (
                    spans is [.., var last]
                    && (last.EndS, last.ForwardS, last.BackwardS) == (span.StartS, span.ForwardS, span.BackwardS)
                )
                {
                    spans[^1] = last with { EndS = span.EndS };
                }
                else
                {
                    spans.Add(span);
                }

                if (one.EndS == span.EndS)
                    ahead++;
                if (other.EndS == span.EndS)
                    back++;
            }

            foreach (var (startS, endS, forwardS, backwardS) in spans)
            {
                ranges.Add(new(low, high, startS, endS, forwardS));
                if (backwardS != forwardS)
                    ranges.Add(new(high, low, startS, endS, backwardS));
            }
        }

        return ranges;
    }

    private static long LightS(AgentContact contact) => (long)Math.Ceiling(contact.RangeS!.Value);
}
