using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>
/// The slews that the PAT controller will fly: on two axes, on each pass's own wrap, and round the Sun.
/// </summary>
internal sealed class GimbalSlews(PlanIndex index) : SlewModel
{
    // Wider than the controller's, so that it can fly every path that is counted on here.
    private const double SunMarginDeg = 4;

    // A slew's work is counted in looks at its scene, and starts with that of setting the scene up.
    private const int VisitsPerLook = 16;
    private const int SetUpLooks = 3;

    private readonly PositionTable _positions = new(index);
    private readonly Mount[] _mounts = [.. index.Nodes.SelectMany(MountsOf)];
    private readonly double[] _longestS = Array.ConvertAll(index.Nodes, node => node.MountOf(0).Gimbal.LongestSlewS);

    public override bool DependsOnTime => true;

    public override double LongestS(int node) => _longestS[node];

    public override double DurationS(
        int terminal,
        int fromWindow,
        int freeAtS,
        int toWindow,
        int startS,
        out int visits
    )
    {
        int pauseS = startS - freeAtS;
        if (pauseS >= LongestS(index.NodeOfTerminal[terminal]))
        {
            visits = 0;
            return 0;
        }

        int pair = index.Windows[toWindow].Pair;
        int centreAzimuthDeg = index.Reach.CentreAzimuthDeg(pair, terminal, startS);
        int looks = SetUpLooks;
        var scene = new Scene(this, terminal, pair, freeAtS, centreAzimuthDeg, ref looks);
        var from = AnglesAtEnd(terminal, fromWindow, freeAtS);
        var slew = SlewPlanner.Plan(_mounts[terminal].Gimbal, from, scene, pauseS, SunMarginDeg);
        visits = VisitsPerLook * looks;

        // A slew that has no path outlasts any plan.
        return slew?.ReadyS ?? PlanLimits.HorizonS;
    }

    /// <summary>Where a terminal points when its link in a window ends.</summary>
    public GimbalAngles AnglesAtEnd(int terminal, int window, int endS)
    {
        int pair = index.Windows[window].Pair;
        int carriedNumber = window - index.Plan.Windows.Count;
        if (carriedNumber < 0)
        {
            int centreAzimuthDeg = index.Reach.CentreAzimuthDeg(pair, terminal, endS - 1);
            return AnglesToPartner(terminal, pair, endS, centreAzimuthDeg);
        }

        var carried = index.Plan.CarriedLinks[carriedNumber];
        bool sends = index.Pairs[pair].TxNode == index.NodeOfTerminal[terminal];
        return sends ? carried.TxAngles : carried.RxAngles;
    }

    private static IEnumerable<Mount> MountsOf(Node node) => Enumerable.Range(0, node.Terminals).Select(node.MountOf);

    private Vector3D InMount(int terminal, double timeS, Vector3D inJ2000)
    {
        var bodyToJ2000 = _positions.BodyToJ2000(index.NodeOfTerminal[terminal], _mounts[terminal].Law, timeS);
        return _mounts[terminal].J2000ToMount(bodyToJ2000).Apply(inJ2000);
    }

    private GimbalAngles AnglesToPartner(int terminal, int pair, double timeS, int centreAzimuthDeg)
    {
        int node = index.NodeOfTerminal[terminal];
        ref readonly var nodes = ref index.Pairs[pair];
        int partner = node == nodes.TxNode ? nodes.RxNode : nodes.TxNode;
        var toward = InMount(terminal, timeS, _positions.TowardKm(node, partner, timeS));
        return GimbalAngles.Toward(toward, centreAzimuthDeg * PortableMath.RadPerDeg);
    }

    private Vector3D TowardSun(int terminal, double timeS) =>
        _positions.TowardSun(index.NodeOfTerminal[terminal], timeS);

    /// <summary>Counts how often it is looked at, since a detour costs many times what a straight slew does.</summary>
    private readonly ref struct Scene(
        GimbalSlews slews,
        int terminal,
        int pair,
        int startS,
        int centreAzimuthDeg,
        ref int looks
    ) : ISlewScene
    {
        private readonly Vector3D _sun = slews.TowardSun(terminal, startS);
        private readonly ref int _looks = ref looks;

        public GimbalAngles TargetAt(double sinceS)
        {
            _looks++;
            return slews.AnglesToPartner(terminal, pair, startS + sinceS, centreAzimuthDeg);
        }

        public Vector3D SunAt(double sinceS)
        {
            _looks++;
            return slews.InMount(terminal, startS + sinceS, _sun);
        }
    }
}
