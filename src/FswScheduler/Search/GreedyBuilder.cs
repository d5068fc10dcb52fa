using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Builds a first schedule. Going forward in time, each receiving terminal that comes free takes the source that
/// keeps it busiest and has sent least. Then, going backward, each relay gets the downlinks that pay for themselves.
/// </summary>
internal sealed class GreedyBuilder
{
    // Each link that a source has had counts against it like this much idle time at the receiver.
    private const double SentLinkCost = 0.1;

    private readonly Workspace _space;
    private readonly PlanIndex _index;
    private readonly PriorityQueue<int, long> _receivers;
    private readonly int[] _downlinkWindows;
    private readonly int _longestLinkS;
    private int _downlinkWindowsLeft;

    public GreedyBuilder(Workspace space)
    {
        (_space, _index) = (space, space.Index);
        _receivers = new(_index.NodeOfTerminal.Length);
        for (int terminal = 0; terminal < _index.NodeOfTerminal.Length; terminal++)
        {
            if (_index.Nodes[_index.NodeOfTerminal[terminal]].Role != NodeRole.Source)
                Enqueue(terminal, Math.Max(0, space.Freedom.NowS));
        }

        int sources = Math.Max(1, _index.Nodes.Count(node => node.Role == NodeRole.Source));
        double shareS = Math.Min(_index.Plan.HorizonS, _index.Plan.MaxWaitS) * _receivers.Count / sources;
        _longestLinkS = (int)Math.Min(_index.Plan.HorizonS, Math.Max(shareS, 4 * space.Partners.TypicalAcquisitionS));
        _downlinkWindows =
        [
            .. space
                .Partners.DownlinkPairs.SelectMany(pair =>
                    Enumerable.Range(
                        _index.Pairs[pair].FirstWindow,
                        _index.Pairs[pair].EndWindow - _index.Pairs[pair].FirstWindow
                    )
                )
                .OrderBy(window => _index.Windows[window].EndS),
        ];
        _downlinkWindowsLeft = _downlinkWindows.Length;
    }

    /// <summary>Tries one more link, and says whether there is more to do.</summary>
    public bool Advance()
    {
        _space.Work.Draw();
        if (_receivers.TryDequeue(out int terminal, out long key))
            Serve(terminal, (int)(key >> 32));
        else if (_downlinkWindowsLeft > 0)
            TryDownlink(_downlinkWindows[--_downlinkWindowsLeft]);
        return _receivers.Count + _downlinkWindowsLeft > 0;
    }

    // The terminal is part of the key, so that the order does not rest on how the queue breaks ties.
    private void Enqueue(int terminal, int timeS) => _receivers.Enqueue(terminal, ((long)timeS << 32) + terminal);

    private void Serve(int rxTerminal, int timeS)
    {
        Opening best = default;
        double bestScore = double.NegativeInfinity;
        int nextWindowS = Timelines.NeverS;
        foreach (int pair in _space.Partners.Receiving(_index.NodeOfTerminal[rxTerminal], downlinks: false))
        {
            int window = _index.NextWindow(pair, timeS),
                source = _index.Pairs[pair].TxNode;
            if (window < 0)
                continue;
            int fromS = Math.Max(timeS, _index.Windows[window].StartS),
                toS = Math.Min(_index.Windows[window].RunEndS, fromS + _longestLinkS);
            nextWindowS = Math.Min(nextWindowS, toS);
            for (
                int txTerminal = _index.FirstTerminal[source];
                txTerminal < _index.FirstTerminal[source + 1];
                txTerminal++
            )
            {
                var opening = _space.Openings.Free(_space.Openings.InView(pair, txTerminal, rxTerminal, fromS, toS));
                double effectiveS = opening.LengthS - _index.Pairs[pair].AcquisitionS;
                if (effectiveS <= 0)
                    continue;
                double sentLinks = _space.Ledger.SendingS(source) / _index.Nodes[source].Weight / _longestLinkS;
                double score =
                    (effectiveS / (opening.EndS - timeS)) - (SentLinkCost * _index.Plan.Fairness * sentLinks);
                if (score > bestScore)
                    (best, bestScore) = (opening, score);
            }
        }

        if (best.LengthS > 0)
            _space.Conclude(_space.Editor.Add(best) >= 0, _space.Freedom.IsRepair ? 0 : double.NegativeInfinity);
        if (nextWindowS < Timelines.NeverS)
            Enqueue(rxTerminal, best.LengthS > 0 ? best.EndS : nextWindowS);
    }

    private void TryDownlink(int window)
    {
        var span = _index.Windows[window];
        var pair = _index.Pairs[span.Pair];
        int relay = pair.TxNode;
        for (int tx = _index.FirstTerminal[relay]; tx < _index.FirstTerminal[relay + 1]; tx++)
        {
            for (int rx = _index.FirstTerminal[pair.RxNode]; rx < _index.FirstTerminal[pair.RxNode + 1]; rx++)
            {
                double lostMbit = _space.Ledger.StrandedMbit(relay) + _space.Ledger.OverflowMbit(relay);
                if (lostMbit <= 0)
                    return;
                double retargetS =
                    pair.AcquisitionS
                    + (180 / Math.Min(_index.Nodes[relay].SlewDegPerS, _index.Nodes[pair.RxNode].SlewDegPerS));
                double volumeMbit = Math.Min(lostMbit, _index.Nodes[relay].BufferTbit * Plan.MbitPerTbit);
                int lengthS = (int)
                    Math.Min(span.EndS - span.StartS, Math.Ceiling(retargetS + (volumeMbit / pair.RateMbps)));
                int endS = Math.Min(
                    LastTimeWithoutDownlink(rx, span.EndS + span.ShiftS) - span.ShiftS,
                    LastTimeWithoutDownlink(tx, span.EndS)
                );
                var opening = _space.Openings.InView(span.Pair, tx, rx, Math.Max(span.StartS, endS - lengthS), endS);
                if (_space.Conclude(_space.Editor.Place(opening) >= 0, leastGainMbit: 1e-6))
                    return;
            }
        }
    }

    private int LastTimeWithoutDownlink(int terminal, int timeS)
    {
        var timelines = _space.Timelines;
        for (
            int end = timelines.Seek(terminal, timeS - 1);
            timelines[end >> 1].Hop == Hop.Downlink && timelines.EndAt(end).ToS >= timeS;
            end = timelines.EndAt(end).Previous
        )
        {
            timeS = Math.Min(timeS, timelines.EndAt(end).FromS);
        }

        return timeS;
    }
}
