using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Hal.Devices;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Plant;

namespace Fsw.Testbed.Flights;

/// <summary>
/// One terminal of a node under test: its plant, the partner that it has asked for, and its record against the
/// schedule.
/// </summary>
public sealed class SimulatedTerminal
{
    // The gimbal is at rest below the first rate, and turning to a new partner above the second. Following a partner
    // takes less than a tenth of a degree a second.
    private const double MaxRestingRadPerS = 1e-7;
    private const double MaxFollowingRadPerS = 2e-3;

    // A stowed or slewing terminal is steady once it has rested for longer than this.
    private const double SteadyAfterS = 1;

    // A shorter gap, such as a fade, does not end a flown span.
    private const double MinSpanGapS = 5;

    private readonly Leg _leg;

    // Each time that its beacon moved to another terminal. Node 0 is nobody.
    private readonly List<(double FromS, (long Node, int Terminal) On)> _beaconHistory = [];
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
        Node = node;
        Id = new(node.Node, index);
        _leg = leg;
        Plant = new(mount, leg.Schedule.Plan.NearAcquisition, settings, seed, start);
        var links = leg.Schedule.Links.Where(timed => timed.Link.Tx == Id || timed.Link.Rx == Id);
        var records = links.Select(timed => new LinkRecord(timed, Id));
        Records = [.. records.OrderBy(record => record.EndS)];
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
            if (value.State != field.State || GimbalRadPerS(value) > MaxRestingRadPerS)
                _restingS = 0;
            field = value;
        }
    }

    /// <summary>The node whose contact the flight code has open on this terminal, or 0.</summary>
    public long OpenPartner { get; set; }

    /// <summary>Whether its gimbal's encoder gives nonsense.</summary>
    public bool IsDead { get; set; }

    /// <summary>
    /// The times, in seconds into the plan, in which it had a contact open and its beam on the partner.
    /// </summary>
    public List<(long Partner, double FromS, double ToS)> FlownSpans { get; } = [];

    /// <summary>The scheduled link that is under way or comes next.</summary>
    public LinkRecord? Record => _nextRecord < Records.Count ? Records[_nextRecord] : null;

    /// <summary>Whether it does nothing that a step of a second would miss.</summary>
    public bool IsSteady =>
        Command.State switch
        {
            PatState.Tracking or PatState.Faulted => true,
            PatState.Stowed or PatState.Slewing => _restingS > SteadyAfterS,
            _ => false,
        };

    private bool IsTurning => GimbalRadPerS(Command) > MaxFollowingRadPerS;

    /// <param name="shines">Whether the partner that it has asked for has its beacon on it.</param>
    public Sensors Step(Instant until, bool shines)
    {
        double fromS = Plant.Time.SecondsSince(_leg.Activation.Epoch);
        double toS = until.SecondsSince(_leg.Activation.Epoch);
        double stepS = toS - fromS;
        _restingS += stepS;
        while (Record?.EndS <= fromS)
            _nextRecord++;
        FollowCommandedPartner();

        var sensors = Plant.Step(Command, until, _partner, shines);
        if (IsDead)
            sensors.Gimbal = new(double.NaN, double.NaN);

        RecordBeacon(toS);
        RecordFlownSpan(fromS, toS);
        if (Record is { } record)
            RecordAgainstSchedule(record, fromS, stepS);
        return sensors;
    }

    /// <summary>
    /// Whether its beacon, which is as wide as the field of uncertainty, was on another terminal at a time.
    /// </summary>
    public bool ShoneOn(TerminalId other, double planS)
    {
        for (int at = _beaconHistory.Count - 1; at >= 0; at--)
        {
            var (fromS, on) = _beaconHistory[at];
            if (fromS > planS)
                continue;
            return on == (other.Node, other.Index);
        }

        return false;
    }

    private static double GimbalRadPerS(in Actuation command) =>
        Math.Abs(command.GimbalRatePerS.AzimuthRad) + Math.Abs(command.GimbalRatePerS.ElevationRad);

    // Each new link meets its partner afresh, and so has an ephemeris error of its own.
    private void FollowCommandedPartner()
    {
        if (Command.Partner != _partnerId || Command.State == PatState.Stowed)
        {
            _partnerId = Command.Partner;
            _partner = null;
        }

        if (Command.LaserOn && _partner is null)
            _partner = MeetPartner();
    }

    private Partner? MeetPartner()
    {
        var index = _leg.Schedule.Index;
        var own = index.FindNode(Id.Node);
        var other = index.FindNode(_partnerId.Node);
        if (own is null || other is null)
            return null;
        if (SightOf(own, other) is not { } sight)
            return null;
        return Plant.Meet(sight, index.AcquisitionBetween(own, other), Plant.Time);
    }

    private Sight? SightOf(Node own, Node other)
    {
        if (own.Trajectory is { } trajectory)
            return new EphemerisSight(trajectory, other.Trajectory!);

        // Without ephemerides a partner lies along the line of sight of the window that the link starts in.
        if (NextFlownWith(other.Id) is { } flown)
            return new FixedSight(flown.SightFrom(Id));
        if (Record is { } record && record.Partner.Node == other.Id)
            return new FixedSight(record.Timed.SightFrom(Id));
        return null;
    }

    /// <summary>A repair's links are in no record, and only the node's own schedule has them.</summary>
    private TimedLink? NextFlownWith(long partner)
    {
        if (Node.Flown is not { } flown || flown.Plan.Epoch != _leg.Activation.Epoch)
            return null;

        double planS = Plant.Time.SecondsSince(_leg.Activation.Epoch);
        var shared = flown.Links.Where(timed => timed.Link.EndOf(Id.Node) == Id && timed.Link.Has(partner));
        return shared.FirstOrDefault(timed => timed.Link.EndS + timed.ShiftAt(Id.Node) > planS);
    }

    private void RecordBeacon(double planS)
    {
        bool shines = Command.LaserOn && !Plant.IsBlind;
        bool reachesPartner = shines && Plant.BoresightErrorRad < _partner?.Spec.MirrorTravelRad;
        var on = reachesPartner ? _partnerId : default;
        bool hasMoved = _beaconHistory.Count == 0 || _beaconHistory[^1].On != on;
        if (hasMoved)
            _beaconHistory.Add((planS, on));
    }

    private void RecordFlownSpan(double fromS, double toS)
    {
        if (OpenPartner == 0 || !Plant.IsOnPartner)
            return;
        if (FlownSpans is [.., var last] && last.Partner == OpenPartner && fromS - last.ToS < MinSpanGapS)
            FlownSpans[^1] = last with { ToS = toS };
        else
            FlownSpans.Add((OpenPartner, fromS, toS));
    }

    private void RecordAgainstSchedule(LinkRecord record, double fromS, double stepS)
    {
        bool wantsPartner = (record.Partner.Node, record.Partner.Index) == _partnerId;
        if (wantsPartner)
            record.Count(Command.State, IsTurning, fromS, stepS);

        bool isOpen = OpenPartner == record.Partner.Node;
        if (!isOpen)
            return;
        if (wantsPartner && Plant.IsOnPartner)
            record.FlownS += stepS;
        else if (!Plant.IsFaded)
            record.FalselyOpenS += stepS;
    }
}
