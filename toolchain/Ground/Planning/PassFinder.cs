using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Planning;

internal enum GimbalLimit
{
    Sun,
    Elevation,
    Azimuth,
}

/// <summary>
/// Finds when each terminal can follow each partner. It leaves out what lies beyond the elevation's travel, in the
/// keyhole or near the Sun, and breaks a pass where the azimuth must unwind.
/// </summary>
internal sealed class PassFinder
{
    public const int StepS = 10;

    // Wider than the scheduler's, so that every slew starts and ends in the clear.
    private const double SunMarginDeg = 5;
    private const double ElevationMarginRad = 2 * PortableMath.RadPerDeg;

    // The rest of an axis's rate is for the search and the tracking loop.
    private const double UsableFractionOfRate = 0.5;

    private readonly Plan _plan;
    private readonly Instant _epoch;
    private readonly TerminalId _terminal;
    private readonly Mount _mount;
    private readonly Trajectory _ownTrajectory;
    private readonly Node _partner;
    private readonly Trajectory _partnerTrajectory;
    private readonly long _partnerKey;

    private PassFinder(Plan plan, Node node, int terminal, Node partner)
    {
        Invariant.Check(plan.Epoch is not null, "passes are sought in a plan with no epoch");
        Invariant.Check(node.Trajectory is not null, "passes are sought for a node with no trajectory");
        Invariant.Check(partner.Trajectory is not null, "passes are sought toward a node with no trajectory");
        _plan = plan;
        _epoch = plan.Epoch.Value;
        _terminal = new(node.Id, terminal);
        _mount = node.MountOf(terminal);
        _ownTrajectory = node.Trajectory;
        _partner = partner;
        _partnerTrajectory = partner.Trajectory;
        _partnerKey = Pass.PartnerKey(node, partner);
    }

    /// <summary>All nodes at the other planet lie in one direction, so they count as one partner.</summary>
    private bool IsTowardFarPlanet => _partnerKey == Pass.FarPlanet;

    private double TravelCentreRad => (_mount.Gimbal.Azimuth.LeastRad + _mount.Gimbal.Azimuth.MostRad) / 2;

    public static Pass[] Find(Plan plan)
    {
        List<(PassFinder Finder, List<TimeRange> InView)> scans = [];
        var byPartner = Views(plan).GroupBy(view => (view.Node.Id, Pass.PartnerKey(view.Node, view.Partner)));
        foreach (var views in byPartner)
        {
            var (node, partner, _) = views.First();
            var inView = TimeRange.Union(views.Select(view => view.Time));
            for (int terminal = 0; terminal < node.Terminals; terminal++)
                scans.Add((new PassFinder(plan, node, terminal, partner), inView));
        }

        var passesOf = ProgressBar.Counting(
            scans.Count,
            (int at) => scans[at].Finder.Scan(scans[at].InView),
            "Following partners"
        );
        return [.. Enumerable.Range(0, scans.Count).AsParallel().AsOrdered().SelectMany(passesOf)];
    }

    /// <summary>What keeps a terminal from a partner, at a time that lies in none of its passes.</summary>
    public static (GimbalLimit Kind, string Text) LimitAt(
        Plan plan,
        Node node,
        Node partner,
        int timeS,
        int terminal = 0
    ) => new PassFinder(plan, node, terminal, partner).LimitAt(timeS);

    /// <summary>Each window as each of its two nodes sees it, on that node's clock.</summary>
    private static IEnumerable<(Node Node, Node Partner, TimeRange Time)> Views(Plan plan)
    {
        var nodes = plan.Nodes.ToDictionary(node => node.Id);
        foreach (var window in plan.Windows)
        {
            var sender = nodes[window.Tx];
            var receiver = nodes[window.Rx];
            int shiftS = plan.LightTime ? window.RangeS : 0;
            yield return (sender, receiver, new(window.StartS, window.EndS));

            // A window that is open at the plan's start was open before, so the receiver can show its beacon at once.
            bool showsBeaconAtOnce = window.StartS == 0 && plan.BeaconLeadsS(sender, receiver, shiftS).RxS > 0;
            int seenFromS = showsBeaconAtOnce ? 0 : window.StartS + shiftS;
            yield return (receiver, sender, new(seenFromS, window.EndS + shiftS));
        }
    }

    private List<Pass> Scan(List<TimeRange> inView)
    {
        List<Pass> passes = [];
        var (busyUntilS, carriedAzimuthRad) = LinkInProgress();
        foreach (var (startS, endS) in inView)
        {
            int timeS = Math.Max(startS, busyUntilS);
            while (timeS < endS)
            {
                double? heldAzimuthRad = timeS == busyUntilS ? carriedAzimuthRad : null;
                if (Follow(timeS, endS, heldAzimuthRad) is { } pass)
                {
                    passes.Add(pass);
                    timeS = pass.EndS + 1;
                }
                else
                {
                    timeS += StepS;
                }
            }
        }

        return passes;
    }

    /// <summary>
    /// A link that goes on from the previous plan must stay on the wrap that it has. This gives its azimuth, and when
    /// the previous plan's part of it ends at this terminal.
    /// </summary>
    private (int UntilS, double? AzimuthRad) LinkInProgress()
    {
        foreach (var carried in _plan.CarriedLinks.Where(carried => carried.Link.EndS == 0))
        {
            var link = carried.Link;
            if (link.Tx == _terminal && IsPartner(link.Rx.Node))
                return (0, carried.TxAngles.AzimuthRad);
            if (link.Rx == _terminal && IsPartner(link.Tx.Node))
                return (_plan.LightTime ? carried.RangeS : 0, carried.RxAngles.AzimuthRad);
        }

        return (0, null);
    }

    private bool IsPartner(long id)
    {
        if (!IsTowardFarPlanet)
            return id == _partner.Id;
        return _plan.Nodes.First(node => node.Id == id).Body == _partner.Body;
    }

    /// <summary>Follows the partner for as long as the gimbal can. Null if that is not for one step.</summary>
    /// <param name="heldAzimuthRad">Where a link in progress points, or null if the wrap is free to choose.</param>
    private Pass? Follow(int startS, int limitS, double? heldAzimuthRad)
    {
        if (Look(startS, heldAzimuthRad ?? TravelCentreRad) is not { } angles)
            return null;
        var swept = new AzimuthSpan(angles.AzimuthRad, angles.AzimuthRad);
        int endS = startS;
        double centreRad = 0;
        while (endS < limitS)
        {
            int stepS = Math.Min(StepS, limitS - endS);
            if (Look(endS + stepS, angles.AzimuthRad) is not { } next)
                break;
            if (!KeepsUp(next - angles, stepS))
                break;
            swept = swept.With(next.AzimuthRad);
            if (WithinTravel(swept, mayRewrap: heldAzimuthRad is null) is not { } wrapped)
                break;

            angles = next;
            endS += stepS;
            centreRad = wrapped.CentreRad;
        }

        if (endS == startS)
            return null;
        int centreDeg = (int)Math.Round(centreRad * PortableMath.DegPerRad);
        return new Pass(_terminal, _partnerKey, startS, endS, centreDeg);
    }

    /// <summary>The swept azimuths on a wrap where they fit the axis's travel, or null if there is none.</summary>
    private AzimuthSpan? WithinTravel(AzimuthSpan swept, bool mayRewrap)
    {
        var axis = _mount.Gimbal.Azimuth;
        if (mayRewrap)
            return swept.Wrapped(axis, TravelCentreRad);
        return swept.Fits(axis) ? swept : null;
    }

    private bool KeepsUp(GimbalAngles move, int stepS)
    {
        double maxAzimuthRad = UsableFractionOfRate * _mount.Gimbal.Azimuth.RateRadPerS * stepS;
        double maxElevationRad = UsableFractionOfRate * _mount.Gimbal.Elevation.RateRadPerS * stepS;
        return Math.Abs(move.AzimuthRad) <= maxAzimuthRad && Math.Abs(move.ElevationRad) <= maxElevationRad;
    }

    /// <summary>The gimbal's angles toward the partner, or null if it may not point there.</summary>
    private GimbalAngles? Look(int timeS, double nearAzimuthRad)
    {
        var time = _epoch.PlusSeconds(timeS);
        var towardKm = TowardPartnerKm(time);
        if (IsNearSun(towardKm, time))
            return null;

        var j2000ToMount = _mount.J2000ToMount(_mount.BodyToJ2000(time));
        var angles = GimbalAngles.Toward(j2000ToMount.Apply(towardKm), nearAzimuthRad);
        double minElevationRad = _mount.Gimbal.Elevation.LeastRad + ElevationMarginRad;
        double maxElevationRad = _mount.Gimbal.Elevation.MostRad - ElevationMarginRad;
        bool isWithinTravel = angles.ElevationRad >= minElevationRad && angles.ElevationRad <= maxElevationRad;
        return isWithinTravel ? angles : null;
    }

    private (GimbalLimit Kind, string Text) LimitAt(int timeS)
    {
        var time = _epoch.PlusSeconds(timeS);
        var towardKm = TowardPartnerKm(time);
        var gimbal = _mount.Gimbal;
        if (IsNearSun(towardKm, time))
        {
            string limit = $"the keep-out of {gimbal.SunKeepOutDeg}° and its margin of {SunMarginDeg}°";
            return (GimbalLimit.Sun, $"the Sun is within {limit}");
        }

        if (Look(timeS, TravelCentreRad) is not null)
            return (GimbalLimit.Azimuth, "the gimbal lacks the travel in azimuth, or the rate, to follow");

        var inMount = _mount.J2000ToMount(_mount.BodyToJ2000(time)).Apply(towardKm);
        double elevationDeg = inMount.ToAngles().ElevationRad * PortableMath.DegPerRad;
        bool isLow = 2 * elevationDeg < gimbal.Elevation.LeastDeg + gimbal.Elevation.MostDeg;
        double limitDeg = isLow ? gimbal.Elevation.LeastDeg : gimbal.Elevation.MostDeg;
        double marginDeg = ElevationMarginRad * PortableMath.DegPerRad;
        string travel = $"the gimbal's limit is {limitDeg}°, with a margin of {marginDeg:0}°";
        return (GimbalLimit.Elevation, $"the elevation is {elevationDeg:0}°, and {travel}");
    }

    private Vector3D TowardPartnerKm(Instant time)
    {
        if (IsTowardFarPlanet)
            return _partnerTrajectory.Planet.FromSunKm(time) - _ownTrajectory.Planet.FromSunKm(time);
        return _ownTrajectory.TowardKm(_partnerTrajectory, time);
    }

    private bool IsNearSun(Vector3D towardKm, Instant time)
    {
        if (!_mount.AvoidsSun)
            return false;
        double fromSunDeg = towardKm.AngleToRad(_mount.TowardSun(time)) * PortableMath.DegPerRad;
        return fromSunDeg < _mount.Gimbal.SunKeepOutDeg + SunMarginDeg;
    }
}
