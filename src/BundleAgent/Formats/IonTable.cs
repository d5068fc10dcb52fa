using Fsw.BundleAgent.Contacts;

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

/// <summary>
/// A range as ION holds it. From the lower node to the higher it counts both ways, and otherwise one way.
/// </summary>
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
    public const long MaxBytesPerS = uint.MaxValue;

    /// <summary>An earlier name of <see cref="MaxBytesPerS"/>.</summary>
    public const long MostBytesPerS = MaxBytesPerS;

    /// <summary>Rounds times inward, rates down and ranges up.</summary>
    /// <exception cref="InvalidDataException">
    /// A node, a rate or a time is one that ION would drop or misread.
    /// </exception>
    public static IonTable Of(IEnumerable<AgentContact> contacts, TimeBase timeBase)
    {
        List<string> notes = [];
        var arranged = Timeline.Arrange(contacts, timeBase, "ION", notes);
        var unlimited = arranged.Where(contact => contact.IsUnlimited);
        Timeline.Note(notes, unlimited, $"ION has no unlimited rate, so it gets its highest, {MaxBytesPerS} bytes/s");
        var separated = Separate(arranged, notes);
        return new(timeBase, separated, IonRanges.Of(arranged), notes);
    }

    /// <summary>The commands that add the whole table, each on a line.</summary>
    public string Write()
    {
        var contactLines = Contacts.Select(contact => IonCommands.Add(contact, TimeBase) + "\n");
        var rangeLines = Ranges.Select(range => IonCommands.Add(range, TimeBase) + "\n");
        return string.Concat(contactLines.Concat(rangeLines));
    }

    // ION drops a contact that shares even an end point with another of its pair.
    private static List<IonContact> Separate(List<AgentContact> arranged, List<string> notes)
    {
        List<IonContact> apart = [];
        List<AgentContact> joined = [];
        List<AgentContact> delayed = [];
        foreach (var given in arranged)
        {
            var contact = InWholeNumbers(given);
            if (apart.Count == 0 || !Touch(apart[^1], contact))
            {
                apart.Add(contact);
            }
            else if (AreAlike(apart[^1], contact))
            {
                apart[^1] = apart[^1] with { EndS = contact.EndS };
                joined.Add(given);
            }
            else
            {
                long delayedStartS = contact.StartS + 1;
                if (delayedStartS < contact.EndS)
                    apart.Add(contact with { StartS = delayedStartS });
                delayed.Add(given);
            }
        }

        Timeline.Note(notes, joined, "joined to the contact before, since ION drops contacts that touch");
        Timeline.Note(notes, delayed, "the first second is left out, since ION drops contacts that touch");
        return apart;
    }

    private static bool Touch(IonContact earlier, IonContact later) =>
        earlier.From == later.From && earlier.To == later.To && earlier.EndS == later.StartS;

    private static bool AreAlike(IonContact one, IonContact other) =>
        one.BytesPerS == other.BytesPerS && one.Confidence == other.Confidence;

    private static IonContact InWholeNumbers(AgentContact contact)
    {
        long lowerNode = Math.Min(contact.From, contact.To);
        if (lowerNode < 1)
            throw new InvalidDataException($"{contact} has node {lowerNode}, but ION's nodes start at 1");

        long bytesPerS = WholeBytesPerS(contact);
        bool isProbability = contact.Confidence is >= 0 and <= 1;
        if (!isProbability)
            throw new InvalidDataException($"{contact} has a confidence of {contact.Confidence}, expected 0 to 1");
        return new(contact.From, contact.To, (long)contact.StartS, (long)contact.EndS, bytesPerS, contact.Confidence);
    }

    private static long WholeBytesPerS(AgentContact contact)
    {
        if (contact.IsUnlimited)
            return MaxBytesPerS;

        double bytesPerS = Math.Floor(contact.RateBitsPerS / Contact.BitsPerByte);
        bool fits = bytesPerS is >= 1 and <= MaxBytesPerS;
        if (!fits)
        {
            throw new InvalidDataException(
                $"{contact} has a rate of {contact.RateBitsPerS} bit/s, "
                    + $"but ION's 32-bit rate holds 1 to {MaxBytesPerS} bytes/s (34.36 Gbit/s)"
            );
        }

        return (long)bytesPerS;
    }
}
