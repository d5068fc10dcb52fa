using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Builds a first schedule. Going forward in time, each receiving terminal that comes free takes the source that
/// keeps it busiest and has sent least. Then, going backward, each relay gets the downlinks that pay for themselves.
/// </summary>
internal sealed class GreedyBuilder
{
    // However many sources want a turn, a link may last this many acquisitions.
    private const int MinTurnAcquisitions = 4;

    // Any real gain is more than this, and rounding is less.
    private const double MinDownlinkGainMbit = 1e-6;

    private readonly Workspace _space;
    private readonly PlanIndex _index;

    // The terminal is part of the key, so that the order does not rest on how the queue breaks ties.
    private readonly PriorityQueue<int, (int FreeAtS, int Terminal)> _receivers;
    private readonly int _longestLinkS;

    // In order of their ends.
    private readonly int[] _downlinkWindows;
    private int _downlinkWindowsLeft;

    public GreedyBuilder(Workspace space)
    {
        _space = space;
        _index = space.Index;
        _receivers = new(_index.NodeOfTerminal.Length);
        int startS = Math.Max(0, space.Limits.NowS);
        for (int terminal = 0; terminal < _index.NodeOfTerminal.Length; terminal++)
        {
            if (_index.RoleOfTerminal(terminal) != NodeRole.Source)
                _receivers.Enqueue(terminal, (startS, terminal));
        }

        _longestLinkS = LongestLinkS();
        var downlinkWindows = space.Partners.DownlinkPairs.SelectMany(WindowsOf);
        _downlinkWindows = [.. downlinkWindows.OrderBy(window => _index.Windows[window].EndS)];
        _downlinkWindowsLeft = _downlinkWindows.Length;
    }

    public bool IsDone => _receivers.Count == 0 && _downlinkWindowsLeft == 0;

    /// <summary>Tries one more link.</summary>
    public void Advance()
    {
        _space.Work.DrawMove();
        if (_receivers.TryDequeue(out int terminal, out var key))
        {
            Serve(terminal, key.FreeAtS);
        }
        else if (_downlinkWindowsLeft > 0)
        {
            _downlinkWindowsLeft--;
            AddDownlink(_downlinkWindows[_downlinkWindowsLeft]);
        }
    }

    private IEnumerable<int> WindowsOf(int pair) =>
        Enumerable.Range(_index.Pairs[pair].FirstWindow, _index.Pairs[pair].WindowCount);

    /// <summary>Short enough for the receivers to give every source a turn.</summary>
    private int LongestLinkS()
    {
        int horizonS = _index.Plan.HorizonS;
        int sources = Math.Max(1, _index.Nodes.Count(node => node.Role == NodeRole.Source));
        double periodS = Math.Min(horizonS, _space.Penalties.TurnPeriodS);
        double turnS = periodS * _receivers.Count / sources;
        double minTurnS = MinTurnAcquisitions * _space.Partners.TypicalAcquisitionS;
        return (int)Math.Min(horizonS, Math.Max(turnS, minTurnS));
    }

    /// <summary>
    /// Gives a receiver that is free from a time its next link, and queues it for when it is free again.
    /// </summary>
    private void Serve(int rxTerminal, int freeAtS)
    {
        var best = Candidate.None;
        int retryAtS = Timelines.NeverS;
        foreach (int pair in _space.Partners.Receiving(_index.NodeOfTerminal[rxTerminal], downlinks: false))
        {
            int window = _index.NextWindow(pair, freeAtS);
            if (window < 0)
                continue;

            int fromS = Math.Max(freeAtS, _index.Windows[window].StartS);
            int toS = Math.Min(_index.Windows[window].RunEndS, fromS + _longestLinkS);
            retryAtS = Math.Min(retryAtS, toS);

            int source = _index.Pairs[pair].TxNode;
            for (int tx = _index.FirstTerminal[source]; tx < _index.FirstTerminal[source + 1]; tx++)
            {
                var inView = _space.Openings.InView(pair, tx, rxTerminal, fromS, toS);
                var candidate = Rate(_space.Openings.Free(inView), pair, freeAtS);
                if (candidate.Score > best.Score)
                    best = candidate;
            }
        }

        if (best.Opening.LengthS > 0)
        {
            AddLink(best.Opening);
            retryAtS = best.Opening.EndS;
        }

        if (retryAtS < Timelines.NeverS)
            _receivers.Enqueue(rxTerminal, (retryAtS, rxTerminal));
    }

    private Candidate Rate(in Opening opening, int pair, int freeAtS)
    {
        double effectiveS = opening.LengthS - _index.Pairs[pair].AcquisitionS;
        if (effectiveS <= 0)
            return Candidate.None;

        double busyPart = effectiveS / (opening.EndS - freeAtS);
        double handicap = _space.Penalties.GreedyHandicap(_index.Pairs[pair].TxNode, _longestLinkS);
        return new(opening, busyPart - handicap);
    }

    private void AddLink(in Opening opening)
    {
        // In a whole plan a link into a relay gains nothing yet, since the downlinks come later.
        double minGainMbit = _space.Limits.IsRepair ? 0 : double.NegativeInfinity;
        int link = _space.Editor.Add(opening);
        _space.Conclude(edited: link >= 0, minGainMbit);
    }

    /// <summary>Gives a window's relay a downlink in it, between the first two terminals for which that pays.</summary>
    private void AddDownlink(int window)
    {
        var pair = _index.Pairs[_index.Windows[window].Pair];
        if (_space.Flow.UndeliveredMbit(pair.TxNode) <= 0)
            return;

        int lengthS = DownlinkLengthS(window, pair);
        for (int tx = _index.FirstTerminal[pair.TxNode]; tx < _index.FirstTerminal[pair.TxNode + 1]; tx++)
        {
            for (int rx = _index.FirstTerminal[pair.RxNode]; rx < _index.FirstTerminal[pair.RxNode + 1]; rx++)
            {
                bool isPlaced = PlaceLate(window, tx, rx, lengthS);
                if (isPlaced)
                    return;
            }
        }
    }

    /// <summary>
    /// Long enough to retarget and send all that the relay would not deliver, or all that it can hold.
    /// </summary>
    private int DownlinkLengthS(int window, Pair pair)
    {
        var relay = _index.Nodes[pair.TxNode];
        var station = _index.Nodes[pair.RxNode];
        double longestSlewS = SlewModel.HalfTurnDeg / Math.Min(relay.SlewDegPerS, station.SlewDegPerS);
        double retargetS = pair.AcquisitionS + longestSlewS;
        double volumeMbit = Math.Min(_space.Flow.UndeliveredMbit(pair.TxNode), relay.BufferTbit * Plan.MbitPerTbit);
        double wantedS = Math.Ceiling(retargetS + (volumeMbit / pair.RateMbps));
        int windowS = _index.Windows[window].EndS - _index.Windows[window].StartS;
        return (int)Math.Min(windowS, wantedS);
    }

    /// <summary>Tries a downlink that ends as late in the window as its terminals' other downlinks allow.</summary>
    private bool PlaceLate(int window, int tx, int rx, int lengthS)
    {
        var span = _index.Windows[window];
        int rxFreeUntilS = LastTimeWithoutDownlink(rx, span.EndS + span.ShiftS) - span.ShiftS;
        int txFreeUntilS = LastTimeWithoutDownlink(tx, span.EndS);
        int endS = Math.Min(rxFreeUntilS, txFreeUntilS);
        int startS = Math.Max(span.StartS, endS - lengthS);

        var opening = _space.Openings.InView(span.Pair, tx, rx, startS, endS);
        int link = _space.Editor.Place(opening);
        return _space.Conclude(edited: link >= 0, MinDownlinkGainMbit);
    }

    private int LastTimeWithoutDownlink(int terminal, int timeS)
    {
        var timelines = _space.Timelines;
        int end = timelines.Seek(terminal, timeS - 1);
        while (timelines.LinkAt(end).Hop == Hop.Downlink && timelines.EndAt(end).ToS >= timeS)
        {
            timeS = Math.Min(timeS, timelines.EndAt(end).FromS);
            end = timelines.EndAt(end).Previous;
        }

        return timeS;
    }

    private readonly record struct Candidate(Opening Opening, double Score)
    {
        public static Candidate None => new(default, double.NegativeInfinity);
    }
}
