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
    public static Link[] Without(this IEnumerable<Link> links, IEnumerable<Link> spans) =>
        [
            .. spans.Aggregate(links, (left, span) =>
                [
                    .. left.SelectMany(link =>
                        link.Overlaps(span)
                            ? new[] { link with { EndS = span.StartS }, link with { StartS = span.EndS } }.Where(part =>
                                part.StartS < part.EndS
                            )
                            : [link]
                    ),
                ]
            ),
        ];

    public static Schedule Cut(this Schedule schedule, params IEnumerable<Link> spans)
    {
        Link[] given = [.. spans];

        // A remnant that starts in a window of another range can clash by a second, and then goes too.
        return Try(schedule.Index, schedule.PlainLinks().Without(given))
            ?? new(
                schedule.Index,
                schedule
                    .PlainLinks()
                    .Without(given.Select(span => span with { EndS = int.MaxValue }))
                    .Union(schedule.PlainLinks().Where(link => !given.Any(link.Overlaps)))
            );
    }

    /// <summary>Null if the span cannot be flown, or its terminals are not free.</summary>
    public static Schedule? Add(this Schedule schedule, Link span) =>
        Try(schedule.Index, schedule.PlainLinks().Append(span));

    /// <summary>The parts of links that hold either of a span's terminals while it would. Null if the plan does not allow the span at all.</summary>
    public static Link[]? InTheWayOf(this Schedule schedule, Link span) =>
        Try(schedule.Index, [span]) is { Links: [var timed] }
            ?
            [
                .. schedule
                    .Holding(span.Tx, span.StartS, span.EndS)
                    .Union(schedule.Holding(span.Rx, span.StartS + timed.ShiftS, span.EndS + timed.ShiftS)),
            ]
            : null;

    /// <summary>The parts of links that hold a terminal in a time on its own clock.</summary>
    public static IEnumerable<Link> Holding(this Schedule schedule, TerminalId terminal, int fromS, int toS) =>
        from timed in schedule.Links
        where timed.Link.Tx == terminal || timed.Link.Rx == terminal
        let shiftS = timed.ShiftAt(terminal.Node)
        let part = timed.Link with
        {
            StartS = Math.Max(timed.Link.StartS, fromS - shiftS),
            EndS = Math.Min(timed.Link.EndS, toS - shiftS),
        }
        where part.StartS < part.EndS
        select part;

    /// <summary>The parts of links that fall in some outages.</summary>
    public static Link[] Within(this Schedule schedule, IEnumerable<Outage> outages) =>
        [
            .. from outage in outages
            from terminal in Enumerable.Range(0, schedule.Index.FindNode(outage.Node)?.Terminals ?? 0)
            where (outage.Terminal ?? terminal) == terminal
            from part in schedule.Holding(new(outage.Node, terminal), outage.StartS, outage.EndS)
            select part,
        ];

    private static Schedule? Try(PlanIndex index, IEnumerable<Link> links)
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
