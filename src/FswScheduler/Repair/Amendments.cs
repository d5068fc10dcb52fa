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

        // A span and a link that it lengthens have one beacon, so neither's lead is in the other's way.
        var timed = alone.Links[0];
        bool goesOn = schedule.CarriedLinks.Concat(schedule.Links).Any(other => other.Link.RunsInto(span));
        var others = schedule.Links.Where(other => !span.RunsInto(other.Link));
        return [.. InTheWayAt(span.Tx).Union(InTheWayAt(span.Rx))];

        IEnumerable<Link> InTheWayAt(TerminalId terminal)
        {
            int shiftS = timed.ShiftAt(terminal.Node);
            int fromS = goesOn ? span.StartS + shiftS : alone.HeldFromS(timed, terminal);
            return Holding(schedule, others, terminal, fromS, span.EndS + shiftS);
        }
    }

    /// <summary>
    /// The parts of links that hold a terminal in a time on its own clock. With a beacon that takes the terminal, that
    /// is also the part whose beacon would leave then.
    /// </summary>
    public static IEnumerable<Link> Holding(this Schedule schedule, TerminalId terminal, int fromS, int toS) =>
        Holding(schedule, schedule.Links, terminal, fromS, toS);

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

    /// <summary>Null if the links break a rule.</summary>
    public static Schedule? TryMake(PlanIndex index, IEnumerable<Link> links)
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

    /// <summary>How long before a link's search one of its terminals is taken by the beacon.</summary>
    internal static int LeadS(this Schedule schedule, TimedLink timed, TerminalId terminal)
    {
        var leads = schedule.Index.Leads;
        return terminal == timed.Link.Tx ? leads.AtSenderS(timed.Window) : leads.AtReceiverS(timed.Window);
    }

    private static IEnumerable<Link> Holding(
        Schedule schedule,
        IEnumerable<TimedLink> links,
        TerminalId terminal,
        int fromS,
        int toS
    )
    {
        foreach (var timed in links)
        {
            if (!timed.Link.Holds(terminal))
                continue;
            if (toS <= Math.Max(fromS, schedule.HeldFromS(timed, terminal)))
                continue;

            int shiftS = timed.ShiftAt(terminal.Node);
            int partEndS = int.CreateSaturating((long)toS - shiftS + schedule.LeadS(timed, terminal));
            var part = timed.Link.ClippedTo(fromS - shiftS, partEndS);
            if (part.StartS < part.EndS)
                yield return part;
        }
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
}
