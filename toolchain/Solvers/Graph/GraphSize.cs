namespace Fsw.Solvers.Graph;

/// <summary>An edge between nodes is one ordered pair in one slot.</summary>
/// <param name="EdgesBefore">Between nodes, for every contact in the plan.</param>
/// <param name="EdgesAfter">Between nodes, on paths of one or two hops to the ground.</param>
/// <param name="TerminalEdges">Between those nodes' terminals. Each is one choice for a scheduler.</param>
public readonly record struct GraphSize(int SlotS, int SlotCount, long EdgesBefore, long EdgesAfter, long TerminalEdges)
{
    public double PrunedPercent => EdgesBefore > 0 ? 100 - (100.0 * EdgesAfter / EdgesBefore) : 0;

    public override string ToString() =>
        $"{SlotCount} slots of {SlotS} s; {EdgesBefore} edges, "
        + $"{EdgesAfter} after reduction ({PrunedPercent:0.0}% pruned), {TerminalEdges} between terminals";
}
