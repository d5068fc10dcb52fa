using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Plant;

namespace Fsw.Testbed.Flights;

/// <summary>One terminal of a node under test: its plant, the partner that it has asked for, and its record against the schedule.</summary>
public sealed class SimulatedTerminal
{
    private readonly Leg _leg;
    private readonly List<(double FromS, (long Node, int Terminal) On)> _beacon = [];
    private (long Node, int Terminal) _partnerId;
    private Partner? _partner;
    private int _nextRecord;
    private double _restingS;

    public SimulatedTerminal(
        INodeUnderTest node,
        int index,
        Leg leg,
        Mount mount,
        PlantSettings settings,
        ulong seed,
        Instant start
    )
    {
        (Node, Id, _leg) = (node, new(node.Node, index), leg);
        Plant = new(mount, leg.Schedule.Plan.NearAcquisition, settings, seed, start);
        Records =
        [
            .. leg
                .Schedule.Links.Where(timed => timed.Link.Tx == Id || timed.Link.Rx == Id)
                .Select(timed => new LinkRecord(timed, Id))
                .OrderBy(record => record.EndS),
        ];
    }

    public INodeUnderTest Node { get; }

    public TerminalId Id { get; }

    public TerminalPlant Plant { get; }

    public IReadOnlyList<LinkRecord> Records { get; }

    public Actuation Command
    {
        get;
        set
        {
            if (
                value.State != field.State
                || Math.Abs(value.GimbalRatePerS.AzimuthRad) + Math.Abs(value.GimbalRatePerS.ElevationRad) > 1e-7
            )
            {
                _restingS = 0;
            }

            field = value;
        }
    }

    /// <summary>The node whose contact the flight code has open on this terminal, or 0.</summary>
    public long OpenPartner { get; set; }

    /// <summary>Whether its gimbal's encoder gives nonsense.</summary>
    public bool IsDead { get; set; }

    /// <summary>The times, in seconds into the plan, in which it had a contact open and its beam on the partner.</summary>
    public List<(long Partner, double FromS, double ToS)> FlownSpans { get; } = [];

    /// <summary>The scheduled link that is under way or comes next.</summary>
    public LinkRecord? Record => _nextRecord < Records.Count ? Records[_nextRecord] : null;

    /// <summary>Whether it does nothing that a step of a second would miss.</summary>
    public bool IsSteady =>
        Command.State switch
        {
            PatState.Tracking or PatState.Faulted => true,
            PatState.Stowed or PatState.Slewing => _restingS > 1,
            _ => false,
        };

    // Following a partner takes less than a tenth of a degree a second.
    private bool IsTurning =>
        Math.Abs(Command.GimbalRatePerS.AzimuthRad) + Math.Abs(Command.GimbalRatePerS.ElevationRad) > 2e-3;

    /// <param name="shines">Whether the partner that it has asked for has its beacon on it.</param>
    public Sensors Step(Instant until, bool shines)
    {
        double fromS = Plant.Time.SecondsSince(_leg.Activation.Epoch),
            toS = until.SecondsSince(_leg.Activation.Epoch);
        _restingS += toS - fromS;
        while (Record?.EndS <= fromS)
            _nextRecord++;
        if (Command.Partner != _partnerId || Command.State == PatState.Stowed)
            (_partnerId, _partner) = (Command.Partner, null);
        if (Command.LaserOn)
            _partner ??= Meet();
        var sensors = Plant.Step(Command, until, _partner, shines);
        Remember(fromS, toS);
        if (IsDead)
            sensors.Gimbal = new(double.NaN, double.NaN);
        if (Record is not { } record)
            return sensors;
        bool wantsPartner = (record.Partner.Node, record.Partner.Index) == _partnerId;
        if (wantsPartner)
            record.Count(Command.State, IsTurning, fromS, toS - fromS);
        if (OpenPartner != record.Partner.Node)
            return sensors;
        if (wantsPartner && Plant.IsOnPartner)
            record.FlownS += toS - fromS;
        else if (!Plant.IsFaded)
            record.FalselyOpenS += toS - fromS;
        return sensors;
    }

    /// <summary>Whether its beacon, which is as wide as the field of uncertainty, was on another terminal at a time.</summary>
    public bool ShoneOn(TerminalId other, double planS)
    {
        int at = _beacon.Count - 1;
        while (at >= 0 && _beacon[at].FromS > planS)
            at--;
        return at >= 0 && _beacon[at].On == (other.Node, other.Index);
    }

    private void Remember(double fromS, double toS)
    {
        var on =
            Command.LaserOn && !Plant.IsBlind && Plant.BoresightErrorRad < _partner?.Spec.MirrorTravelRad
                ? _partnerId
                : default;
        if (_beacon is not [.., var last] || last.On != on)
            _beacon.Add((toS, on));
        if (OpenPartner == 0 || !Plant.IsOnPartner)
            return;
        if (FlownSpans is [.., var span] && span.Partner == OpenPartner && fromS - span.ToS < 5)
            FlownSpans[^1] = span with { ToS = toS };
        else
            FlownSpans.Add((OpenPartner, fromS, toS));
    }

    private Partner? Meet()
    {
        var index = _leg.Schedule.Index;
        if ((index.FindNode(Id.Node), index.FindNode(_partnerId.Node)) is not ({ } own, { } other))
            return null;
        if (own.Trajectory is { } trajectory)
        {
            return Plant.Meet(
                new EphemerisSight(trajectory, other.Trajectory!),
                index.AcquisitionBetween(own, other),
                Plant.Time
            );
        }

        // Without ephemerides a partner lies along the line of sight of the window that the link starts in.
        return Record is { } record && record.Partner.Node == other.Id
            ? Plant.Meet(new FixedSight(record.Timed.SightFrom(Id)), index.AcquisitionBetween(own, other), Plant.Time)
            : null;
    }
}
