using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Traffic;

/// <summary>What the search needs to know of a traffic plan's nodes and windows, in flat arrays.</summary>
internal sealed class TrafficNetwork
{
    /// <summary>The hops of a node that has no path to the ground.</summary>
    public const int NoPath = PlanLimits.Nodes;

    // Rates are whole multiples of about a bit a second, so that their sums are exact and cancel exactly.
    private const double QuantaPerMbps = 1 << 20;

    private const double SPerH = 3600;

    public TrafficNetwork(PlanIndex index)
    {
        Index = index;
        var plan = index.Plan;
        WaitPricePerS = plan.WaitPricePerH / SPerH;
        WindowMbps = [.. plan.Windows.Select(window => Quantise(index.ExpectedMbps(window)))];
        IsGround = Array.ConvertAll(index.Nodes, node => node.Role == NodeRole.Ground);
        IsSource = Array.ConvertAll(index.Nodes, node => node.Role == NodeRole.Source);
        IsEndless = Array.ConvertAll(index.Nodes, node => node is { Role: NodeRole.Source, Production: null });
        SizeMbit = Array.ConvertAll(index.Nodes, node => node.BufferTbit * Plan.MbitPerTbit);
        Lasers = Array.ConvertAll(index.Nodes, node => node.Laser);

        int[] downward = [.. Enumerable.Range(0, index.UsablePairCount).Where(index.LeadsDown)];
        Lanes = CountLanes(downward);
        HopsToGround = CountHopsToGround(downward);
    }

    public PlanIndex Index { get; }

    /// <summary>What it costs to hold one Mbit for a second, in Mbit.</summary>
    public double WaitPricePerS { get; }

    /// <summary>By window, its expected rate.</summary>
    public double[] WindowMbps { get; }

    public bool[] IsGround { get; }

    public bool[] IsSource { get; }

    public bool[] IsEndless { get; }

    public double[] SizeMbit { get; }

    public LaserLimit?[] Lasers { get; }

    /// <summary>By node, on how many terminals it could send to a relay.</summary>
    public int[] Lanes { get; }

    /// <summary>By node, the links on its shortest path to a station, whenever their windows are.</summary>
    public int[] HopsToGround { get; }

    public static double Quantise(double rateMbps) => Math.Round(rateMbps * QuantaPerMbps) / QuantaPerMbps;

    /// <summary>How long data takes over a link with a shift.</summary>
    public static int DelayS(int shiftS) => Math.Max(1, shiftS);

    private int[] CountLanes(int[] downward)
    {
        int[] lanes = new int[Index.Nodes.Length];
        foreach (int pair in downward)
        {
            var nodes = Index.Pairs[pair];
            if (!IsGround[nodes.RxNode])
                lanes[nodes.TxNode] = Index.Nodes[nodes.TxNode].Terminals;
        }

        return lanes;
    }

    private int[] CountHopsToGround(int[] downward)
    {
        var sendersTo = downward.ToLookup(pair => Index.Pairs[pair].RxNode, pair => Index.Pairs[pair].TxNode);
        int[] hops = Array.ConvertAll(IsGround, isGround => isGround ? 0 : NoPath);
        var reached = new Queue<int>(Enumerable.Range(0, hops.Length).Where(node => IsGround[node]));
        while (reached.TryDequeue(out int receiver))
        {
            foreach (int sender in sendersTo[receiver].Where(sender => hops[sender] == NoPath))
            {
                hops[sender] = hops[receiver] + 1;
                reached.Enqueue(sender);
            }
        }

        return hops;
    }
}
