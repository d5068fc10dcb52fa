using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Moves;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>The random choices of the traffic model's moves. They stay near the focus, and follow the data.</summary>
internal sealed class TrafficSampler
{
    private const int MaxLinkDraws = 4;
    private const int MaxPartnerDraws = 12;
    private const int VisitsPerPartnerDraw = 4;

    // A node with few pairs has each drawn about this often before the search for a partner gives up.
    private const int DrawsPerPair = 2;

    private const int SendersSideOneIn = 4;

    private readonly Workspace _space;
    private readonly PlanIndex _index;
    private readonly Timelines _timelines;
    private readonly SeededRandom _random;
    private readonly TrafficFlow _flow;
    private readonly Focus _focus;

    // By node, the pairs in which it receives data on its way down.
    private readonly int[][] _receiving;

    // The terminals at which a source's links arrive, and those at which any other's do.
    private readonly int[] _fromSources;
    private readonly int[] _fromOthers;

    public TrafficSampler(Workspace space, TrafficFlow flow, Focus focus)
    {
        _space = space;
        _index = space.Index;
        _timelines = space.Timelines;
        _random = space.Random;
        _flow = flow;
        _focus = focus;
        Basic = new(space);
        int[] nodes = [.. Enumerable.Range(0, _index.Nodes.Length)];
        _receiving = Array.ConvertAll(nodes, int[] (node) =>
            [.. space.Partners.Receiving(node, downlinks: false), .. space.Partners.Receiving(node, downlinks: true)]
        );

        _fromSources = TerminalsWhere(node => space.Partners.Receiving(node, downlinks: false).Length > 0);
        bool hasUplinks = flow.Upward.Bursts.Length > 0;
        _fromOthers = TerminalsWhere(node => hasUplinks || space.Partners.Receiving(node, downlinks: true).Length > 0);
    }

    /// <summary>The choices that are the same in both models.</summary>
    public MoveSampler Basic { get; }

    /// <summary>Most often the receiver's, where links follow each other closely.</summary>
    public int BusierSide() => _random.OneIn(SendersSideOneIn) ? LinkSlot.Tx : LinkSlot.Rx;

    /// <summary>A time in [from, to).</summary>
    public int TimeBetweenS(int fromS, int toS) => fromS + _random.Below(toS - fromS);

    /// <summary>A link near the focus, or -1 if a few draws find none.</summary>
    public int Link(bool atRelay)
    {
        int[] terminals = atRelay ? _fromOthers : _fromSources;
        for (int draw = 0; draw < MaxLinkDraws && terminals.Length > 0; draw++)
        {
            int terminal = Basic.OneOf(terminals);
            int timeS = TimeBetweenS(_focus.FromS, _focus.ToS);
            int end = _timelines.Seek(terminal, timeS);
            bool looksBack = _random.Coin();
            if (looksBack && _timelines.EndAt(end).FromS > timeS)
                end = _timelines.EndAt(end).Previous;

            ref readonly var slot = ref _timelines.LinkAt(end);
            bool canChange = !slot.IsKept || slot.KeptUntilS < slot.LatestS;
            if (slot.Hop != Hop.None && canChange && slot.IsFromSource != atRelay)
                return EndNumber.LinkOf(end);
        }

        return -1;
    }

    /// <summary>A window in the focus, or -1.</summary>
    public int Window(bool atRelay) => Basic.OneOf(_focus.Windows(atRelay));

    public int[] PairsInto(int receiver) => _receiving[receiver];

    /// <summary>The nearest length to one that a pair's link may have.</summary>
    public int Allowed(in Pair pair, int lengthS)
    {
        if (_flow.Network.Lasers[pair.TxNode] is { } laser)
            lengthS = Math.Min(lengthS, laser.OnS);
        return Math.Max(lengthS, _index.Plan.MinLinkS);
    }

    /// <summary>A time in the focus, in one of its windows.</summary>
    public int TimeInS(int window)
    {
        ref readonly var span = ref _index.Windows[window];
        int fromS = Math.Max(span.StartS, _focus.FromS);
        int toS = Math.Min(span.EndS, _focus.ToS);
        return TimeBetweenS(fromS, toS);
    }

    /// <summary>The window of a pair that holds a time on the sender's clock, or -1.</summary>
    public int WindowAt(int pair, int timeS)
    {
        _space.Work.Visit(VisitsPerPartnerDraw);
        int window = _index.NextWindow(pair, timeS);
        return window >= 0 && _index.Windows[window].StartS <= timeS ? window : -1;
    }

    /// <summary>An open window from a sender at a time, or -1 if a few draws find none.</summary>
    public int WindowFrom(int sender, int timeS)
    {
        int[] pairs = _space.Partners.Sending(sender);
        for (int draw = Math.Min(MaxPartnerDraws, DrawsPerPair * pairs.Length); draw > 0; draw--)
        {
            int pair = Basic.OneOf(pairs);
            int window = WindowAt(pair, timeS);
            if (window >= 0)
                return window;
        }

        return -1;
    }

    /// <summary>
    /// Of a few senders that a receiver sees at a time on its own clock, the fullest one's window, or -1.
    /// </summary>
    public int WindowInto(int receiver, int timeS, int candidates)
    {
        int[] pairs = _receiving[receiver];
        int best = -1;
        double bestMbit = -1;
        for (int draw = Math.Min(MaxPartnerDraws, DrawsPerPair * pairs.Length); draw > 0 && candidates > 0; draw--)
        {
            int pair = Basic.OneOf(pairs);
            int sentS = timeS - _index.Windows[_index.Pairs[pair].FirstWindow].ShiftS;
            int window = WindowAt(pair, sentS);
            if (window < 0)
                continue;

            candidates--;
            int sender = _index.Pairs[pair].TxNode;
            double heldMbit = IsFree(sender, sentS) ? _flow.StoreAt(sender, sentS).HeldMbit : 0;
            if (heldMbit > bestMbit)
            {
                best = window;
                bestMbit = heldMbit;
            }
        }

        return best;
    }

    /// <summary>One of a node's terminals. Of two draws it is the one that has less to lose at a time.</summary>
    public int TerminalAt(int node, int timeS)
    {
        int one = Basic.TerminalOf(node);
        if (_index.FirstTerminal[node + 1] - _index.FirstTerminal[node] == 1)
            return one;

        int other = Basic.TerminalOf(node);
        return other != one && UseAt(other, timeS) < UseAt(one, timeS) ? other : one;
    }

    /// <summary>How long a link in a window takes to lock and then to empty its sender, if that has no other.</summary>
    public int TimeToEmptyS(int window, int startS)
    {
        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        var (heldMbit, inMbps) = _flow.StoreAt(pair.TxNode, startS);
        double rateMbps = _flow.Network.WindowMbps[window];
        if (rateMbps <= inMbps)
            return span.RunLengthS;

        double sendingS = (heldMbit + (inMbps * pair.AcquisitionS)) / (rateMbps - inMbps);
        return (int)Math.Min(span.RunLengthS, pair.AcquisitionS + sendingS + 1);
    }

    /// <summary>Whether a relay already has a link down between two times.</summary>
    public bool SendsDownBetween(int relay, int fromS, int toS)
    {
        for (int terminal = _index.FirstTerminal[relay]; terminal < _index.FirstTerminal[relay + 1]; terminal++)
        {
            for (
                int end = _timelines.Seek(terminal, fromS);
                _timelines.EndAt(end).FromS < toS;
                end = _timelines.EndAt(end).Next
            )
            {
                _space.Work.Visit(1);
                if (EndNumber.SideOf(end) == LinkSlot.Tx && _timelines.LinkAt(end).CarriesDataDown)
                    return true;
            }
        }

        return false;
    }

    private int[] TerminalsWhere(Predicate<int> atNode) =>
        [
            .. Enumerable
                .Range(0, _index.NodeOfTerminal.Length)
                .Where(terminal => atNode(_index.NodeOfTerminal[terminal])),
        ];

    private bool IsFree(int node, int timeS)
    {
        for (int terminal = _index.FirstTerminal[node]; terminal < _index.FirstTerminal[node + 1]; terminal++)
        {
            if (UseAt(terminal, timeS) == Use.Free)
                return true;
        }

        return false;
    }

    private Use UseAt(int terminal, int timeS)
    {
        int end = _timelines.Seek(terminal, timeS);
        if (_timelines.EndAt(end).FromS > timeS)
            return Use.Free;
        return _timelines.LinkAt(end).IsFromSource ? Use.BySource : Use.ByRelay;
    }

    /// <summary>In order of what it costs to take the terminal.</summary>
    private enum Use
    {
        Free,
        BySource,
        ByRelay,
    }
}
