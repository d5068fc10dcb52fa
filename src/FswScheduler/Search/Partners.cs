using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>For each node, the pairs that it is part of and that can have new links.</summary>
internal sealed class Partners
{
    private readonly int[][] _sending;
    private readonly int[][] _fromSources;
    private readonly int[][] _fromRelays;

    public Partners(PlanIndex index, Freedom freedom)
    {
        var pairs = index.Pairs;
        int[] usable =
        [
            .. Enumerable.Range(0, index.UsablePairCount).Where(pair => freedom.AddsFromS[pair] < index.Plan.HorizonS),
        ];
        SourcePairs = Array.FindAll(usable, pair => index.Nodes[pairs[pair].TxNode].Role == NodeRole.Source);
        DownlinkPairs = Array.FindAll(usable, pair => index.Nodes[pairs[pair].TxNode].Role == NodeRole.Relay);
        _sending = Group(usable, index.Nodes.Length, pair => pairs[pair].TxNode);
        _fromSources = Group(SourcePairs, index.Nodes.Length, pair => pairs[pair].RxNode);
        _fromRelays = Group(DownlinkPairs, index.Nodes.Length, pair => pairs[pair].RxNode);
        int[] typical = SourcePairs.Length > 0 ? SourcePairs : usable;
        TypicalRateMbps = typical.Length > 0 ? typical.Average(pair => pairs[pair].RateMbps) : 1;
        TypicalAcquisitionS = Math.Max(1, typical.Length > 0 ? typical.Average(pair => pairs[pair].AcquisitionS) : 0);
    }

    public int[] SourcePairs { get; }

    public int[] DownlinkPairs { get; }

    /// <summary>The mean over the pairs that start at a source.</summary>
    public double TypicalRateMbps { get; }

    /// <inheritdoc cref="TypicalRateMbps"/>
    public double TypicalAcquisitionS { get; }

    public int[] Sending(int node) => _sending[node];

    public int[] Receiving(int node, bool downlinks) => downlinks ? _fromRelays[node] : _fromSources[node];

    private static int[][] Group(int[] pairs, int nodes, Func<int, int> nodeOf)
    {
        var lookup = pairs.ToLookup(nodeOf);
        return [.. Enumerable.Range(0, nodes).Select(node => lookup[node].ToArray())];
    }
}
