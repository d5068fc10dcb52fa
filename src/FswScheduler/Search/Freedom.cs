using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;

namespace Fsw.Scheduler.Search;

/// <summary>From when the search may change each pair's links, and what it must allow for in a schedule that is being flown.</summary>
internal sealed class Freedom
{
    public Freedom(PlanIndex index, RepairScope? scope)
    {
        int[] ByPair(Func<Node, Node, int>? fromS) =>
            Array.ConvertAll(index.Pairs, pair =>
                Math.Max(
                    index.Plan.FrozenUntilS,
                    fromS?.Invoke(index.Nodes[pair.TxNode], index.Nodes[pair.RxNode]) ?? 0
                )
            );
        (AddsFromS, CutsFromS) = (
            ByPair(scope is null ? null : scope.AddsFromS),
            ByPair(scope is null ? null : scope.CutsFromS)
        );
        (IsRepair, NowS) = (scope is not null, scope?.NowS ?? -Timelines.NeverS);
        Buffers = Array.ConvertAll(index.Nodes, node =>
            node.Id == scope?.Node && scope.HeldMbit is { } heldMbit
                ? (scope.NowS, heldMbit)
                : (0, node.HeldTbit * Plan.MbitPerTbit)
        );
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
}
