using Fsw.Ground;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Matching;

/// <summary>
/// The paper's three baselines. Each takes one maximum-weight matching of terminals in each slot, and never looks
/// ahead.
/// </summary>
public sealed class MatchingScheduler
{
    // The authors' mix of capacity gain and disabled time.
    private const double Alpha = 0.5;

    // So that two free terminals are paired even when it gains nothing yet, as when a relay is still empty.
    private const double MinWeight = 1e-4;

    private readonly TimeExtendedGraph _graph;
    private readonly bool _weighsCapacity;

    // Null for a scheduler that knows nothing of retargeting.
    private readonly Retargeting? _retargeting;

    // By relay: its inflow less its outflow so far.
    private readonly Dictionary<long, double> _surplusMbit;

    // By pair of nodes: the slots so far in which they have had a link.
    private readonly Dictionary<(long Tx, long Rx), int> _enabledSlots = [];

    private MatchingScheduler(TimeExtendedGraph graph, bool weighsCapacity, bool knowsRetargeting)
    {
        _graph = graph;
        _weighsCapacity = weighsCapacity;
        _retargeting = knowsRetargeting ? new(graph) : null;
        var loads = new Score(graph.Given).Relays;
        _surplusMbit = loads.ToDictionary(load => load.Relay.Id, load => load.ReceivedMbit - load.DownlinkCapacityMbit);
    }

    /// <summary>
    /// Weighs the capacity that an edge adds, after retargeting, against the time that its two nodes have gone without
    /// a link.
    /// </summary>
    public static Schedule Greedy(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, weighsCapacity: true, knowsRetargeting: true).Run();

    /// <summary>
    /// The same with zero retargeting knowledge: it takes every edge to carry data for its whole slot.
    /// </summary>
    public static Schedule GreedyZrk(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, weighsCapacity: true, knowsRetargeting: false).Run();

    /// <summary>The Fair Contact Plan, which weighs only the time that two nodes have gone without a link.</summary>
    public static Schedule Fcp(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, weighsCapacity: false, knowsRetargeting: false).Run();

    /// <summary>The least becomes 0, and the most 1.</summary>
    private static IEnumerable<double> Scaled(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double min = all.Min();
        double range = all.Max() - min;
        return all.Select(value => range > 0 ? (value - min) / range : 0);
    }

    private Schedule Run()
    {
        List<Edge> chosen = [];
        foreach (var edges in ProgressBar.Through(_graph.EdgesOfSlot).Where(edges => edges.Count > 0))
        {
            Edge[] matched = Match(edges);
            foreach (var edge in matched)
                Take(edge);
            foreach (var nodes in matched.Select(edge => edge.Nodes).Distinct())
                _enabledSlots[nodes] = _enabledSlots.GetValueOrDefault(nodes) + 1;
            chosen.AddRange(matched);
        }

        return _graph.ScheduleOf(chosen);
    }

    /// <param name="edges">Those of one slot.</param>
    private Edge[] Match(IReadOnlyList<Edge> edges)
    {
        var pairs = edges.Zip(Weights(edges), (edge, weight) =>
            new WeightedPair(edge.Tx.Number, edge.Rx.Number, MinWeight + weight)
        );
        int[] matched = MaximumMatching.Of([.. pairs]);
        return [.. matched.Select(at => edges[at])];
    }

    private IEnumerable<double> Weights(IReadOnlyList<Edge> edges)
    {
        var disabledSlots = edges.Select(DisabledSlots);
        if (!_weighsCapacity)
            return disabledSlots;
        var gains = Scaled(edges.Select(GainMbit));
        var waits = Scaled(disabledSlots);
        return gains.Zip(waits, (gain, wait) => (Alpha * gain) + ((1 - Alpha) * wait));
    }

    /// <summary>The paper's disabled time: the slots so far in which an edge's two nodes have had no link.</summary>
    private double DisabledSlots(Edge edge) => edge.Slot - _enabledSlots.GetValueOrDefault(edge.Nodes);

    private double FlowMbit(Edge edge)
    {
        double effectiveS = _retargeting?.EffectiveS(edge) ?? edge.DurationS;
        return effectiveS * edge.Opening.RateMbps;
    }

    /// <summary>
    /// A relay's capacity is the less of its inflow and its outflow, so only the side that is behind gains.
    /// </summary>
    private double GainMbit(Edge edge)
    {
        double flowMbit = FlowMbit(edge);
        if (edge.Tx.Node.Role == NodeRole.Relay)
            return Math.Clamp(_surplusMbit[edge.Tx.Node.Id], 0, flowMbit);
        if (edge.Rx.Node.Role == NodeRole.Relay)
            return Math.Clamp(-_surplusMbit[edge.Rx.Node.Id], 0, flowMbit);
        return flowMbit;
    }

    private void Take(Edge edge)
    {
        if (edge.Rx.Node.Role == NodeRole.Relay)
            _surplusMbit[edge.Rx.Node.Id] += FlowMbit(edge);
        if (edge.Tx.Node.Role == NodeRole.Relay)
            _surplusMbit[edge.Tx.Node.Id] -= FlowMbit(edge);
        _retargeting?.Take(edge);
    }
}
