using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Earliest;

/// <summary>Which windows bring data nearer to the ground, so that it never goes in a circle.</summary>
internal sealed class Descent
{
    // A relay that sees stations itself sends through another only if that one can send them this many times as much.
    private const double BetterFactor = 2;

    private readonly PlanIndex _index;
    private readonly Dictionary<long, int> _hopsToGround = [];
    private readonly Dictionary<long, double> _directMbit;

    public Descent(PlanIndex index)
    {
        _index = index;
        Window[] down = [.. index.Plan.Windows.Where(window => index.LeadsDown(window) && CapacityMbit(window) > 0)];
        _directMbit = down.Where(window => index.ReceiverOf(window).Role == NodeRole.Ground)
            .AggregateBy(window => window.Tx, 0.0, (mbit, window) => mbit + CapacityMbit(window))
            .ToDictionary();

        var senders = down.ToLookup(window => window.Rx, window => window.Tx);
        var stations = index.Plan.Nodes.Where(node => node.Role == NodeRole.Ground);
        Queue<(long Node, int Hops)> reached = new(stations.Select(station => (station.Id, 0)));
        while (reached.TryDequeue(out var next))
        {
            if (!_hopsToGround.TryAdd(next.Node, next.Hops))
                continue;
            foreach (long sender in senders[next.Node].Distinct())
                reached.Enqueue((sender, next.Hops + 1));
        }
    }

    public bool Includes(Window window)
    {
        if (!_index.LeadsDown(window) || CapacityMbit(window) <= 0)
            return false;
        if (!_hopsToGround.TryGetValue(window.Rx, out int receiverHops))
            return false;
        if (_index.SenderOf(window).Role == NodeRole.Source || receiverHops < _hopsToGround[window.Tx])
            return true;
        return _directMbit.TryGetValue(window.Tx, out double ownMbit)
            && _directMbit.GetValueOrDefault(window.Rx) >= BetterFactor * ownMbit;
    }

    private double CapacityMbit(Window window) => (window.EndS - window.StartS) * _index.ExpectedMbps(window);
}
