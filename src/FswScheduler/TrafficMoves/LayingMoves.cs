using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>The moves that lay a new link over whatever is there, and cut or split the links that it covers.</summary>
internal sealed class LayingMoves(Workspace space, TrafficFlow flow, TrafficSampler sampler)
{
    private const int MaxOnwardHops = 3;

    // A new sender is the fullest of so many.
    private const int SendersBeside = 3;
    private const int SendersInstead = 2;

    // Where a new link lies against an edge: after it, across it or before it.
    private const int Alignments = 3;

    // Once in so many times, a length is drawn freely. It is more often so for a sender that never runs empty.
    private const int FreeLengthOneIn = 4;
    private const int EndlessFreeLengthOneIn = 2;

    // A link has about this many acquisitions' time for its slew and its search.
    private const int RetargetAcquisitions = 2;

    // Once in so many times, a new link is not set against the edge of another.
    private const int UnalignedOneIn = 4;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A link in any window.</summary>
    public bool Insert(int window) => InsertIn(window) >= 0;

    /// <summary>A link, and if it leads to a relay, the links that take its data on from there.</summary>
    public bool InsertPath(int window)
    {
        int link = InsertIn(window);
        return link >= 0 && LeadOn(link);
    }

    /// <summary>The links that take a link's data on from the relay that it leads to.</summary>
    public bool LeadOn(int link)
    {
        bool hasLaid = false;
        for (int hop = 0; hop < MaxOnwardHops && !flow.Network.IsGround[_timelines[link].RxNode]; hop++)
        {
            link = LayOnward(link);
            if (link < 0)
                return false;
            hasLaid = true;
            bool endsHere = _random.Coin();
            if (endsHere)
                break;
        }

        return hasLaid;
    }

    /// <summary>One of the fullest senders gets a link at a receiver, next to one that is there.</summary>
    public bool InsertBeside(int link)
    {
        ref readonly var rx = ref _timelines[link].Ends[LinkSlot.Rx];
        bool afterIt = _random.Coin();
        int edgeS = afterIt ? rx.ToS : rx.FromS;
        int window = sampler.WindowInto(_timelines[link].RxNode, edgeS, SendersBeside);
        if (window < 0)
            return false;

        edgeS -= _index.Windows[window].ShiftS;
        int lengthS = DrawLengthS(window, edgeS);
        int alignment = _random.Below(Alignments);
        int startS = edgeS - (lengthS * alignment / (Alignments - 1));
        return Lay(window, rx.Terminal, startS, startS + lengthS) >= 0;
    }

    /// <summary>Another sender takes a link's time at its receiver.</summary>
    public bool ChangeSender(int link)
    {
        var rx = _timelines[link].Ends[LinkSlot.Rx];
        int timeS = sampler.TimeBetweenS(rx.FromS, rx.ToS);
        int window = sampler.WindowInto(_timelines[link].RxNode, timeS, SendersInstead);
        if (window < 0 || !_editor.Remove(link))
            return false;

        int shiftS = _index.Windows[window].ShiftS;
        int startS = rx.FromS - shiftS;
        int endS = rx.ToS - shiftS;
        bool hasOwnLength = _random.Coin();
        if (hasOwnLength)
        {
            int lengthS = DrawLengthS(window, startS);
            bool keepsStart = _random.Coin();
            if (keepsStart)
                endS = startS + lengthS;
            else
                startS = endS - lengthS;
        }

        return Lay(window, rx.Terminal, startS, endS) >= 0;
    }

    /// <summary>A link's sender spends that time with another receiver, or another terminal.</summary>
    public bool ChangeReceiver(int link)
    {
        var tx = _timelines[link].Ends[LinkSlot.Tx];
        int timeS = sampler.TimeBetweenS(tx.FromS, tx.ToS);
        int window = sampler.WindowFrom(_timelines[link].TxNode, timeS);
        if (window < 0)
            return false;

        ref readonly var span = ref _index.Windows[window];
        int rxTerminal = sampler.TerminalAt(_index.Pairs[span.Pair].RxNode, timeS + span.ShiftS);
        if (rxTerminal == _timelines[link].RxTerminal || !_editor.Remove(link))
            return false;
        return _editor.Place(space.Openings.InView(span.Pair, tx.Terminal, rxTerminal, tx.FromS, tx.ToS)) >= 0;
    }

    /// <summary>A link's sender has it at another time instead, with any receiver.</summary>
    public bool Relocate(int link)
    {
        ref readonly var slot = ref _timelines[link];
        ref readonly var tx = ref slot.Ends[LinkSlot.Tx];
        int fromS = Math.Max(0, _timelines.EndAt(tx.Previous).FromS);
        int toS = Math.Min(_index.Plan.HorizonS, _timelines.EndAt(tx.Next).ToS);
        int aroundS = slot.LengthS + sampler.Basic.Seconds(toS - fromS);
        int timeS = sampler.TimeBetweenS(slot.StartS - aroundS, slot.StartS + aroundS);
        int pair = sampler.Basic.OneOf(space.Partners.Sending(slot.TxNode));
        if (pair < 0)
            return false;

        int window = _index.NextWindow(pair, Math.Max(timeS, fromS));
        if (window < 0 || _index.Windows[window].StartS > toS)
            return false;

        timeS = Math.Max(timeS, _index.Windows[window].StartS);
        bool keepsLength = _random.Coin();
        int lengthS = keepsLength ? slot.LengthS : DrawLengthS(window, Math.Min(timeS, slot.StartS));
        if (!_editor.Remove(link))
            return false;
        return LayNear(window, timeS, lengthS) >= 0;
    }

    /// <summary>A link in free time only, which takes all of it.</summary>
    public bool Fill(int window)
    {
        if (window < 0)
            return false;

        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        int timeS = sampler.TimeInS(window);
        int tx = sampler.TerminalAt(pair.TxNode, timeS);
        int rx = sampler.TerminalAt(pair.RxNode, timeS + span.ShiftS);
        ref readonly var txNext = ref _timelines.EndAt(_timelines.Seek(tx, timeS));
        ref readonly var rxNext = ref _timelines.EndAt(_timelines.Seek(rx, timeS + span.ShiftS));
        int startS = Math.Max(
            _timelines.EndAt(txNext.Previous).ToS,
            _timelines.EndAt(rxNext.Previous).ToS - span.ShiftS
        );
        int endS = Math.Min(txNext.FromS, rxNext.FromS - span.ShiftS);
        startS = Math.Max(startS, span.RunStartS);
        endS = Math.Min(endS, span.RunEndS);
        if (endS - startS <= pair.AcquisitionS && startS > 0)
            return false;
        return _editor.Place(space.Openings.InView(span.Pair, tx, rx, startS, endS)) >= 0;
    }

    private int InsertIn(int window)
    {
        if (window < 0)
            return -1;

        int timeS = sampler.TimeInS(window);
        return LayNear(window, timeS, DrawLengthS(window, timeS));
    }

    /// <summary>
    /// A link from the relay that another leads to, for about that one's data, as it arrives or after.
    /// </summary>
    private int LayOnward(int link)
    {
        ref readonly var slot = ref _timelines[link];
        var rx = slot.Ends[LinkSlot.Rx];
        bool isAlongside = _random.Coin();
        isAlongside &= _index.Nodes[slot.RxNode].Terminals > 1;
        int startS = isAlongside ? rx.FromS : rx.ToS;
        int window = sampler.WindowFrom(slot.RxNode, isAlongside ? rx.ToS - 1 : rx.ToS);
        if (window < 0 || _index.Pairs[_index.Windows[window].Pair].RxNode == slot.TxNode)
            return -1;

        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        double volumeMbit = Math.Min(flow.StoreAt(slot.TxNode, slot.StartS).HeldMbit, slot.LengthS * slot.RateMbps);
        volumeMbit += flow.StoreAt(slot.RxNode, startS).HeldMbit;
        double rateMbps = Math.Max(PlanLimits.MinRateMbps, flow.Network.WindowMbps[window]);
        double neededS = (RetargetAcquisitions * pair.AcquisitionS) + (volumeMbit / rateMbps) + 1;
        int lengthS = sampler.Allowed(pair, (int)Math.Min(span.RunLengthS, neededS));
        int endS = Math.Max(startS + lengthS, rx.ToS + 1);
        bool startsLate = _random.Coin();
        if (isAlongside && startsLate)
            startS = endS - lengthS;

        int tx = sampler.TerminalAt(slot.RxNode, startS);
        if (isAlongside && tx == rx.Terminal)
            tx = tx + 1 < _index.FirstTerminal[slot.RxNode + 1] ? tx + 1 : _index.FirstTerminal[slot.RxNode];
        int rxTerminal = sampler.TerminalAt(pair.RxNode, startS + span.ShiftS);
        return _editor.Place(space.Openings.InView(span.Pair, tx, rxTerminal, startS, endS));
    }

    /// <summary>Most often what the sender needs to run empty, with time for a slew.</summary>
    private int DrawLengthS(int window, int startS)
    {
        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        int lengthS = sampler.TimeToEmptyS(window, startS);
        bool isEndless = lengthS >= span.RunLengthS;
        bool isFree = _random.OneIn(isEndless ? EndlessFreeLengthOneIn : FreeLengthOneIn);
        if (isFree)
        {
            int longestS = sampler.Basic.Seconds(span.RunLengthS) + (int)(RetargetAcquisitions * pair.AcquisitionS);
            lengthS = (int)pair.AcquisitionS + _random.Below(longestS);
        }

        lengthS += 1 + _random.Below(_index.LongestSlewOfS(pair) / 2);
        return sampler.Allowed(pair, lengthS);
    }

    /// <summary>A link around a time, or against the nearest edge of a link or of its window.</summary>
    private int LayNear(int window, int timeS, int lengthS)
    {
        ref readonly var span = ref _index.Windows[window];
        int rx = sampler.TerminalAt(_index.Pairs[span.Pair].RxNode, timeS + span.ShiftS);
        int startS = timeS - (lengthS / 2);
        bool isUnaligned = _random.OneIn(UnalignedOneIn);
        if (!isUnaligned)
        {
            ref readonly var next = ref _timelines.EndAt(_timelines.Seek(rx, timeS + span.ShiftS));
            bool isInLink = next.FromS <= timeS + span.ShiftS;
            int fromS = isInLink ? next.FromS : _timelines.EndAt(next.Previous).ToS;
            int toS = isInLink ? next.ToS : next.FromS;
            bool startsAtEdge = _random.Coin();
            startS = startsAtEdge ? fromS - span.ShiftS : toS - span.ShiftS - lengthS;
        }

        startS = Math.Max(span.RunStartS, Math.Min(startS, span.RunEndS - lengthS));
        return Lay(window, rx, startS, Math.Min(span.RunEndS, startS + lengthS));
    }

    private int Lay(int window, int rxTerminal, int startS, int endS)
    {
        int pair = _index.Windows[window].Pair;
        int txTerminal = sampler.TerminalAt(_index.Pairs[pair].TxNode, startS + ((endS - startS) / 2));
        return _editor.Place(space.Openings.InView(pair, txTerminal, rxTerminal, startS, endS));
    }
}
