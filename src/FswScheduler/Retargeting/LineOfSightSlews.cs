using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>The paper's model: the angle between the two windows' lines of sight, at one rate.</summary>
internal sealed class LineOfSightSlews(PlanIndex index) : SlewModel
{
    private const int VisitsPerSlew = 8;

    public override bool DependsOnTime => false;

    public override double LongestS(int node) => HalfTurnDeg / index.Nodes[node].SlewDegPerS;

    public override double DurationS(
        int terminal,
        int fromWindow,
        int freeAtS,
        int toWindow,
        int startS,
        out int visits
    )
    {
        visits = VisitsPerSlew;
        int node = index.NodeOfTerminal[terminal];
        var before = Outward(node, fromWindow);
        var after = Outward(node, toWindow);
        bool isUnknown = before.IsZero || after.IsZero;
        if (isUnknown)
            return LongestS(node);

        double angleDeg = PortableMath.Acos(before.Dot(after)) * PortableMath.DegPerRad;
        return angleDeg / index.Nodes[node].SlewDegPerS;
    }

    /// <summary>A window's line of sight, as seen from one of its two nodes.</summary>
    private Vector3D Outward(int node, int window)
    {
        bool sends = index.Pairs[index.Windows[window].Pair].TxNode == node;
        return sends ? index.LinesOfSight[window] : -index.LinesOfSight[window];
    }
}
