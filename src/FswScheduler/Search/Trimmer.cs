using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>Meets what the search has left unmet, where cutting links short is enough.</summary>
internal sealed class Trimmer(Workspace space)
{
    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Ledger _ledger = space.Ledger;

    /// <summary>Drops the links that carry nothing.</summary>
    public void DropIdleLinks()
    {
        for (int link = _timelines.FirstLink; link < _timelines.EndLink; link++)
        {
            if (_timelines[link].Hop != Hop.None)
                space.Conclude(space.Editor.Remove(link), leastGainMbit: 0);
        }
    }

    /// <summary>Stops a source's link where the relay fills up, until no relay overflows or only kept links are left to stop.</summary>
    public void FitBuffers()
    {
        for (int relay = 0; relay < _index.Nodes.Length; relay++)
        {
            for (bool trimmed = true; trimmed && _ledger.OverflowMbit(relay) > 0; )
            {
                int fullAtS = (int)space.Sweep.Buffer(relay).FullAtS;
                trimmed = false;
                for (
                    int terminal = _index.FirstTerminal[relay];
                    terminal < _index.FirstTerminal[relay + 1] && !trimmed;
                    terminal++
                )
                {
                    int end = _timelines.Seek(terminal, fullAtS);
                    ref readonly var slot = ref _timelines[end >> 1];
                    trimmed =
                        slot.Hop == Hop.SourceToRelay
                        && _timelines.EndAt(end).FromS <= fullAtS
                        && EndAt(end >> 1, fullAtS - slot.ShiftS);
                }
            }
        }
    }

    /// <summary>Lowers the mean to what the weakest source can match, if that costs no more than the plan allows.</summary>
    public void LevelShares()
    {
        double weakestS = double.PositiveInfinity,
            strongestS = 0,
            totalWeight = 0;
        for (int node = 0; node < _index.Nodes.Length; node++)
        {
            if (_index.Nodes[node].Role != NodeRole.Source)
                continue;
            double perWeightS = _ledger.SendingS(node) / _index.Nodes[node].Weight;
            (weakestS, strongestS, totalWeight) = (
                Math.Min(weakestS, perWeightS),
                Math.Max(strongestS, perWeightS),
                totalWeight + _index.Nodes[node].Weight
            );
        }

        double totalS = TotalUnderCapS(strongestS),
            allowedS = weakestS * totalWeight / _index.Plan.Fairness;
        if (!(allowedS < totalS && allowedS > 0 && allowedS >= totalS * (1 - _index.Plan.FairnessMaxLoss)))
            return;
        double capS = weakestS;
        for (double stepS = (strongestS - weakestS) / 2; stepS > 0.01; stepS /= 2)
        {
            if (TotalUnderCapS(capS + stepS) <= allowedS)
                capS += stepS;
        }

        for (int link = _timelines.FirstLink; link < _timelines.EndLink; link++)
        {
            ref readonly var slot = ref _timelines[link];
            if (!slot.IsFromSource)
                continue;
            double surplusS = _ledger.SendingS(slot.TxNode) - (capS * _index.Nodes[slot.TxNode].Weight);
            if (surplusS > 0)
                EndAt(link, slot.EndS - (int)Math.Ceiling(surplusS));
        }
    }

    private double TotalUnderCapS(double capSPerWeight)
    {
        double totalS = 0;
        for (int node = 0; node < _index.Nodes.Length; node++)
            totalS += Math.Min(_ledger.SendingS(node), capSPerWeight * _index.Nodes[node].Weight);
        return totalS;
    }

    private bool EndAt(int link, int endS) =>
        space.Conclude(
            endS > _timelines[link].DataStartS
                ? space.Editor.Stretch(link, _timelines[link].StartS, endS)
                : space.Editor.Remove(link)
        );
}
