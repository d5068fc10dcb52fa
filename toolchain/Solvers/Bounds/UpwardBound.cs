using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// The most that bursts to spacecraft can add to a schedule's value. Each part takes its quickest path, with every
/// window to itself.
/// </summary>
internal sealed class UpwardBound(PlanIndex index, IReadOnlyList<Window> windows, bool chargesAcquisition)
{
    // For rounding, which must never make a burst late.
    private const double ToleranceS = 1e-6;

    private readonly ILookup<(long Tx, long Rx), Window> _windowsOfPair = windows.ToLookup(window =>
        (window.Tx, window.Rx)
    );

    public double ValueTbit()
    {
        var receivers = _windowsOfPair.ToLookup(pair => pair.Key.Tx, pair => index.FindNode(pair.Key.Rx)!);
        double valueGbit = 0;
        foreach (var burst in index.Plan.Bursts)
        {
            if (burst.To is not { } destination)
                continue;

            bool isOnTime = true;
            foreach (var part in burst.Parts)
            {
                double arrivalS = ArrivalS(part, destination, receivers);
                if (double.IsFinite(arrivalS))
                    valueGbit += part.Gbit;
                isOnTime &= arrivalS <= burst.DueS + ToleranceS;
            }

            if (isOnTime)
                valueGbit += burst.Weight * burst.Gbit;
        }

        return valueGbit * Burst.MbitPerGbit / Plan.MbitPerTbit;
    }

    /// <summary>Dijkstra's search. Infinite if the part has no path.</summary>
    private double ArrivalS(BurstPart part, long destination, ILookup<long, Node> receivers)
    {
        HashSet<long> reached = [];
        PriorityQueue<long, double> arrivals = new([(part.Node, part.AtS)]);
        while (arrivals.TryDequeue(out long node, out double readyS))
        {
            if (node == destination)
                return readyS;
            if (!reached.Add(node))
                continue;

            var sender = index.FindNode(node)!;
            var useful = receivers[node].Where(next => next.Id == destination || next.Role == NodeRole.Relay);
            foreach (var receiver in useful)
                arrivals.Enqueue(receiver.Id, HopEndS(sender, receiver, readyS, part.Gbit * Burst.MbitPerGbit));
        }

        return double.PositiveInfinity;
    }

    private double HopEndS(Node sender, Node receiver, double readyS, double leftMbit)
    {
        var forth = _windowsOfPair[(sender.Id, receiver.Id)];
        var back = _windowsOfPair[(receiver.Id, sender.Id)];
        int flightS = Math.Max(1, forth.Concat(back).Min(index.Plan.ShiftS));

        // The way back of a link in the other direction may have its lock when a window opens.
        bool needsOwnLink = chargesAcquisition && !back.Any();
        foreach (var run in forth.Runs())
        {
            bool acquires = needsOwnLink && !index.Plan.MayStartLocked(run[0]);
            double lockedS = run[0].StartS + (acquires ? index.AcquisitionS(sender, receiver) : 0);
            foreach (var window in run)
            {
                double fromS = Math.Max(Math.Max(readyS, lockedS), window.StartS);
                double rateMbps = index.ExpectedMbps(window);
                if (fromS >= window.EndS || rateMbps <= 0)
                    continue;

                double sentS = fromS + (leftMbit / rateMbps);
                if (sentS <= window.EndS + ToleranceS)
                    return sentS + flightS;
                leftMbit -= (window.EndS - fromS) * rateMbps;
            }
        }

        return double.PositiveInfinity;
    }
}
