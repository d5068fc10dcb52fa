using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Repair;

/// <summary>
/// Changes to a schedule, as spans of time added to or cut from what two terminals hold together. A span has the
/// form of a link, and one that is added next to a link of the same terminals lengthens it.
/// </summary>
public static class Amendments
{
    public static IEnumerable<Link> PlainLinks(this Schedule schedule) => schedule.Links.Select(timed => timed.Link);

    /// <summary>The parts of some links that the spans leave.</summary>
    public static Link[] Without(this IEnumerable<Link> links, IEnumerable<Link> spans)
    {
        Link[] left = [.. links];
        foreach (var span in spans)
            left = [.. left.SelectMany(link => PartsOutside(link, span))];
        return left;
    }

    public static Schedule Cut(this Schedule schedule, params IEnumerable<Link> spans)
    {
        Link[] cuts = [.. spans];
        var exact = TryMake(schedule.Index, schedule.PlainLinks().Without(cuts));
        if (exact is not null)
            return exact;

        // A remnant that starts in a window of another range can clash by a second, and then goes too.
        var heads = schedule.PlainLinks().Without(cuts.Select(cut => cut with { EndS = int.MaxValue }));
        var untouched = schedule.PlainLinks().Where(link => !cuts.Any(link.Overlaps));
        return new(schedule.Index, heads.Union(untouched));
    }

    /// <summary>Null if the span cannot be flown, or its terminals are not free.</summary>
    public static Schedule? Add(this Schedule schedule, Link span) =>
        TryMake(schedule.Index, schedule.PlainLinks().Append(span));

    /// <summary>
    /// The parts of links that hold either of a span's terminals while it would. Null if the plan does not allow the
    /// span at all.
    /// </summary>
    public static Link[]? InTheWayOf(this Schedule schedule, Link span)
    {
        var alone = TryMake(schedule.Index, [span]);
        if (alone is null)
            return null;

        int shiftS = alone.Links[0].ShiftS;
        var atSender = schedule.Holding(span.Tx, span.StartS, span.EndS);
        var atReceiver = schedule.Holding(span.Rx, span.StartS + shiftS, span.EndS + shiftS);
        return [.. atSender.Union(atReceiver)];
    }

    /// <summary>The parts of links that hold a terminal in a time on its own clock.</summary>
    public static IEnumerable<Link> Holding(this Schedule schedule, TerminalId terminal, int fromS, int toS)
    {
        foreach (var timed in schedule.Links)
        {
            if (timed.Link.Tx != terminal && timed.Link.Rx != terminal)
                continue;

            int shiftS = timed.ShiftAt(terminal.Node);
            var part = timed.Link.ClippedTo(fromS - shiftS, toS - shiftS);
            if (part.StartS < part.EndS)
                yield return part;
        }
    }

    /// <summary>The parts of links that fall in some outages.</summary>
    public static Link[] Within(this Schedule schedule, IEnumerable<Outage> outages)
    {
        List<Link> parts = [];
        foreach (var outage in outages)
        {
            int terminals = schedule.Index.FindNode(outage.Node)?.Terminals ?? 0;
            for (int terminal = 0; terminal < terminals; terminal++)
            {
                if (outage.Terminal is null || outage.Terminal == terminal)
                    parts.AddRange(schedule.Holding(new(outage.Node, terminal), outage.StartS, outage.EndS));
            }
        }

        return [.. parts];
    }

    private static IEnumerable<Link> PartsOutside(Link link, Link span)
    {
        if (!link.Overlaps(span))
        {
            yield return link;
            yield break;
        }

        if (link.StartS < span.StartS)
            yield return link.ClippedTo(link.StartS, span.StartS);
        if (span.EndS < link.EndS)
            yield return link.ClippedTo(span.EndS, link.EndS);
    }

    private static Schedule? TryMake(PlanIndex index, IEnumerable<Link> links)
    {
        try
        {
            return new(index, links);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
