using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Repair;

/// <summary>The links that share a laser limit with a span, and so can stand in its way from another time.</summary>
internal static class LaserRivals
{
    /// <summary>The nearest in time first. A sender with no limit has none.</summary>
    public static Link[] Of(Schedule view, Link span) =>
        view.Index.FindNode(span.Tx.Node)?.Laser is { } limit ? Among(view.PlainLinks(), span, limit) : [];

    /// <summary>The nearest in time first.</summary>
    public static Link[] Among(IEnumerable<Link> links, Link span, LaserLimit limit)
    {
        var sent = links.Where(link => link.Tx.Node == span.Tx.Node);
        return [.. sent.Where(link => span.GapS(link) < limit.InS).OrderBy(span.GapS)];
    }

    /// <summary>Their parts from a time on, which can still be given up.</summary>
    public static Link[] From(int nowS, Schedule view, Link span)
    {
        var parts = Of(view, span).Select(link => link with { StartS = Math.Max(link.StartS, nowS) });
        return [.. parts.Where(part => part.StartS < part.EndS)];
    }
}
