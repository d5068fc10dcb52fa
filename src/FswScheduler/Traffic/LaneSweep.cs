using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// The part of a sweep that follows a node's links to relays, and tells those relays what has changed.
/// </summary>
internal sealed class LaneSweep(Ledger ledger, ChangeQueue queue)
{
    private readonly Step[] _steps = ledger.Steps;
    private readonly Lane[] _lanes = ledger.Lanes;
    private readonly int _lanesPerStep = ledger.LanesPerStep;

    // By how much each lane now differs from the ledger.
    private readonly Lane[] _differences = new Lane[PlanLimits.TerminalsPerNode];

    /// <summary>The lanes of the node that is being swept.</summary>
    public int Count { get; private set; }

    public void Begin(int count)
    {
        Count = count;
        for (int lane = 0; lane < count; lane++)
            _differences[lane] = default;
    }

    /// <summary>Gives whether any lane then differs from the ledger.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Apply(in Change change)
    {
        _differences[change.Kind].RateMbps += change.Amount;
        _differences[change.Kind].Route += change.Route;
        for (int lane = 0; lane < Count; lane++)
        {
            if (_differences[lane].RateMbps != 0 || _differences[lane].Route != 0)
                return true;
        }

        return false;
    }

    /// <summary>Whether an old step's lanes, with the differences, are those of a new step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreSame(int step, int old)
    {
        for (int lane = 0; lane < Count; lane++)
        {
            var was = _lanes[(old * _lanesPerStep) + lane];
            var now = _lanes[(step * _lanesPerStep) + lane];
            var difference = _differences[lane];
            if (was.RateMbps + difference.RateMbps != now.RateMbps || was.Route + difference.Route != now.Route)
                return false;
        }

        return true;
    }

    /// <summary>Gives a new step an old one's lanes with the differences, and says what they can carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Write(int step, int old)
    {
        double capacityMbps = 0;
        for (int lane = 0; lane < Count; lane++)
        {
            var now = _lanes[(old * _lanesPerStep) + lane];
            now.RateMbps += _differences[lane].RateMbps;
            now.Route += _differences[lane].Route;
            _lanes[(step * _lanesPerStep) + lane] = now;
            capacityMbps += now.RateMbps;
        }

        return capacityMbps;
    }

    /// <summary>
    /// Tells the relays how their inflow differs. The ground is served first, and then each lane in turn.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void QueueDownstream(in Step now, int step, int old, double fromS, double toS)
    {
        double leftMbps = double.MaxNative(0, now.SentMbps - now.GroundMbps);
        double oldLeftMbps = double.MaxNative(0, _steps[old].SentMbps - _steps[old].GroundMbps);
        for (int lane = 0; lane < Count && leftMbps + oldLeftMbps > 0; lane++)
        {
            var newLane = _lanes[(step * _lanesPerStep) + lane];
            var oldLane = _lanes[(old * _lanesPerStep) + lane];
            double flowMbps = double.MinNative(leftMbps, newLane.RateMbps);
            double oldFlowMbps = double.MinNative(oldLeftMbps, oldLane.RateMbps);
            leftMbps -= flowMbps;
            oldLeftMbps -= oldFlowMbps;
            if (newLane.Route == oldLane.Route)
            {
                QueueInflow(newLane.Route, fromS, toS, flowMbps - oldFlowMbps);
            }
            else
            {
                QueueInflow(oldLane.Route, fromS, toS, -oldFlowMbps);
                QueueInflow(newLane.Route, fromS, toS, flowMbps);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void QueueInflow(int route, double fromS, double toS, double rateMbps)
    {
        if (rateMbps == 0)
            return;

        int delayS = Lane.DelaySOf(route);
        queue.AddSpan(Lane.RelayOf(route), Change.Inflow, fromS + delayS, toS + delayS, rateMbps, route: 0);
    }
}
