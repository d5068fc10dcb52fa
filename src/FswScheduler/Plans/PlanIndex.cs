using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Plans;

/// <summary>A checked plan, with its nodes, terminals, pairs and windows numbered from 0 in flat arrays.</summary>
public sealed class PlanIndex
{
    private readonly long[] _nodeIds;

    // By sender, with one more entry that closes the last one's span.
    private readonly int[] _firstPairOfNode;
    private readonly Dictionary<(long Tx, long Rx), double> _limitsMbps = [];
    private readonly Dictionary<string, double> _searchSByTable;

    /// <exception cref="InvalidDataException">The plan breaks a limit or contradicts itself.</exception>
    public PlanIndex(Plan plan)
    {
        PlanChecks.Check(plan);
        Plan = plan;
        _searchSByTable = plan.Acquisitions.ToDictionary(each => each.Table, each => SearchS(each.Spec));
        foreach (var (tx, rx, limitMbps) in plan.RateLimits)
            _limitsMbps[(tx, rx)] = limitMbps;

        Nodes = [.. plan.Nodes];
        _nodeIds = Array.ConvertAll(Nodes, node => node.Id);
        FirstTerminal = RunningTotals(Array.ConvertAll(Nodes, node => node.Terminals));
        NodeOfTerminal = new int[FirstTerminal[^1]];
        for (int node = 0; node < Nodes.Length; node++)
            Array.Fill(NodeOfTerminal, node, FirstTerminal[node], Nodes[node].Terminals);

        var table = new PairTable(this);
        Pairs = [.. table.Pairs];
        UsablePairCount = table.UsablePairCount;
        Windows = table.Windows;
        LinesOfSight = table.LinesOfSight;
        _firstPairOfNode = RunningTotals(CountPairsBySender());

        OutagesOfTerminal = IndexOutages();
        Leads = new(this);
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

    /// <summary>How many pairs have windows.</summary>
    internal int UsablePairCount { get; }

    /// <summary>The plan's windows, then one for each carried link.</summary>
    internal WindowSpan[] Windows { get; }

    internal Vector3D[] LinesOfSight { get; }

    /// <summary>Each in order of start.</summary>
    internal Outage[][] OutagesOfTerminal { get; }

    internal BeaconLeads Leads { get; }

    internal ReachTable Reach { get; }

    internal SlewModel Slews { get; }

    public Node? FindNode(long id)
    {
        int node = Array.BinarySearch(_nodeIds, id);
        return node >= 0 ? Nodes[node] : null;
    }

    /// <summary>The rate of links from one node to another. Under the traffic model a window may lower it.</summary>
    public double RateMbps(Node tx, Node rx)
    {
        double limitMbps = _limitsMbps.GetValueOrDefault((tx.Id, rx.Id), double.PositiveInfinity);
        return Math.Min(Math.Min(tx.RateMbps, rx.RateMbps), limitMbps);
    }

    /// <summary>What one of the plan's windows is expected to carry in a second.</summary>
    public double ExpectedMbps(Window window)
    {
        double pairMbps = RateMbps(Nodes[NodeIndex(window.Tx, window)], Nodes[NodeIndex(window.Rx, window)]);
        if (Plan.Model == PlanModel.Paper)
            return pairMbps;

        return window.Confidence * Math.Min(pairMbps, window.RateMbps);
    }

    /// <summary>The search that opens a link between two nodes.</summary>
    public AcquisitionSpec AcquisitionBetween(Node a, Node b) => Plan.AcquisitionOf(a, b).Spec;

    /// <summary>How long that search takes.</summary>
    public double AcquisitionS(Node a, Node b) => _searchSByTable[Plan.AcquisitionOf(a, b).Table];

    /// <summary>Null if a pair's links have no beacon.</summary>
    internal BeaconRule? BeaconOf(int pair)
    {
        var tx = Nodes[Pairs[pair].TxNode];
        var rx = Nodes[Pairs[pair].RxNode];
        return BeaconRule.Of(AcquisitionBetween(tx, rx), tx, rx);
    }

    /// <summary>A bound on any slew of a node's terminals.</summary>
    public int LongestSlewS(long node) => (int)Slews.LongestS(NodeIndex(node, "the slew"));

    /// <summary>A bound on any slew into a pair's link, and at least a second.</summary>
    internal int LongestSlewOfS(in Pair pair) =>
        1 + (int)Math.Min(Plan.HorizonS, Math.Max(Slews.LongestS(pair.TxNode), Slews.LongestS(pair.RxNode)));

    /// <param name="namedBy">What names the node, for the error.</param>
    internal int NodeIndex<T>(long id, T namedBy)
    {
        int node = Array.BinarySearch(_nodeIds, id);
        if (node < 0)
            throw new InvalidDataException($"{namedBy} names node {id}, which is not in the plan");
        return node;
    }

    /// <param name="namedBy">What names the terminal, for the error.</param>
    internal int TerminalIndex<T>(TerminalId terminal, T namedBy)
    {
        int node = NodeIndex(terminal.Node, namedBy);
        if (terminal.Index < 0 || terminal.Index >= Nodes[node].Terminals)
            throw new InvalidDataException($"{namedBy}: node {terminal.Node} has no terminal {terminal.Index}");
        return FirstTerminal[node] + terminal.Index;
    }

    internal TerminalId TerminalIdOf(int terminal)
    {
        int node = NodeOfTerminal[terminal];
        return new(_nodeIds[node], terminal - FirstTerminal[node]);
    }

    internal NodeRole RoleOfTerminal(int terminal) => Nodes[NodeOfTerminal[terminal]].Role;

    /// <summary>Whether a pair's links carry data toward the ground, as those between two relays do.</summary>
    internal bool LeadsDown(int pair) => Nodes[Pairs[pair].TxNode].Role <= Nodes[Pairs[pair].RxNode].Role;

    /// <summary>The pair of two nodes, or -1 if they have no window.</summary>
    internal int FindPair(int txNode, int rxNode)
    {
        int low = _firstPairOfNode[txNode];
        int high = _firstPairOfNode[txNode + 1];
        while (low < high)
        {
            int middle = (low + high) >> 1;
            int foundNode = Pairs[middle].RxNode;
            if (foundNode == rxNode)
                return middle;
            if (foundNode > rxNode)
                high = middle;
            else
                low = middle + 1;
        }

        return -1;
    }

    /// <summary>The pair's first window that ends after a time, or -1.</summary>
    internal int NextWindow(int pair, int timeS)
    {
        int endWindow = Pairs[pair].EndWindow;
        int low = Pairs[pair].FirstWindow;
        int high = endWindow;
        while (low < high)
        {
            int middle = (low + high) >> 1;
            if (Windows[middle].EndS > timeS)
                high = middle;
            else
                low = middle + 1;
        }

        return low < endWindow ? low : -1;
    }

    /// <summary>The window between two nodes that holds a time, or -1.</summary>
    internal int WindowAt(int txNode, int rxNode, int timeS)
    {
        int pair = FindPair(txNode, rxNode);
        if (pair < 0)
            return -1;

        int window = NextWindow(pair, timeS);
        return window >= 0 && Windows[window].StartS <= timeS ? window : -1;
    }

    /// <summary>For each count the sum of those before it, and then the sum of all.</summary>
    private static int[] RunningTotals(int[] counts)
    {
        int[] totals = new int[counts.Length + 1];
        for (int at = 0; at < counts.Length; at++)
            totals[at + 1] = totals[at] + counts[at];
        return totals;
    }

    private int[] CountPairsBySender()
    {
        int[] counts = new int[Nodes.Length];
        foreach (var pair in Pairs.AsSpan(0, UsablePairCount))
            counts[pair.TxNode]++;
        return counts;
    }

    private Outage[][] IndexOutages()
    {
        var lists = new List<Outage>?[NodeOfTerminal.Length];
        foreach (var outage in Plan.Outages.OrderBy(outage => outage.StartS))
        {
            int first = TerminalIndex(new(outage.Node, outage.Terminal ?? 0), outage);
            int count = outage.Terminal is null ? Nodes[NodeOfTerminal[first]].Terminals : 1;
            foreach (ref var list in lists.AsSpan(first, count))
            {
                list ??= [];
                list.Add(outage);
            }
        }

        return Array.ConvertAll(lists, list => list?.ToArray() ?? []);
    }

    private double SearchS(AcquisitionSpec spec)
    {
        bool takesPapersTime = spec.IsPapers && !Plan.CoversField;
        return takesPapersTime ? spec.PaperDurationS : new SearchPattern(spec).DurationS;
    }
}
