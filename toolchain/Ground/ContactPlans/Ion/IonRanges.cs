namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>
/// ION's ranges, which are records apart from the contacts, and the light time that they give each contact.
/// </summary>
internal sealed class IonRanges(PlanDraft draft)
{
    // Both hold every range.
    private readonly IonSpans _byPair = new(draft);
    private readonly Dictionary<(long From, long To, double StartS, double EndS), DraftContact> _bySpan = [];

    private readonly HashSet<int> _usedLines = [];

    public void Add(DraftContact range)
    {
        if (range.EndS < range.StartS)
            throw draft.Error("the range ends before it starts");
        if (_bySpan.TryGetValue(range.Key, out var earlier))
        {
            if (earlier.RangeS != range.RangeS)
                draft.Note("a second range for the same time is ignored, as in ION");
            return;
        }

        _bySpan[range.Key] = range;
        _byPair.Add(range);
    }

    /// <returns>How many it removed.</returns>
    public int Remove(IonSelection selection)
    {
        var removed = _byPair.Remove(selection);
        foreach (var range in removed)
            _bySpan.Remove(range.Key);
        return removed.Count;
    }

    /// <summary>A contact's light time, or null if no range overlaps it.</summary>
    public double? Find(DraftContact contact)
    {
        var ranges = During(contact, contact.Tx, contact.Rx);

        // Only a range from the lower node to the higher implies its reverse.
        if (ranges.Count == 0 && contact.Rx < contact.Tx)
            ranges = During(contact, contact.Rx, contact.Tx);
        if (ranges.Count == 0)
        {
            NoteNoRange(contact);
            return null;
        }

        foreach (var range in ranges)
            _usedLines.Add(range.Line);

        double coveredFromS = ranges.Min(range => range.StartS);
        double coveredUntilS = ranges.Max(range => range.EndS);
        if (coveredFromS > contact.StartS || coveredUntilS < contact.EndS)
            draft.Note("a range covers only part of this contact, and is used for all of it");
        if (ranges.Any(range => range.RangeS != ranges[0].RangeS))
            draft.Note("the range changes during this contact, and the greatest is used");
        return ranges.Max(range => range.RangeS);
    }

    public void NoteUnused()
    {
        var unusedLines = _bySpan.Values.Select(range => range.Line).Where(line => !_usedLines.Contains(line));
        foreach (int line in unusedLines.Order())
        {
            draft.Line = line;
            draft.Note("a range that no contact uses is left out");
        }
    }

    private void NoteNoRange(DraftContact contact)
    {
        if (contact.Tx == contact.Rx)
            return;
        bool hasReverse = During(contact, contact.Rx, contact.Tx).Count > 0;
        string hint = hasReverse ? "; a range counts both ways only with the lower node first" : "";
        draft.Note($"no range covers this contact, so its light time is unknown{hint}");
    }

    /// <summary>The range with just the contact's times, or else all that overlap it.</summary>
    private List<DraftContact> During(DraftContact contact, long from, long to)
    {
        if (_bySpan.TryGetValue((from, to, contact.StartS, contact.EndS), out var exact))
            return [exact];
        return _byPair.Overlapping(from, to, contact);
    }
}
