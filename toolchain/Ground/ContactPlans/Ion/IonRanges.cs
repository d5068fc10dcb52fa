namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>ION's ranges, which are records apart from the contacts, and the light time that they give each contact.</summary>
internal sealed class IonRanges(PlanDraft draft)
{
    private readonly Dictionary<(long From, long To), List<DraftContact>> _byPair = [];
    private readonly Dictionary<(long From, long To, double StartS, double EndS), DraftContact> _bySpan = [];
    private readonly HashSet<int> _usedLines = [];

    public void Add(DraftContact range, double rangeS)
    {
        if (range.EndS < range.StartS)
            throw draft.Error("the range ends before it starts");
        range.RangeS = rangeS;
        if (_bySpan.TryGetValue(Key(range), out var earlier))
        {
            if (earlier.RangeS != rangeS)
                draft.Note("a second range for the same time is ignored, as in ION");
            return;
        }

        _bySpan[Key(range)] = range;
        if (!_byPair.TryGetValue((range.Tx, range.Rx), out var ranges))
            _byPair[(range.Tx, range.Rx)] = ranges = [];
        ranges.Add(range);
    }

    public int RemoveAll(Predicate<DraftContact> isMeant)
    {
        foreach (var range in _bySpan.Values.Where(range => isMeant(range)))
            _bySpan.Remove(Key(range));
        return _byPair.Values.Sum(ranges => ranges.RemoveAll(isMeant));
    }

    public double? Find(DraftContact contact)
    {
        var found = During(contact.Tx, contact.Rx, contact);

        // Only a range from the lower node to the higher implies its reverse.
        if (found.Length == 0 && contact.Rx < contact.Tx)
            found = During(contact.Rx, contact.Tx, contact);
        if (found.Length == 0 && contact.Tx != contact.Rx)
        {
            bool hasReverse = During(contact.Rx, contact.Tx, contact).Length > 0;
            draft.Note(
                $"no range covers this contact, so its light time is unknown{(hasReverse ? "; a range counts both ways only with the lower node first" : "")}"
            );
        }

        foreach (var range in found)
            _usedLines.Add(range.Line);
        if (
            found.Length > 0
            && (found.Min(range => range.StartS) > contact.StartS || found.Max(range => range.EndS) < contact.EndS)
        )
        {
            draft.Note("a range covers only part of this contact, and is used for all of it");
        }

        if (found.Any(range => range.RangeS != found[0].RangeS))
            draft.Note("the range changes during this contact, and the greatest is used");
        return found.Max(range => range.RangeS);
    }

    public void NoteUnused()
    {
        foreach (
            int line in _bySpan.Values.Select(range => range.Line).Where(line => !_usedLines.Contains(line)).Order()
        )
        {
            draft.Line = line;
            draft.Note("a range that no contact uses is left out");
        }
    }

    private static (long, long, double, double) Key(DraftContact span) => (span.Tx, span.Rx, span.StartS, span.EndS);

    private DraftContact[] During(long from, long to, DraftContact contact) =>
        _bySpan.TryGetValue((from, to, contact.StartS, contact.EndS), out var exact)
            ? [exact]
            :
            [
                .. _byPair
                    .GetValueOrDefault((from, to), [])
                    .Where(range => range.StartS < contact.EndS && contact.StartS < range.EndS),
            ];
}
