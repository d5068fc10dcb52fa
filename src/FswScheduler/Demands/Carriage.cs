using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Demands;

/// <summary>
/// When a schedule's links would deliver a demand that goes ahead of all other data. It takes one path, whole from hop
/// to hop, so a bundle agent can only be quicker.
/// </summary>
internal sealed class Carriage
{
    // For the headers of bundles and segments, and for each hop's store and tick.
    private const double OverheadFactor = 1.03;
    private const int HopMarginS = 3;

    private readonly PlanIndex _index;
    private readonly Demand _demand;

    // By sender, and for each of its receivers, the times with lock in order of start.
    private readonly Dictionary<long, Dictionary<long, List<(RateStretch Stretch, int DelayS)>>> _lanes = [];

    public Carriage(Schedule schedule, Demand demand, int nowS)
    {
        _index = schedule.Index;
        _demand = demand;
        bool goesUp = _index.FindNode(demand.Destination) is { Role: not NodeRole.Ground };
        foreach (var timed in schedule.Links)
        {
            var (tx, rx, startS, endS) = timed.Link;
            if (endS + timed.ShiftS <= nowS || startS >= demand.DueS)
                continue;
            AddLane(tx.Node, rx.Node, timed.Stretches(), timed.DelayS);
            if (goesUp)
                AddLane(rx.Node, tx.Node, timed.WayBack(), timed.DelayS);
        }
    }

    /// <summary>How long it takes to cross a link of some rate.</summary>
    public static double SendingS(Demand demand, double rateMbps) =>
        (OverheadFactor * demand.Mbit / rateMbps) + HopMarginS;

    /// <summary>Each node that a sender's links can bring it to in time, with when it is whole there.</summary>
    public List<(long Node, double ReadyS)> HopsFrom(long sender, double readyS)
    {
        List<(long, double)> hops = [];
        foreach (var (receiver, lane) in _lanes.GetValueOrDefault(sender, []))
        {
            double arrivalS = CrossingEndS(lane, readyS);
            if (arrivalS <= _demand.DueS)
                hops.Add((receiver, arrivalS));
        }

        return hops;
    }

    /// <summary>Whether it arrives in time, once it is whole at a node.</summary>
    public bool Delivers(long from, double readyS)
    {
        Dictionary<long, double> earliestS = new() { [from] = readyS };
        Queue<long> reached = new([from]);
        while (reached.TryDequeue(out long node))
        {
            if (_demand.EndsAt(_index.FindNode(node)!, _index))
                return true;
            foreach (var (next, arrivalS) in HopsFrom(node, earliestS[node]))
            {
                if (arrivalS >= earliestS.GetValueOrDefault(next, double.PositiveInfinity))
                    continue;
                earliestS[next] = arrivalS;
                reached.Enqueue(next);
            }
        }

        return false;
    }

    private void AddLane(long from, long to, IReadOnlyList<RateStretch> stretches, int delayS)
    {
        if (!_demand.MayPass(_index.FindNode(to)!, _index))
            return;
        _lanes.TryAdd(from, []);
        _lanes[from].TryAdd(to, []);
        foreach (var stretch in stretches)
        {
            if (stretch.ExpectedMbps > 0)
                _lanes[from][to].Add((stretch, delayS));
        }
    }

    private double CrossingEndS(List<(RateStretch Stretch, int DelayS)> lane, double readyS)
    {
        double leftMbit = OverheadFactor * _demand.Mbit;
        foreach (var (stretch, delayS) in lane)
        {
            double fromS = Math.Max(readyS, stretch.StartS);
            double roomMbit = Math.Max(0, stretch.EndS - fromS) * stretch.RateMbps;
            if (roomMbit >= leftMbit)
                return fromS + (leftMbit / stretch.RateMbps) + delayS + HopMarginS;
            leftMbit -= roomMbit;
        }

        return double.PositiveInfinity;
    }
}
