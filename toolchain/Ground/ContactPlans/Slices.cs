namespace Fsw.Ground.ContactPlans;

/// <summary>
/// Keeps the slices of one pass together. Where two meet within a second, rounding each inward would part them, and
/// the link would be lost. Slices that meet at a whole second are left as they are.
/// </summary>
internal static class Slices
{
    // A tool whose ends are inclusive stops a millisecond short, and a sum of dates is a little out.
    private const double MaxGapS = 0.0011;

    /// <summary>The contacts in their order, with those that rounding would part made one, or made to touch.</summary>
    public static List<DraftContact> Join(List<DraftContact> contacts)
    {
        if (contacts.TrueForAll(contact => double.IsInteger(contact.StartS) && double.IsInteger(contact.EndS)))
            return contacts;

        DraftContact[] joined = [.. contacts];
        var byStart = Enumerable.Range(0, joined.Length).OrderBy(at => contacts[at].StartS);
        Dictionary<(long Tx, long Rx, string LinkType), int> lastOfLink = [];
        foreach (int at in byStart)
        {
            var link = (joined[at].Tx, joined[at].Rx, joined[at].LinkType);
            if (!lastOfLink.TryGetValue(link, out int lastAt))
                lastAt = at;
            if (WouldBeParted(joined[lastAt], joined[at]))
                (joined[lastAt], joined[at]) = Meet(joined[lastAt], joined[at]);
            lastOfLink[link] = joined[at].EndS > joined[lastAt].EndS ? at : lastAt;
        }

        // One that had no length to begin with stays, to be noted.
        return [.. joined.Where((slice, at) => slice.StartS < slice.EndS || ReferenceEquals(slice, contacts[at]))];
    }

    private static bool WouldBeParted(DraftContact earlier, DraftContact later)
    {
        bool continues = later.StartS <= earlier.EndS + MaxGapS && later.EndS > earlier.EndS;
        return continues && Math.Floor(earlier.EndS) < Math.Ceiling(later.StartS);
    }

    /// <summary>
    /// Of two that are alike, the earlier takes all the time. Otherwise the one that carries less takes the second
    /// that they share, so that nothing is promised which the file does not give.
    /// </summary>
    private static (DraftContact Earlier, DraftContact Later) Meet(DraftContact earlier, DraftContact later)
    {
        double edgeS;
        if (AreAlike(earlier, later))
            edgeS = later.EndS;
        else if (ExpectedBitsPerS(earlier) <= ExpectedBitsPerS(later))
            edgeS = Math.Min(Math.Ceiling(later.StartS), later.EndS);
        else
            edgeS = Math.Max(Math.Floor(earlier.EndS), earlier.StartS);
        return (earlier with { EndS = edgeS }, later with { StartS = edgeS });
    }

    private static bool AreAlike(DraftContact one, DraftContact other) =>
        one with { StartS = other.StartS, EndS = other.EndS, Line = other.Line } == other;

    private static double ExpectedBitsPerS(DraftContact contact) =>
        contact.Confidence * Math.Min(contact.RateBitsPerS ?? double.MaxValue, double.MaxValue);
}
