namespace Fsw.Ground.Diffs;

internal enum LinkChangeKind
{
    Added,
    Dropped,
    Moved,
    Lengthened,
    Shortened,

    /// <summary>The times are the same, on another terminal.</summary>
    Switched,

    /// <summary>The times and terminals are the same, and it can carry more or less.</summary>
    Rerated,
    Same,
}

/// <summary>Each link is in its own schedule's numbers and seconds.</summary>
internal sealed record LinkChange(LinkChangeKind Kind, LinkFacts? Before, LinkFacts? After)
{
    /// <summary>Null unless both files say what their links can carry.</summary>
    public double? CapacityChangeTbit =>
        (After is null ? 0 : After.CapacityTbit) - (Before is null ? 0 : Before.CapacityTbit);
}

/// <summary>Tells which link of one schedule has become which of another.</summary>
internal sealed class LinkChanges(Side before, Side after)
{
    // The start of a link's data is printed to a millisecond, from its own schedule's second 0.
    private const double CapacityRoundingPart = 1e-4;

    /// <summary>Every link of both schedules is in exactly one. They are in time order.</summary>
    public List<LinkChange> Find()
    {
        var olds = before.Facts.Links.ToLookup(each => before.PairOf(each.Link));
        var news = after.Facts.Links.ToLookup(each => after.PairOf(each.Link));
        var pairs = olds.Select(pair => pair.Key).Union(news.Select(pair => pair.Key));
        return [.. pairs.SelectMany(pair => Match([.. olds[pair]], [.. news[pair]])).OrderBy(StartS)];
    }

    private double StartS(LinkChange change) =>
        change.Before is { } old ? before.TimeOf(old.Link).StartS : after.TimeOf(change.After!.Link).StartS;

    /// <summary>Links that share most of their time go together. If one of each is left over, it has moved.</summary>
    private List<LinkChange> Match(LinkFacts[] olds, LinkFacts[] news)
    {
        var oldsLeft = Enumerable.Range(0, olds.Length).ToHashSet();
        var newsLeft = Enumerable.Range(0, news.Length).ToHashSet();
        List<LinkChange> changes = [];
        var overlaps = Overlaps(olds, news)
            .OrderByDescending(each => each.SharedPart)
            .ThenByDescending(each => HaveSameTerminals(olds[each.Old], news[each.New]));
        foreach (var (old, now, _) in overlaps)
        {
            if (!oldsLeft.Contains(old) || !newsLeft.Contains(now))
                continue;

            oldsLeft.Remove(old);
            newsLeft.Remove(now);
            changes.Add(new(KindOf(olds[old], news[now]), olds[old], news[now]));
        }

        if (oldsLeft.Count == 1 && newsLeft.Count == 1)
            return [.. changes, new(LinkChangeKind.Moved, olds[oldsLeft.Single()], news[newsLeft.Single()])];

        changes.AddRange(oldsLeft.Select(old => new LinkChange(LinkChangeKind.Dropped, olds[old], null)));
        changes.AddRange(newsLeft.Select(now => new LinkChange(LinkChangeKind.Added, null, news[now])));
        return changes;
    }

    /// <summary>A sweep in time order, so that a pair with many links costs no more than their overlaps.</summary>
    private IEnumerable<(int Old, int New, double SharedPart)> Overlaps(LinkFacts[] olds, LinkFacts[] news)
    {
        var coming = new Queue<(int Index, LinkFacts Item)>(news.Index().OrderBy(now => now.Item.Link.StartS));
        List<(int Index, LinkFacts Item)> begun = [];
        foreach (var (place, old) in olds.Index().OrderBy(old => old.Item.Link.StartS))
        {
            var (startS, endS) = before.TimeOf(old.Link);
            while (coming.TryPeek(out var next) && after.TimeOf(next.Item.Link).StartS < endS)
                begun.Add(coming.Dequeue());
            begun.RemoveAll(now => after.TimeOf(now.Item.Link).EndS <= startS);
            foreach (var now in begun)
            {
                var (newStartS, newEndS) = after.TimeOf(now.Item.Link);
                double sharedS = Math.Min(endS, newEndS) - Math.Max(startS, newStartS);
                if (sharedS > 0)
                    yield return (place, now.Index, sharedS / (Math.Max(endS, newEndS) - Math.Min(startS, newStartS)));
            }
        }
    }

    private static bool HaveSameTerminals(LinkFacts old, LinkFacts now) =>
        old.Link.Tx.Index == now.Link.Tx.Index && old.Link.Rx.Index == now.Link.Rx.Index;

    private LinkChangeKind KindOf(LinkFacts old, LinkFacts now)
    {
        var was = before.TimeOf(old.Link);
        var has = after.TimeOf(now.Link);
        if (was == has && !HaveSameTerminals(old, now))
            return LinkChangeKind.Switched;
        if (was == has)
        {
            bool differs = Math.Abs(now.CapacityTbit - old.CapacityTbit ?? 0) > CapacityRoundingPart * old.CapacityTbit;
            return differs ? LinkChangeKind.Rerated : LinkChangeKind.Same;
        }

        if (has.StartS <= was.StartS && was.EndS <= has.EndS)
            return LinkChangeKind.Lengthened;
        return was.StartS <= has.StartS && has.EndS <= was.EndS ? LinkChangeKind.Shortened : LinkChangeKind.Moved;
    }
}
