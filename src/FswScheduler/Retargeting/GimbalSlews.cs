using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>The slews that the PAT controller will fly: on two axes, on each pass's own wrap, and round the Sun.</summary>
internal sealed class GimbalSlews(PlanIndex index) : SlewModel
{
    // Wider than the controller's, so that it can fly every path that is counted on here.
    private const double SunMarginDeg = 4;

    private readonly PositionTable _positions = new(index);
    private readonly Mount[] _mounts = [.. index.Nodes.SelectMany(node => Enumerable.Range(0, node.Terminals).Select(node.MountOf))];
    private readonly double[] _longestS = Array.ConvertAll(index.Nodes, node => node.MountOf(0).Gimbal.LongestSlewS);

    public override bool DependsOnTime => true;

    public override int WorkVisits => 160;

    public override double LongestS(int node) => _longestS[node];

    public override double DurationS(int terminal, int fromWindow, int freeAtS, int toWindow, int startS)
    {
        if (startS - freeAtS >= LongestS(index.NodeOfTerminal[terminal])) return 0;
        int pair = index.Windows[toWindow].Pair;
        var scene = new Scene(this, terminal, pair, freeAtS, index.Reach.CentreAzimuthDeg(pair, terminal, startS));
        return SlewPlanner.Plan(_mounts[terminal].Gimbal, AnglesAtEnd(terminal, fromWindow, freeAtS), scene, startS - freeAtS, SunMarginDeg)?.ReadyS
            ?? PlanLimits.HorizonS;
    }

    /// <summary>Where a terminal points when its link in a window ends.</summary>
    public GimbalAngles AnglesAtEnd(int terminal, int window, int endS)
    {
        int pair = index.Windows[window].Pair;
        if (window < index.Plan.Windows.Count) return new Scene(this, terminal, pair, endS, index.Reach.CentreAzimuthDeg(pair, terminal, endS - 1)).TargetAt(0);
        var carried = index.Plan.CarriedLinks[window - index.Plan.Windows.Count];
        return index.Pairs[pair].TxNode == index.NodeOfTerminal[terminal] ? carried.TxAngles : carried.RxAngles;
    }

    private Vector3D InMount(int terminal, double timeS, Vector3D inJ2000) =>
        _mounts[terminal].J2000ToMount(_positions.BodyToJ2000(index.NodeOfTerminal[terminal], _mounts[terminal].Law, timeS)).Apply(inJ2000);

    private Vector3D TowardPartnerKm(int terminal, int pair, double timeS)
    {
        var (node, tx, rx) = (index.NodeOfTerminal[terminal], index.Pairs[pair].TxNode, index.Pairs[pair].RxNode);
        return InMount(terminal, timeS, _positions.TowardKm(node, node == tx ? rx : tx, timeS));
    }

    private Vector3D TowardSun(int terminal, double timeS) => InMount(terminal, timeS, _positions.TowardSun(index.NodeOfTerminal[terminal], timeS));

    private readonly struct Scene(GimbalSlews slews, int terminal, int pair, int startS, int centreAzimuthDeg) : ISlewScene
    {
        public GimbalAngles TargetAt(double sinceS) =>
            GimbalAngles.Toward(slews.TowardPartnerKm(terminal, pair, startS + sinceS), centreAzimuthDeg * PortableMath.RadPerDeg);

        public Vector3D SunAt(double sinceS) => slews.TowardSun(terminal, startS + sinceS);
    }
}
