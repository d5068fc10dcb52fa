using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Demands;

/// <summary>The links that must be made for a demand to arrive, first to last, and what must change for each.</summary>
internal sealed record DemandPath(IReadOnlyList<(Link Link, Clearance Clearance)> NewLinks, double RiskMbit);

/// <summary>
/// Finds paths for a demand over the links that are there and new ones, in order of their rough cost. A node is reached
/// again at a higher cost only if that is sooner, or if few have reached it yet.
/// </summary>
/// <param name="booked">The links that hold terminals.</param>
internal sealed class PathFinder(Schedule booked, Carriage carriage, NewHops newHops, DemandScope scope)
{
    // The rough cost is only a guide, so a few that it calls worse are looked at too.
    private const int MaxBetterLabels = 3;
    private const int MaxNewLinks = 4;
    private const int MaxClearances = 300;

    public IEnumerable<DemandPath> Paths(int nowS)
    {
        var frontier = new PriorityQueue<Label, double>([(new(scope.Node, nowS, Hop: null, Previous: null), 0)]);
        List<Label> settled = [];
        int clearances = 0;
        while (clearances < MaxClearances && frontier.TryDequeue(out var label, out double costMbit))
        {
            int better = settled.Count(other => other.Node == label.Node && other.ReadyS <= label.ReadyS);
            if (better >= MaxBetterLabels)
                continue;
            if (label.Hop is { } hop)
            {
                clearances++;
                label.Clearance = Clearance.For(booked, hop.Link, scope);
                if (label.Clearance is null)
                    continue;
            }

            settled.Add(label);
            if (carriage.Delivers(label.Node, label.ReadyS))
                yield return PathTo(label);
            else
                Expand(label, costMbit, frontier);
        }
    }

    private static DemandPath PathTo(Label last)
    {
        var made = last.Steps().Where(step => step.Hop is not null).Reverse().ToList();
        return new(
            [.. made.Select(step => (step.Hop!.Value.Link, step.Clearance!))],
            made.Sum(step => step.Hop!.Value.RiskMbit)
        );
    }

    private void Expand(Label label, double costMbit, PriorityQueue<Label, double> frontier)
    {
        bool IsNew(long node) => label.Steps().All(step => step.Node != node);

        foreach (var (node, readyS) in carriage.HopsFrom(label.Node, label.ReadyS))
        {
            if (IsNew(node))
                frontier.Enqueue(new(node, readyS, Hop: null, label), costMbit);
        }

        if (label.Steps().Count(step => step.Hop is not null) == MaxNewLinks)
            return;
        foreach (var hop in newHops.From(label.Node, label.ReadyS))
        {
            var next = new Label(hop.Link.Rx.Node, hop.ReadyS, hop, label);
            if (IsNew(next.Node))
                frontier.Enqueue(next, costMbit + hop.RoughCostMbit + hop.RiskMbit);
        }
    }

    /// <summary>A node at which the demand is whole by a time.</summary>
    /// <param name="Hop">The new link that brings it there, or null for links that are there.</param>
    private sealed record Label(long Node, double ReadyS, NewHop? Hop, Label? Previous)
    {
        public Clearance? Clearance { get; set; }

        /// <summary>From this one back to the first.</summary>
        public IEnumerable<Label> Steps()
        {
            for (var step = this; step is not null; step = step.Previous)
                yield return step;
        }
    }
}
