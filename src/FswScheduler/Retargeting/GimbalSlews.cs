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

    private const int VisitsPerLook = 16;

    private readonly PositionTable _positions = new(index);
    private readonly Mount[] _mounts =
    [
        .. index.Nodes.SelectMany(node => Enumerable.Range(0, node.Terminals).Select(node.MountOf)),
    ];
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
        visits = 0;
        if (startS - freeAtS >= LongestS(index.NodeOfTerminal[terminal]))
            return 0;
        int pair = index.Windows[toWindow].Pair;
        int looks = 3;
        var scene = new Scene(
            this,
            terminal,
            pair,
            freeAtS,
            index.Reach.CentreAzimuthDeg(pair, terminal, startS),
            ref looks
        );
        var slew = SlewPlanner.Plan(
            _mounts[terminal].Gimbal,
            AnglesAtEnd(terminal, fromWindow, freeAtS),
            scene,
            startS - freeAtS,
            SunMarginDeg
        );
        visits = VisitsPerLook * looks;
        return slew?.ReadyS ?? PlanLimits.HorizonS;
    }

    /// <summary>Where a terminal points when its link in a window ends.</summary>
    public GimbalAngles AnglesAtEnd(int terminal, int window, int endS)
    {
        int pair = index.Windows[window].Pair;
        if (window < index.Plan.Windows.Count)
            return Angles(terminal, pair, endS, index.Reach.CentreAzimuthDeg(pair, terminal, endS - 1));
        var carried = index.Plan.CarriedLinks[window - index.Plan.Windows.Count];
        return index.Pairs[pair].TxNode == index.NodeOfTerminal[terminal] ? carried.TxAngles : carried.RxAngles;
    }

    private Vector3D InMount(int terminal, double timeS, Vector3D inJ2000) =>
        _mounts[terminal]
            .J2000ToMount(_positions.BodyToJ2000(index.NodeOfTerminal[terminal], _mounts[terminal].Law, timeS))
            .Apply(inJ2000);

    private GimbalAngles Angles(int terminal, int pair, double timeS, int centreAzimuthDeg)
    {
        var (node, tx, rx) = (index.NodeOfTerminal[terminal], index.Pairs[pair].TxNode, index.Pairs[pair].RxNode);
        return GimbalAngles.Toward(
            InMount(terminal, timeS, _positions.TowardKm(node, node == tx ? rx : tx, timeS)),
            centreAzimuthDeg * PortableMath.RadPerDeg
        );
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
            return slews.Angles(terminal, pair, startS + sinceS, centreAzimuthDeg);
        }

        public Vector3D SunAt(double sinceS)
        {
            _looks++;
            return slews.InMount(terminal, startS + sinceS, _sun);
        }
    }
}
