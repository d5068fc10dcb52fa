using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>The paper's model: the angle between the two windows' lines of sight, at one rate.</summary>
internal sealed class LineOfSightSlews(PlanIndex index) : SlewModel
{
    public override bool DependsOnTime => false;

    public override double LongestS(int node) => 180 / index.Nodes[node].SlewDegPerS;

    public override double DurationS(
        int terminal,
        int fromWindow,
        int freeAtS,
        int toWindow,
        int startS,
        out int visits
    )
    {
        visits = 8;
        int node = index.NodeOfTerminal[terminal];
        Vector3D before = Outward(node, fromWindow),
            after = Outward(node, toWindow);
        return (before.IsZero || after.IsZero ? 180 : PortableMath.Acos(before.Dot(after)) * PortableMath.DegPerRad)
            / index.Nodes[node].SlewDegPerS;
    }

    private Vector3D Outward(int node, int window) =>
        index.Pairs[index.Windows[window].Pair].TxNode == node
            ? index.LinesOfSight[window]
            : -index.LinesOfSight[window];
}
