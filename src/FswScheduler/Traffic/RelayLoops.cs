using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Finds links between relays that form a ring at one time. Data would go round it for ever, so the search makes none.
/// </summary>
internal sealed class RelayLoops(TrafficNetwork network, Timelines timelines, WorkMeter work)
{
    // A look that takes longer than this gives up, and counts as having found a ring.
    private const int MaxVisits = 4096;

    private readonly PlanIndex _index = network.Index;
    private readonly bool[] _isOnPath = new bool[network.Index.Nodes.Length];
    private int _visits;

    public bool IsCrosslink(in LinkSlot slot) => slot.Hop == Hop.Downlink && !network.IsGround[slot.RxNode];

    public bool ClosesLoop(in LinkSlot slot)
    {
        if (!IsCrosslink(slot))
            return false;

        _visits = 0;
        bool closes = LeadsTo(slot.TxNode, from: slot.RxNode, slot.StartS, slot.EndS);
        work.Visit(_visits);
        return closes;
    }

    /// <summary>Whether links that all hold at some time in [from, to) lead from one relay to another.</summary>
    private bool LeadsTo(int goal, int from, int fromS, int toS)
    {
        if (from == goal || _visits > MaxVisits)
            return true;
        if (_isOnPath[from] || network.Lanes[from] == 0)
            return false;

        _isOnPath[from] = true;
        bool leads = false;
        for (int terminal = _index.FirstTerminal[from]; terminal < _index.FirstTerminal[from + 1] && !leads; terminal++)
            leads = LeadsOn(goal, terminal, fromS, toS);
        _isOnPath[from] = false;
        return leads;
    }

    private bool LeadsOn(int goal, int terminal, int fromS, int toS)
    {
        for (
            int end = timelines.Seek(terminal, fromS);
            timelines.EndAt(end).FromS < toS;
            end = timelines.EndAt(end).Next
        )
        {
            _visits++;
            ref readonly var slot = ref timelines.LinkAt(end);
            if (EndNumber.SideOf(end) != LinkSlot.Tx || !IsCrosslink(slot) || !slot.CarriesDataDown)
                continue;
            if (LeadsTo(goal, slot.RxNode, Math.Max(fromS, slot.StartS), Math.Min(toS, slot.EndS)))
                return true;
        }

        return false;
    }
}
