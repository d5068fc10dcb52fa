using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Flow;

/// <summary>
/// Sources have endless data, and it reaches the ground directly or through one relay. All that leaves a source counts
/// as gained, and what a relay never delivers is taken off again.
/// </summary>
internal sealed class PaperFlow : FlowModel
{
    private readonly BufferSweep _sweep;
    private readonly bool[] _isRelay;

    public PaperFlow(PlanIndex index, Timelines timelines, ChangeLimits limits, WorkMeter work)
        : base(index.Nodes.Length)
    {
        _sweep = new(index, timelines, limits, work);
        _isRelay = Array.ConvertAll(index.Nodes, node => node.Role == NodeRole.Relay);
        for (int node = 0; node < _isRelay.Length; node++)
        {
            if (!_isRelay[node])
                continue;

            GainMbit += index.Nodes[node].HeldTbit * Plan.MbitPerTbit;
            Sweep(node);
        }

        EndTrial(keep: true);
    }

    public override double ValueMbit
    {
        get
        {
            double deliveredMbit = base.ValueMbit;
            for (int node = 0; node < _isRelay.Length; node++)
                deliveredMbit -= UndeliveredMbit(node);
            return deliveredMbit;
        }
    }

    public override double FindFullAtS(int relay) => _sweep.Run(relay).FullAtS;

    public override void Rebook(in LinkSlot before, in LinkSlot now)
    {
        Book(before, sign: -1);
        Book(now, sign: 1);
    }

    public override void Sweep(int node)
    {
        if (!_isRelay[node])
            return;

        var buffer = _sweep.Run(node);
        ref var account = ref Touch(node);
        account.StrandedMbit = buffer.HeldMbit;
        account.OverflowMbit = buffer.OverflowMbit;
    }

    private void Book(in LinkSlot slot, int sign)
    {
        if (slot.Hop == Hop.None)
            return;
        if (slot.Hop == Hop.SourceToRelay)
            Touch(slot.RxNode);
        if (slot.IsCarried)
        {
            BookCarried(slot, sign);
            return;
        }

        ref var sender = ref Touch(slot.TxNode);
        if (slot.Hop == Hop.Downlink)
            return;
        sender.SendingS += sign * slot.EffectiveS;
        GainMbit += sign * slot.EffectiveS * slot.RateMbps;
    }

    // Light that is on its way to a relay when the plan starts still arrives.
    private void BookCarried(in LinkSlot slot, int sign)
    {
        if (slot.Hop != Hop.SourceToRelay)
            return;

        double inFlightFromS = Math.Max(slot.DataStartS, -slot.ShiftS);
        double inFlightS = Math.Max(0, slot.EndS - inFlightFromS);
        GainMbit += sign * inFlightS * slot.RateMbps;
    }
}
