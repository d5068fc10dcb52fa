namespace Fsw.Ground.ContactPlans;

/// <summary>
/// Keeps the slices of one pass together. Where two meet within a second, rounding each inward would part them, and
/// the link would be lost. Slices that meet at a whole second are left as they are.
/// </summary>
internal static class Slices
{
    // A tool whose ends are inclusive stops a millisecond short, and a sum of dates is a little out.
    private const double MaxGapS = 0.0011;

    /// <summary>Makes contacts that rounding would part into one, or has them touch. All keep their order.</summary>
    /// <param name="files">The contacts of each of a plan's files.</param>
    public static void Join(IReadOnlyList<List<DraftContact>> files)
    {
        DraftContact[] written = [.. files.SelectMany(contacts => contacts)];
        if (written.All(contact => double.IsInteger(contact.StartS) && double.IsInteger(contact.EndS)))
            return;

        var joined = Joined(written);
        int firstAt = 0;
        foreach (var contacts in files)
        {
            int count = contacts.Count;
            contacts.Clear();
            contacts.AddRange(Enumerable.Range(firstAt, count).Where(Stays).Select(at => joined[at]));
            firstAt += count;
        }

        // One that had no length to begin with stays, to be noted.
        bool Stays(int at) => joined[at].StartS < joined[at].EndS || ReferenceEquals(joined[at], written[at]);
    }

    /// <summary>A contact for each that is given. One that has given all its time to another is empty.</summary>
    private static DraftContact[] Joined(DraftContact[] written)
    {
        DraftContact[] joined = [.. written];
        Dictionary<(long Tx, long Rx, string LinkType), int> lastOfLink = [];
        foreach (int at in Enumerable.Range(0, joined.Length).OrderBy(at => written[at].StartS))
        {
            var link = (joined[at].Tx, joined[at].Rx, joined[at].LinkType);
            int lastAt = lastOfLink.GetValueOrDefault(link, at);
            if (WouldBeParted(joined[lastAt], joined[at]))
                (joined[lastAt], joined[at]) = Meet(joined[lastAt], joined[at]);
            lastOfLink[link] = joined[at].EndS > joined[lastAt].EndS ? at : lastAt;
        }

        return joined;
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
