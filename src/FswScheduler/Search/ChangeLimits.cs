using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;

namespace Fsw.Scheduler.Search;

/// <summary>From when the search may change each pair's links, and what it must allow for in a repair.</summary>
internal sealed class ChangeLimits
{
    public ChangeLimits(PlanIndex index, RepairScope? scope)
    {
        IsRepair = scope is not null;
        NowS = scope?.NowS ?? -Timelines.NeverS;
        AddsFromS = new int[index.Pairs.Length];
        CutsFromS = new int[index.Pairs.Length];
        int frozenUntilS = index.Plan.FrozenUntilS;
        for (int pair = 0; pair < index.Pairs.Length; pair++)
        {
            var tx = index.Nodes[index.Pairs[pair].TxNode];
            var rx = index.Nodes[index.Pairs[pair].RxNode];
            AddsFromS[pair] = Math.Max(frozenUntilS, scope?.AddsFromS(tx, rx) ?? 0);
            CutsFromS[pair] = Math.Max(frozenUntilS, scope?.CutsFromS(tx, rx) ?? 0);
        }

        Buffers = Array.ConvertAll(index.Nodes, node => KnownBuffer(node, scope));
    }

    /// <summary>By pair, when a link may first start or run on.</summary>
    public int[] AddsFromS { get; }

    /// <summary>By pair, when a given link may first be cut.</summary>
    public int[] CutsFromS { get; }

    /// <summary>Whether each change to the given links has a price.</summary>
    public bool IsRepair { get; }

    /// <summary>No terminal can have turned toward a new link before this.</summary>
    public int NowS { get; }

    /// <summary>By node, what its buffer is known to hold, and when.</summary>
    public (int AtS, double HeldMbit)[] Buffers { get; }

    private static (int AtS, double HeldMbit) KnownBuffer(Node node, RepairScope? scope)
    {
        if (scope is { HeldMbit: { } measuredMbit } && scope.Node == node.Id)
            return (scope.NowS, measuredMbit);
        return (0, node.HeldTbit * Plan.MbitPerTbit);
    }
}
