using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Planning;

/// <summary>
/// Finds when each terminal can follow each partner. It leaves out what lies beyond the elevation's travel, in the
/// keyhole or near the Sun, and breaks a pass where the azimuth must unwind.
/// </summary>
internal sealed class PassFinder
{
    private const int StepS = 10;

    // Wider than the scheduler's, so that every slew starts and ends in the clear.
    private const double SunMarginDeg = 5;
    private const double ElevationMarginRad = 2 * PortableMath.RadPerDeg;

    // The rest of an axis's rate is for the search and the tracking loop.
    private const double UsableRate = 0.5;

    private readonly Plan _plan;
    private readonly Mount _mount;
    private readonly Node _partner;
    private readonly Pass _blank;
    private readonly List<Pass> _passes = [];

    private PassFinder(Plan plan, Node node, int terminal, Node partner) =>
        (_plan, _mount, _partner, _blank) = (
            plan,
            node.MountOf(terminal),
            partner,
            new(new(node.Id, terminal), Pass.PartnerKey(node, partner), 0, 0, 0)
        );

    public static Pass[] Find(Plan plan)
    {
        var nodes = plan.Nodes.ToDictionary(node => node.Id);
        var sights = plan
            .Windows.SelectMany(window =>
                new[]
                {
                    (Node: window.Tx, Partner: window.Rx, ShiftS: 0),
                    (Node: window.Rx, Partner: window.Tx, ShiftS: plan.LightTime ? window.RangeS : 0),
                }.Select(end =>
                    (end.Node, end.Partner, StartS: window.StartS + end.ShiftS, EndS: window.EndS + end.ShiftS)
                )
            )
            .GroupBy(end => (end.Node, Key: Pass.PartnerKey(nodes[end.Node], nodes[end.Partner])))
            .SelectMany(ends =>
                Enumerable.Range(0, nodes[ends.Key.Node].Terminals).Select(terminal => (Ends: ends, Terminal: terminal))
            );
        return
        [
            .. sights
                .AsParallel()
                .AsOrdered()
                .SelectMany(sight =>
                    new PassFinder(
                        plan,
                        nodes[sight.Ends.Key.Node],
                        sight.Terminal,
                        nodes[sight.Ends.First().Partner]
                    ).Scan(Join(sight.Ends.Select(end => (end.StartS, end.EndS))))
                ),
        ];
    }

    private static List<(int StartS, int EndS)> Join(IEnumerable<(int StartS, int EndS)> spans)
    {
        List<(int StartS, int EndS)> joined = [];
        foreach (var (startS, endS) in spans.Order())
        {
            if (joined.Count > 0 && startS <= joined[^1].EndS)
                joined[^1] = (joined[^1].StartS, Math.Max(endS, joined[^1].EndS));
            else
                joined.Add((startS, endS));
        }

        return joined;
    }

    private List<Pass> Scan(List<(int StartS, int EndS)> inView)
    {
        var (busyUntilS, heldAzimuthRad) = LinkInProgress();
        foreach (var (startS, endS) in inView)
        {
            for (int timeS = Math.Max(startS, busyUntilS); timeS < endS; )
                timeS = Follow(timeS, endS, timeS == busyUntilS ? heldAzimuthRad : null);
        }

        return _passes;
    }

    /// <summary>A link that goes on from the previous plan must stay on the wrap that it has.</summary>
    private (int UntilS, double? AzimuthRad) LinkInProgress()
    {
        foreach (var carried in _plan.CarriedLinks.Where(carried => carried.Link.EndS == 0))
        {
            bool sends = carried.Link.Tx == _blank.Terminal;
            if (!sends && carried.Link.Rx != _blank.Terminal)
                continue;
            long partner = sends ? carried.Link.Rx.Node : carried.Link.Tx.Node;
            if (
                _blank.Partner == Pass.FarPlanet
                    ? _plan.Nodes.First(node => node.Id == partner).Body == _partner.Body
                    : partner == _partner.Id
            )
            {
                return (
                    sends || !_plan.LightTime ? 0 : carried.RangeS,
                    (sends ? carried.TxAngles : carried.RxAngles).AzimuthRad
                );
            }
        }

        return (0, null);
    }

    /// <summary>Follows the partner for as long as the gimbal can, and says when to try again.</summary>
    private int Follow(int startS, int limitS, double? heldAzimuthRad)
    {
        var axis = _mount.Gimbal.Azimuth;
        double travelCentreRad = (axis.LeastRad + axis.MostRad) / 2;
        if (Look(startS, heldAzimuthRad ?? travelCentreRad) is not { } angles)
            return startS + StepS;
        var swept = new AzimuthSpan(angles.AzimuthRad, angles.AzimuthRad);
        var (endS, centreRad) = (startS, 0.0);
        while (endS < limitS)
        {
            int stepS = Math.Min(StepS, limitS - endS);
            if (Look(endS + stepS, angles.AzimuthRad) is not { } next || !KeepsUp(next - angles, stepS))
                break;
            swept = swept.With(next.AzimuthRad);
            if (
                (
                    heldAzimuthRad is null ? swept.Wrapped(axis, travelCentreRad)
                    : swept.Fits(axis) ? swept
                    : null
                )
                is not { } wrapped
            )
            {
                break;
            }

            (angles, endS, centreRad) = (next, endS + stepS, wrapped.CentreRad);
        }

        if (endS == startS)
            return startS + StepS;
        _passes.Add(
            _blank with
            {
                StartS = startS,
                EndS = endS,
                CentreAzimuthDeg = (int)Math.Round(centreRad * PortableMath.DegPerRad),
            }
        );
        return endS + 1;
    }

    private bool KeepsUp(GimbalAngles move, int stepS) =>
        Math.Abs(move.AzimuthRad) <= UsableRate * _mount.Gimbal.Azimuth.RateRadPerS * stepS
        && Math.Abs(move.ElevationRad) <= UsableRate * _mount.Gimbal.Elevation.RateRadPerS * stepS;

    /// <summary>The gimbal's angles toward the partner, or null if it may not point there.</summary>
    private GimbalAngles? Look(int timeS, double nearAzimuthRad)
    {
        var time = _plan.Epoch!.Value.PlusSeconds(timeS);
        Trajectory own = _mount.Trajectory!,
            other = _partner.Trajectory!;
        Vector3D towardKm =
            _blank.Partner == Pass.FarPlanet
                ? other.Planet.FromSunKm(time) - own.Planet.FromSunKm(time)
                : other.FromPlanetKm(time) - own.FromPlanetKm(time);
        if (
            _mount.AvoidsSun
            && towardKm.AngleToRad(_mount.TowardSun(time)) * PortableMath.DegPerRad
                < _mount.Gimbal.SunKeepOutDeg + SunMarginDeg
        )
        {
            return null;
        }

        var angles = GimbalAngles.Toward(_mount.J2000ToMount(_mount.BodyToJ2000(time)).Apply(towardKm), nearAzimuthRad);
        var elevation = _mount.Gimbal.Elevation;
        return
            angles.ElevationRad >= elevation.LeastRad + ElevationMarginRad
            && angles.ElevationRad <= elevation.MostRad - ElevationMarginRad
            ? angles
            : null;
    }
}
