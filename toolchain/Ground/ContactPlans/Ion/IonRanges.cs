namespace Fsw.Ground.ContactPlans.Ion;

/// <summary>
/// ION's ranges, which are records apart from the contacts, and the light time that they give each contact.
/// </summary>
internal sealed class IonRanges(PlanDraft draft)
{
    // Both hold every range.
    private readonly Dictionary<(long From, long To), List<DraftContact>> _byPair = [];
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
        var pair = (range.Tx, range.Rx);
        if (!_byPair.ContainsKey(pair))
            _byPair[pair] = [];
        _byPair[pair].Add(range);
    }

    /// <returns>How many it removed.</returns>
    public int RemoveAll(Predicate<DraftContact> isMeant)
    {
        foreach (var range in _bySpan.Values.Where(range => isMeant(range)))
            _bySpan.Remove(range.Key);

        int removed = 0;
        foreach (var ranges in _byPair.Values)
            removed += ranges.RemoveAll(isMeant);
        return removed;
    }

    /// <summary>A contact's light time, or null if no range overlaps it.</summary>
    public double? Find(DraftContact contact)
    {
        var ranges = During(contact, contact.Tx, contact.Rx);

        // Only a range from the lower node to the higher implies its reverse.
        if (ranges.Length == 0 && contact.Rx < contact.Tx)
            ranges = During(contact, contact.Rx, contact.Tx);
        if (ranges.Length == 0)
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
        bool hasReverse = During(contact, contact.Rx, contact.Tx).Length > 0;
        string hint = hasReverse ? "; a range counts both ways only with the lower node first" : "";
        draft.Note($"no range covers this contact, so its light time is unknown{hint}");
    }

    /// <summary>The range with just the contact's times, or else all that overlap it.</summary>
    private DraftContact[] During(DraftContact contact, long from, long to)
    {
        if (_bySpan.TryGetValue((from, to, contact.StartS, contact.EndS), out var exact))
            return [exact];
        var ofPair = _byPair.GetValueOrDefault((from, to), []);
        return [.. ofPair.Where(range => range.StartS < contact.EndS && contact.StartS < range.EndS)];
    }
}
