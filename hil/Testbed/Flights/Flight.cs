using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Plant;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Flights;

/// <summary>
/// Flies nodes under test on one virtual clock. A terminal sees only the light that its partner really sent, and a
/// partner that is not under test is a <see cref="StandIn"/> that keeps to the schedule. Control runs as fast as the
/// busiest terminal needs: see <see cref="ControlPeriod"/>.
/// </summary>
public sealed class Flight
{
    // The paper's slews turn through the shortest angle at one rate. A two-axis gimbal needs faster axes to match that.
    private const int AxisRatePerSlewRate = 4;

    // These give each terminal of each flight a seed of its own.
    private const ulong SeedsPerFlight = 1_000_003;
    private const ulong SeedsPerNode = 16;

    private readonly SimulatedTerminal[][] _terminalsByNode;
    private readonly Dictionary<TerminalId, SimulatedTerminal> _terminalsById;
    private readonly Dictionary<TerminalId, OpticalEnd> _endsById = [];
    private readonly StandIn[] _standIns;
    private readonly PlanOptics _optics;
    private readonly Instant[] _nextStepByNode;
    private readonly double _deepSpaceLightS;

    /// <param name="gimbal">The hardware, for a plan that describes none.</param>
    /// <param name="hardware">Terminals that are on a real bench, and so are not simulated.</param>
    public Flight(
        Leg leg,
        IReadOnlyList<INodeUnderTest> nodes,
        Instant start,
        PlantSettings settings,
        ulong seed,
        GimbalSpec? gimbal = null,
        IReadOnlyCollection<TerminalId>? hardware = null
    )
    {
        Leg = leg;
        Now = start;
        _deepSpaceLightS = leg.Schedule.Plan.LightTime ? LongestRangeS(leg.Schedule.Plan) : 0;
        _optics = new(leg.Schedule.Index, leg.Activation.Epoch);

        List<SimulatedTerminal> terminals = [];
        foreach (var node in nodes)
        {
            if (leg.Schedule.Index.FindNode(node.Node) is not { } planned)
                throw new InvalidDataException($"node {node.Node} is not in the plan");

            for (int index = 0; index < planned.Terminals; index++)
            {
                var id = new TerminalId(node.Node, index);
                if (hardware is not null && hardware.Contains(id))
                    continue;
                var mount = MountOf(planned, index, gimbal);
                terminals.Add(new(node, leg, AddEnd(id, mount, settings, seed, start)));
            }
        }

        Terminals = [.. terminals];
        _terminalsByNode = [.. terminals.GroupBy(terminal => terminal.Node).Select(group => group.ToArray())];
        _terminalsById = terminals.ToDictionary(terminal => terminal.Id);
        _nextStepByNode = new Instant[_terminalsByNode.Length];

        var partners = terminals.SelectMany(terminal => terminal.Records).Select(record => record.Partner);
        var absent = partners.Distinct().Where(partner => !_terminalsById.ContainsKey(partner));
        _standIns = [.. absent.Select(partner => StandInFor(partner, settings, seed))];
    }

    public Leg Leg { get; }

    public IReadOnlyList<SimulatedTerminal> Terminals { get; }

    public Instant Now { get; private set; }

    /// <summary>Seconds since the plan's start.</summary>
    public double PlanS => Now.SecondsSince(Leg.Activation.Epoch);

    public Action<INodeUnderTest, Message>? EventRaised { get; set; }

    public IReadOnlyList<Fault> Faults { get; set; } = [];

    /// <summary>
    /// Whether each node is stepped only as often as its own terminals need, and an idle source every four seconds.
    /// </summary>
    public bool StepsNodesApart { get; init; }

    /// <summary>Whether every step is at the flight rate, so that the lower rates can be held to it.</summary>
    internal bool StepsAtFullRate { get; init; }

    /// <summary>Null for a clear sky.</summary>
    internal Weather? Weather { get; init; }

    private long MaxPeriod => StepsAtFullRate ? ControlPeriod.Full : ControlPeriod.Idle;

    /// <summary>A two-axis gimbal that is fast enough for the slews that a node's plan allows.</summary>
    public static GimbalSpec GimbalFor(Node node) => GimbalSpec.AtRate(AxisRatePerSlewRate * node.SlewDegPerS);

    /// <summary>Moves on to the next time at which any node is due for a step.</summary>
    public void Step()
    {
        Instant next = new(long.MaxValue);
        for (int node = 0; node < _terminalsByNode.Length; node++)
        {
            if (IsDue(node))
                _nextStepByNode[node] = ControlPeriod.After(Now, PeriodOf(_terminalsByNode[node]));
            next = Instant.Earlier(next, _nextStepByNode[node]);
        }

        StepTo(next);
    }

    /// <summary>For a caller that keeps the time itself.</summary>
    public void StepTo(Instant time)
    {
        Now = time;
        if (!StepsNodesApart)
            Array.Fill(_nextStepByNode, time);

        // All send their light before any reads its sensors.
        for (int node = 0; node < _terminalsByNode.Length; node++)
        {
            if (IsDue(node))
                Advance(_terminalsByNode[node]);
        }

        foreach (var standIn in _standIns)
            standIn.RunUntil(time, Faults, MaxPeriod);

        for (int node = 0; node < _terminalsByNode.Length; node++)
        {
            if (IsDue(node))
                SendSensors(_terminalsByNode[node]);
        }

        for (int node = 0; node < _terminalsByNode.Length; node++)
        {
            if (IsDue(node))
                ReceiveCommandsAndEvents(_terminalsByNode[node]);
        }
    }

    /// <summary>The one-way light time between two nodes.</summary>
    public double LightS(long a, long b)
    {
        var index = Leg.Schedule.Index;
        bool shareBody = index.FindNode(a)?.Body == index.FindNode(b)?.Body;
        return shareBody ? 0 : _deepSpaceLightS;
    }

    public void RunUntil(double planS)
    {
        while (PlanS < planS)
            Step();
    }

    /// <summary>A schedule that is in force from its plan's start.</summary>
    internal static Leg LegFrom(Instant epoch, Schedule schedule, uint planId = 0) =>
        new(Activation: new(planId, epoch, From: epoch), schedule);

    /// <summary>The longest one-way light time in a plan, or 0 if it has no window.</summary>
    internal static int LongestRangeS(Plan plan) => plan.Windows.Select(window => window.RangeS).DefaultIfEmpty().Max();

    /// <summary>
    /// How long before its plan a flight must begin for every beacon to leave in time, in whole seconds.
    /// </summary>
    /// <param name="leastS">What the caller needs anyway.</param>
    internal static int LeadS(Schedule schedule, int leastS)
    {
        double leadS = leastS;
        foreach (var beacon in schedule.Links.Select(schedule.BeaconOf).OfType<LinkBeacon>())
        {
            var mount = schedule.Index.FindNode(beacon.Terminal.Node)!.MountOf(beacon.Terminal.Index);
            double slewS = beacon.TakesTerminal ? mount.Gimbal.LongestSlewS : 0;
            leadS = Math.Max(leadS, StandIn.StartUpS + slewS - beacon.StartS);
        }

        return (int)Math.Ceiling(leadS);
    }

    private static Mount MountOf(Node node, int terminal, GimbalSpec? defaultGimbal)
    {
        var mount = node.MountOf(terminal);
        bool describesHardware = node.Gimbal is not null || node.Trajectory is not null;
        if (describesHardware || defaultGimbal is null)
            return mount;
        return mount with { Gimbal = defaultGimbal };
    }

    private static ulong SeedOf(TerminalId terminal, ulong flightSeed) =>
        (flightSeed * SeedsPerFlight) + ((ulong)terminal.Node * SeedsPerNode) + (ulong)terminal.Index;

    private bool IsDue(int node) => _nextStepByNode[node] <= Now;

    private OpticalEnd AddEnd(TerminalId id, Mount mount, PlantSettings settings, ulong seed, Instant start)
    {
        var fitted = _optics.Fit(settings, Leg.Schedule.Index.FindNode(id.Node)!);
        var plant = new TerminalPlant(mount, Leg.Schedule.Plan.NearAcquisition, fitted, SeedOf(id, seed), start);
        var end = new OpticalEnd(id, plant, Leg, _optics);
        _endsById[id] = end;
        return end;
    }

    /// <summary>It flies only its links with the terminals under test, since no other can be seen.</summary>
    private StandIn StandInFor(TerminalId id, PlantSettings settings, ulong seed)
    {
        bool IsUnderTest((long Node, int Terminal) other) =>
            _terminalsById.ContainsKey(new(other.Node, other.Terminal));

        var node = Leg.Schedule.Index.FindNode(id.Node)!;
        var mount = MountOf(node, id.Index, GimbalFor(node));
        var itinerary = new Itinerary([Leg]);
        var orders = new PointingOrders(mount, [.. itinerary.Tasks(id).Where(task => IsUnderTest(task.Partner))])
        {
            Beacons = [.. itinerary.Beacons(id).Where(beacon => IsUnderTest(beacon.Partner))],
        };

        // It has had its plan for long, so its light may be on the way when the flight begins.
        double earlyS = Math.Ceiling(_optics.LongestLightS + mount.Gimbal.LongestSlewS + StandIn.StartUpS);
        return new(AddEnd(id, mount, settings, seed, Now.PlusSeconds(-earlyS)), orders, PartnerOf);
    }

    private OpticalEnd? PartnerOf(OpticalEnd end) => _endsById.GetValueOrDefault(end.PartnerId);

    private long PeriodOf(SimulatedTerminal[] terminals)
    {
        long period = Math.Min(MaxPeriod, StepsNodesApart ? ControlPeriod.Idle : ControlPeriod.Steady);
        foreach (var terminal in terminals)
            period = Math.Min(period, terminal.End.Period);
        return period;
    }

    private void Advance(SimulatedTerminal[] terminals)
    {
        foreach (var terminal in terminals)
        {
            terminal.End.Suffer(Faults, Now, Weather);
            terminal.Advance(Now);
        }
    }

    private void SendSensors(SimulatedTerminal[] terminals)
    {
        foreach (var terminal in terminals)
            terminal.Node.Send(terminal.Id.Index, terminal.Sense(PartnerOf(terminal.End)));
    }

    private void ReceiveCommandsAndEvents(SimulatedTerminal[] terminals)
    {
        var node = terminals[0].Node;
        foreach (var terminal in terminals)
            terminal.Command = node.Receive(terminal.Id.Index);

        while (node.NextEvent() is var (_, raised))
        {
            FollowContacts(node, raised);
            EventRaised?.Invoke(node, raised);
        }
    }

    private void FollowContacts(INodeUnderTest node, Message raised)
    {
        bool opens = raised.Type == Events.ContactOpened;
        bool closes = raised.Type == Events.ContactClosed;
        if (!opens && !closes)
            return;

        var id = new TerminalId(node.Node, (int)raised.Whole("terminal"));
        if (_terminalsById.TryGetValue(id, out var terminal))
            terminal.OpenPartner = opens ? (long)raised.Whole("partner") : 0;
    }
}
