using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Plans;

/// <summary>A sender and a receiver, by their places in the plan, with the span of their windows.</summary>
internal readonly record struct Pair(
    int TxNode,
    int RxNode,
    int FirstWindow,
    int EndWindow,
    double RateMbps,
    double AcquisitionS
);

/// <param name="RunStartS">The start of the first of the windows that lead up to this one without a gap or a change of shift.</param>
/// <param name="RunEndS">The end of the last of the windows that follow this one without a gap.</param>
/// <param name="ShiftS">How much later the receiver's terminal is reserved than the sender's.</param>
internal readonly record struct WindowSpan(int StartS, int EndS, int RunStartS, int RunEndS, int ShiftS, int Pair);

/// <summary>A checked plan, with its nodes, terminals, pairs and windows numbered from 0 in flat arrays.</summary>
public sealed class PlanIndex
{
    private readonly long[] _nodeIds;
    private readonly int[] _firstPairOfNode;
    private readonly Dictionary<(long Tx, long Rx), double> _limitsMbps = [];
    private readonly (double DeepSpace, double Near) _acquisitionS;

    /// <exception cref="InvalidDataException">The plan breaks a limit or contradicts itself.</exception>
    public PlanIndex(Plan plan)
    {
        PlanChecks.Check(plan);
        Plan = plan;
        _acquisitionS = (SearchS(plan.DeepSpaceAcquisition), SearchS(plan.NearAcquisition));
        foreach (var (tx, rx, limitMbps) in plan.RateLimits)
            _limitsMbps[(tx, rx)] = limitMbps;
        Nodes = [.. plan.Nodes];
        _nodeIds = Array.ConvertAll(Nodes, node => node.Id);
        FirstTerminal = new int[Nodes.Length + 1];
        for (int node = 0; node < Nodes.Length; node++)
            FirstTerminal[node + 1] = FirstTerminal[node] + Nodes[node].Terminals;
        NodeOfTerminal = new int[FirstTerminal[^1]];
        for (int node = 0; node < Nodes.Length; node++)
            Array.Fill(NodeOfTerminal, node, FirstTerminal[node], Nodes[node].Terminals);

        Windows = new WindowSpan[plan.Windows.Count + plan.CarriedLinks.Count];
        LinesOfSight = new Vector3D[Windows.Length];
        var pairs = IndexWindows();
        UsablePairCount = pairs.Count;
        _firstPairOfNode = new int[Nodes.Length + 1];
        foreach (var pair in pairs)
            _firstPairOfNode[pair.TxNode + 1]++;
        for (int node = 0; node < Nodes.Length; node++)
            _firstPairOfNode[node + 1] += _firstPairOfNode[node];
        IndexCarriedLinks(pairs);
        Pairs = [.. pairs];
        OutagesOfTerminal = IndexOutages();
        Reach = new(this);
        Slews = SlewModel.For(this);
    }

    public Plan Plan { get; }

    internal Node[] Nodes { get; }

    /// <summary>By node, with one more entry that closes the last node's span.</summary>
    internal int[] FirstTerminal { get; }

    internal int[] NodeOfTerminal { get; }

    /// <summary>The pairs that have windows, then one for each carried link.</summary>
    internal Pair[] Pairs { get; }

    internal int UsablePairCount { get; }

    /// <summary>The plan's windows, then one for each carried link.</summary>
    internal WindowSpan[] Windows { get; }

    internal Vector3D[] LinesOfSight { get; }

    /// <summary>Each in order of start.</summary>
    internal Outage[][] OutagesOfTerminal { get; }

    internal ReachTable Reach { get; }

    internal SlewModel Slews { get; }

    public Node? FindNode(long id) => Array.BinarySearch(_nodeIds, id) is >= 0 and var node ? Nodes[node] : null;

    /// <summary>The rate of every link from one node to another.</summary>
    public double RateMbps(Node tx, Node rx) =>
        Math.Min(
            Math.Min(tx.RateMbps, rx.RateMbps),
            _limitsMbps.GetValueOrDefault((tx.Id, rx.Id), double.PositiveInfinity)
        );

    /// <summary>The search that opens a link between two nodes.</summary>
    public AcquisitionSpec AcquisitionBetween(Node a, Node b) =>
        a.Body == b.Body ? Plan.NearAcquisition : Plan.DeepSpaceAcquisition;

    /// <summary>How long that search takes.</summary>
    public double AcquisitionS(Node a, Node b) => a.Body == b.Body ? _acquisitionS.Near : _acquisitionS.DeepSpace;

    /// <summary>A bound on any slew of a node's terminals.</summary>
    internal int LongestSlewS(long node) => (int)Slews.LongestS(NodeIndex(node, "the slew"));

    /// <param name="user">What names the node, for the error.</param>
    internal int NodeIndex<T>(long id, T user) =>
        Array.BinarySearch(_nodeIds, id) is >= 0 and var node
            ? node
            : throw new InvalidDataException($"{user} names node {id}, which is not in the plan");

    /// <param name="user">What names the terminal, for the error.</param>
    internal int TerminalIndex<T>(TerminalId terminal, T user)
    {
        int node = NodeIndex(terminal.Node, user);
        return (uint)terminal.Index < Nodes[node].Terminals
            ? FirstTerminal[node] + terminal.Index
            : throw new InvalidDataException($"{user}: node {terminal.Node} has no terminal {terminal.Index}");
    }

    internal TerminalId TerminalIdOf(int terminal)
    {
        int node = NodeOfTerminal[terminal];
        return new(_nodeIds[node], terminal - FirstTerminal[node]);
    }

    /// <summary>The pair of two nodes, or -1 if they have no window.</summary>
    internal int FindPair(int txNode, int rxNode)
    {
        for (int low = _firstPairOfNode[txNode], high = _firstPairOfNode[txNode + 1]; low < high; )
        {
            int middle = (low + high) >> 1,
                found = Pairs[middle].RxNode;
            if (found == rxNode)
                return middle;
            if (found > rxNode)
                high = middle;
            else
                low = middle + 1;
        }

        return -1;
    }

    /// <summary>The pair's first window that ends after a time, or -1.</summary>
    internal int NextWindow(int pair, int timeS)
    {
        int low = Pairs[pair].FirstWindow,
            end = Pairs[pair].EndWindow;
        for (int high = end; low < high; )
        {
            int middle = (low + high) >> 1;
            if (Windows[middle].EndS > timeS)
                high = middle;
            else
                low = middle + 1;
        }

        return low < end ? low : -1;
    }

    /// <summary>The window between two nodes that holds a time, or -1.</summary>
    internal int WindowAt(int txNode, int rxNode, int timeS)
    {
        int window = FindPair(txNode, rxNode) is >= 0 and var pair ? NextWindow(pair, timeS) : -1;
        return window >= 0 && Windows[window].StartS <= timeS ? window : -1;
    }

    private List<Pair> IndexWindows()
    {
        List<Pair> pairs = [];
        var windows = Plan.Windows;
        for (int first = 0, end = 0; first < windows.Count; first = end)
        {
            var head = windows[first];
            while (end < windows.Count && (windows[end].Tx, windows[end].Rx) == (head.Tx, head.Rx))
                end++;
            for (int at = end - 1; at >= first; at--)
            {
                var window = windows[at];
                int runEndS =
                    at + 1 < end && Windows[at + 1].StartS == window.EndS ? Windows[at + 1].RunEndS : window.EndS;
                Windows[at] = new(
                    window.StartS,
                    window.EndS,
                    window.StartS,
                    runEndS,
                    ShiftS(window.RangeS),
                    pairs.Count
                );
                LinesOfSight[at] = window.LineOfSight;
            }

            for (int at = first + 1; at < end; at++)
            {
                var before = Windows[at - 1];
                if ((before.EndS, before.ShiftS) == (Windows[at].StartS, Windows[at].ShiftS))
                    Windows[at] = Windows[at] with { RunStartS = before.RunStartS };
            }

            pairs.Add(NewPair(head.Tx, head.Rx, first, end, head));
        }

        return pairs;
    }

    private void IndexCarriedLinks(List<Pair> pairs)
    {
        int window = Plan.Windows.Count;
        foreach (var (link, _, rangeS, lineOfSight) in Plan.CarriedLinks)
        {
            Windows[window] = new(link.StartS, link.EndS, link.StartS, link.EndS, ShiftS(rangeS), pairs.Count);
            LinesOfSight[window] = lineOfSight;
            pairs.Add(NewPair(link.Tx.Node, link.Rx.Node, window, ++window, link));
        }
    }

    private Pair NewPair<T>(long txId, long rxId, int firstWindow, int endWindow, T user)
    {
        int tx = NodeIndex(txId, user),
            rx = NodeIndex(rxId, user);
        if (!Nodes[tx].CanSendTo(Nodes[rx]))
            throw new InvalidDataException($"{user} does not lead toward the ground");
        return new(tx, rx, firstWindow, endWindow, RateMbps(Nodes[tx], Nodes[rx]), AcquisitionS(Nodes[tx], Nodes[rx]));
    }

    private Outage[][] IndexOutages()
    {
        var lists = new List<Outage>?[NodeOfTerminal.Length];
        foreach (var outage in Plan.Outages.OrderBy(outage => outage.StartS))
        {
            int first = TerminalIndex(new(outage.Node, outage.Terminal ?? 0), outage);
            int count = outage.Terminal is null ? Nodes[NodeOfTerminal[first]].Terminals : 1;
            for (int terminal = first; terminal < first + count; terminal++)
                (lists[terminal] ??= []).Add(outage);
        }

        return Array.ConvertAll(lists, list => list?.ToArray() ?? []);
    }

    private double SearchS(AcquisitionSpec spec) =>
        Plan.CoversField ? new SearchPattern(spec).DurationS : spec.PaperDurationS;

    private int ShiftS(int rangeS) => Plan.LightTime ? rangeS : 0;
}
