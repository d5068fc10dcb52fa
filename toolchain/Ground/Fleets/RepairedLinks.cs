using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Fleets;

/// <summary>
/// Puts a fleet's schedule together from what its nodes say. A link is flown for the time that both its ends have it.
/// If only one end has been heard its word stands, and if neither has, the plan's.
/// </summary>
internal static class RepairedLinks
{
    /// <param name="words">By node, those about this plan.</param>
    public static Link[] Merge(IReadOnlyList<Link> planned, IReadOnlyDictionary<long, NodeWord> words)
    {
        var plannedOfPair = planned.ToLookup(PairOf);
        var said = words
            .Where(word => word.Value.Links is not null)
            .ToDictionary(
                word => word.Key,
                word => word.Value.Links!.Where(link => link.Has(word.Key)).ToLookup(PairOf)
            );
        var pairs = said.Values.Append(plannedOfPair).SelectMany(ofPair => ofPair).Select(links => links.Key);
        return Link.Arrange(pairs.Distinct().SelectMany(FlownOf));

        IEnumerable<Link> FlownOf((TerminalId Tx, TerminalId Rx) pair)
        {
            var sender = WordOf(pair.Tx.Node, pair);
            var receiver = WordOf(pair.Rx.Node, pair);
            if (sender is null || receiver is null)
                return sender ?? receiver ?? plannedOfPair[pair];
            return sender.SequenceEqual(receiver) ? sender : sender.Without(sender.Without(receiver));
        }

        IEnumerable<Link>? WordOf(long node, (TerminalId, TerminalId) pair) =>
            words.ContainsKey(node) ? said.GetValueOrDefault(node, plannedOfPair)[pair] : null;
    }

    /// <summary>The same as a schedule. Where links clash, those with more ends heard stay.</summary>
    public static Schedule Merge(Schedule planned, IReadOnlyDictionary<long, NodeWord> words)
    {
        if (words.Values.All(word => word.Links is null))
            return planned;

        int EndsHeard(Link link) =>
            (words.ContainsKey(link.Tx.Node) ? 1 : 0) + (words.ContainsKey(link.Rx.Node) ? 1 : 0);

        Link[] surestFirst = [.. Merge([.. planned.PlainLinks()], words).OrderByDescending(EndsHeard)];
        return WithAllThatFit(new Schedule(planned.Index, []), surestFirst);
    }

    /// <summary>The spans that some links have and others lack.</summary>
    public static IEnumerable<Link> Beyond(IEnumerable<Link> links, IEnumerable<Link> others)
    {
        var othersOfPair = others.Except(links).ToLookup(PairOf);
        return links.Except(others).GroupBy(PairOf).SelectMany(ofPair => ofPair.Without(othersOfPair[ofPair.Key]));
    }

    private static (TerminalId Tx, TerminalId Rx) PairOf(Link link) => (link.Tx, link.Rx);

    // Halving finds the few that clash in a few tries each.
    private static Schedule WithAllThatFit(Schedule kept, Link[] links)
    {
        try
        {
            return new Schedule(kept.Index, kept.PlainLinks().Concat(links));
        }
        catch (InvalidDataException) when (links.Length > 1)
        {
            int half = links.Length / 2;
            return WithAllThatFit(WithAllThatFit(kept, links[..half]), links[half..]);
        }
        catch (InvalidDataException)
        {
            return kept;
        }
    }
}
