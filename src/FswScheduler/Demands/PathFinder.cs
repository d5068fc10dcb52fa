using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Demands;

/// <summary>
/// Finds paths for a demand over the links that are there and new ones, in order of their rough cost. A node is reached
/// again at a higher cost only if that is sooner, or if few have reached it yet.
/// </summary>
internal sealed class PathFinder(Carriage carriage, NewHops newHops, HopTiming timing)
{
    // The rough cost is only a guide, so a few that it calls worse are looked at too.
    private const int MaxBetterLabels = 3;
    private const int MaxNewLinks = 4;
    private const int MaxTimings = 400;

    /// <summary>Each path is given by its new links, first to last.</summary>
    public IEnumerable<TimedHop[]> Paths(long from, int nowS)
    {
        PriorityQueue<(Label Label, NewHop? Untimed), double> frontier = new();
        frontier.Enqueue((new(from, nowS, Hop: null, Previous: null), null), 0);
        List<Label> settled = [];
        int timings = 0;
        while (timings < MaxTimings && frontier.TryDequeue(out var next, out double costMbit))
        {
            var label = next.Label;
            if (next.Untimed is { } hop)
            {
                // No hop ends before it starts, which spares timing most of those that come too late.
                if (IsBeaten(settled, hop.Link.Rx.Node, hop.Link.StartS))
                    continue;
                timings++;
                if (timing.Fit(hop, label.ReadyS) is not { } timed)
                    continue;
                label = new(hop.Link.Rx.Node, timed.ReadyS, timed, label);
            }

            if (IsBeaten(settled, label.Node, label.ReadyS))
                continue;
            settled.Add(label);
            if (carriage.Delivers(label.Node, label.ReadyS))
                yield return label.NewLinks();
            else
                Expand(label, costMbit, frontier);
        }
    }

    private static bool IsBeaten(List<Label> settled, long node, double readyS) =>
        settled.Count(other => other.Node == node && other.ReadyS <= readyS) >= MaxBetterLabels;

    private static bool NeedsTerminalOf(Link link, TimedHop? before) =>
        before is not null && before.Link.Rx == link.Tx && link.StartS < before.ReadyS;

    private void Expand(Label label, double costMbit, PriorityQueue<(Label, NewHop?), double> frontier)
    {
        foreach (var (node, readyS) in carriage.HopsFrom(label.Node, label.ReadyS))
        {
            if (!label.Visits(node))
                frontier.Enqueue((new(node, readyS, Hop: null, label), null), costMbit);
        }

        if (label.NewLinks().Length == MaxNewLinks)
            return;
        foreach (var hop in newHops.From(label.Node, label.ReadyS))
        {
            if (!label.Visits(hop.Link.Rx.Node) && !NeedsTerminalOf(hop.Link, label.Hop))
                frontier.Enqueue((label, hop), costMbit + hop.RoughCostMbit + hop.RiskMbit);
        }
    }

    /// <summary>A node at which the demand is whole by a time.</summary>
    /// <param name="Hop">The new link that brings it there, or null for links that are there.</param>
    private sealed record Label(long Node, double ReadyS, TimedHop? Hop, Label? Previous)
    {
        public bool Visits(long node) => Node == node || Previous?.Visits(node) == true;

        public TimedHop[] NewLinks()
        {
            var earlier = Previous?.NewLinks() ?? [];
            return Hop is null ? earlier : [.. earlier, Hop];
        }
    }
}
