using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Matching;

/// <summary>The paper's three baselines. Each takes one maximum-weight matching of terminals in each slot, and never looks ahead.</summary>
public sealed class MatchingScheduler
{
    // The authors' mix of capacity gain and disabled time.
    private const double Alpha = 0.5;

    // So that two free terminals are paired even when it gains nothing yet, as when a relay is still empty.
    private const double LeastWeight = 1e-4;

    private readonly TimeExtendedGraph _graph;
    private readonly Retargeting? _retargeting;
    private readonly Dictionary<long, double> _surplusMbit;
    private readonly Dictionary<(long Tx, long Rx), int> _enabledSlots = [];

    private MatchingScheduler(TimeExtendedGraph graph, bool knowsRetargeting)
    {
        (_graph, _retargeting) = (graph, knowsRetargeting ? new(graph) : null);
        _surplusMbit = new Score(graph.Given).Relays.ToDictionary(
            load => load.Relay.Id,
            load => load.ReceivedMbit - load.DownlinkCapacityMbit
        );
    }

    /// <summary>Weighs the capacity that an edge adds, after retargeting, against the time that its two nodes have gone without a link.</summary>
    public static Schedule Greedy(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, knowsRetargeting: true).Run(weighsCapacity: true);

    /// <summary>The same with zero retargeting knowledge: it takes every edge to carry data for its whole slot.</summary>
    public static Schedule GreedyZrk(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, knowsRetargeting: false).Run(weighsCapacity: true);

    /// <summary>The Fair Contact Plan, which weighs only the time that two nodes have gone without a link.</summary>
    public static Schedule Fcp(TimeExtendedGraph graph) =>
        new MatchingScheduler(graph, knowsRetargeting: false).Run(weighsCapacity: false);

    /// <summary>The least becomes 0, and the most 1.</summary>
    private static IEnumerable<double> Scaled(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double least = all.Min(),
            range = all.Max() - least;
        return all.Select(value => range > 0 ? (value - least) / range : 0);
    }

    private static (long Tx, long Rx) NodesOf(Edge edge) => (edge.Tx.Node.Id, edge.Rx.Node.Id);

    private Schedule Run(bool weighsCapacity)
    {
        List<Edge> chosen = [];
        foreach (var edges in _graph.EdgesOfSlot.Where(edges => edges.Count > 0))
        {
            var disabledSlots = edges.Select(edge =>
                (double)(edge.Slot - _enabledSlots.GetValueOrDefault(NodesOf(edge)))
            );
            var weights = weighsCapacity
                ? Scaled(edges.Select(GainMbit))
                    .Zip(Scaled(disabledSlots), (gain, disabled) => (Alpha * gain) + ((1 - Alpha) * disabled))
                : disabledSlots;
            WeightedPair[] pairs =
            [
                .. edges.Zip(weights, (edge, weight) =>
                    new WeightedPair(edge.Tx.Number, edge.Rx.Number, LeastWeight + weight)
                ),
            ];
            Edge[] matched = [.. MaximumMatching.Of(pairs).Select(pair => edges[pair])];
            foreach (var edge in matched)
                Take(edge);
            foreach (var nodes in matched.Select(NodesOf).Distinct())
                _enabledSlots[nodes] = _enabledSlots.GetValueOrDefault(nodes) + 1;
            chosen.AddRange(matched);
        }

        return _graph.ScheduleOf(chosen);
    }

    private double FlowMbit(Edge edge) => (_retargeting?.EffectiveS(edge) ?? edge.DurationS) * edge.Opening.RateMbps;

    /// <summary>A relay's capacity is the less of its inflow and its outflow, so only the side that is behind gains.</summary>
    private double GainMbit(Edge edge) =>
        (edge.Tx.Node.Role, edge.Rx.Node.Role) switch
        {
            (NodeRole.Relay, _) => Math.Clamp(_surplusMbit[edge.Tx.Node.Id], 0, FlowMbit(edge)),
            (_, NodeRole.Relay) => Math.Clamp(-_surplusMbit[edge.Rx.Node.Id], 0, FlowMbit(edge)),
            _ => FlowMbit(edge),
        };

    private void Take(Edge edge)
    {
        if (edge.Rx.Node.Role == NodeRole.Relay)
            _surplusMbit[edge.Rx.Node.Id] += FlowMbit(edge);
        if (edge.Tx.Node.Role == NodeRole.Relay)
            _surplusMbit[edge.Tx.Node.Id] -= FlowMbit(edge);
        _retargeting?.Take(edge);
    }
}
