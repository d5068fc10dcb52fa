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
/// Flies nodes under test on one virtual clock. A terminal sees a partner only if that really points at it, and one
/// that is not under test keeps to the schedule. Control runs at 10 Hz while any terminal slews or searches, and at
/// 1 Hz while all are steady.
/// </summary>
public sealed class Flight
{
    private const long FineMicroseconds = 100_000;
    private const long CoarseMicroseconds = 1_000_000;
    private const long IdleMicroseconds = 4_000_000;

    // The paper's slews turn through the shortest angle at one rate. A two-axis gimbal needs faster axes to match that.
    private const int AxisRatePerSlewRate = 4;

    // These give each terminal of each flight a seed of its own.
    private const ulong SeedsPerFlight = 1_000_003;
    private const ulong SeedsPerNode = 16;

    private readonly SimulatedTerminal[][] _terminalsByNode;
    private readonly Dictionary<TerminalId, SimulatedTerminal> _terminalsById;
    private readonly Dictionary<long, SentLinks> _sentByNode = [];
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
                terminals.Add(new(node, index, leg, mount, settings, SeedOf(id, seed), start));
            }
        }

        Terminals = [.. terminals];
        _terminalsByNode = [.. terminals.GroupBy(terminal => terminal.Node).Select(group => group.ToArray())];
        _terminalsById = terminals.ToDictionary(terminal => terminal.Id);
        _nextStepByNode = new Instant[_terminalsByNode.Length];
    }

    public Leg Leg { get; }

    public IReadOnlyList<SimulatedTerminal> Terminals { get; }

    public Instant Now { get; private set; }

    /// <summary>Seconds since the plan's start.</summary>
    public double PlanS => Now.SecondsSince(Leg.Activation.Epoch);

    public Action<INodeUnderTest, Message>? EventRaised { get; set; }

    public IReadOnlyList<Fault> Faults { get; set; } = [];

    /// <summary>
    /// Whether each node is stepped only as often as its own terminals need, and an idle one every four seconds.
    /// </summary>
    public bool StepsNodesApart { get; init; }

    /// <summary>A two-axis gimbal that is fast enough for the slews that a node's plan allows.</summary>
    public static GimbalSpec GimbalFor(Node node) => GimbalSpec.AtRate(AxisRatePerSlewRate * node.SlewDegPerS);

    /// <summary>Moves on to the next time at which any node is due for a step.</summary>
    public void Step()
    {
        Instant next = new(long.MaxValue);
        for (int node = 0; node < _terminalsByNode.Length; node++)
        {
            if (IsDue(node))
                _nextStepByNode[node] = new(Now.UnixMicroseconds + StepMicroseconds(_terminalsByNode[node]));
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

    private long StepMicroseconds(SimulatedTerminal[] terminals)
    {
        // Longer steps start only on a whole second.
        bool isOnSecond = Now.UnixMicroseconds % CoarseMicroseconds == 0;
        if (!isOnSecond)
            return FineMicroseconds;
        bool areSteady = Array.TrueForAll(terminals, terminal => terminal.IsSteady);
        if (!areSteady)
            return FineMicroseconds;
        if (!StepsNodesApart)
            return CoarseMicroseconds;
        bool areStowed = Array.TrueForAll(terminals, terminal => terminal.Command.State == PatState.Stowed);
        return areStowed ? IdleMicroseconds : CoarseMicroseconds;
    }

    private void SendSensors(SimulatedTerminal[] terminals)
    {
        foreach (var terminal in terminals)
        {
            if (Faults.Count > 0)
                ApplyFaults(terminal);
            var sensors = terminal.Step(Now, IsLit(terminal));
            terminal.Node.Send(terminal.Id.Index, sensors);
        }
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

    private void ApplyFaults(SimulatedTerminal terminal)
    {
        terminal.Plant.IsBlind = false;
        terminal.IsDead = false;
        for (int at = 0; at < Faults.Count; at++)
        {
            var fault = Faults[at];
            if (!fault.Afflicts(terminal.Id, PlanS))
                continue;
            if (fault.Kind == FaultKind.Cloud)
                terminal.Plant.IsBlind = true;
            else
                terminal.IsDead = true;
        }
    }

    /// <summary>Whether the partner that a terminal looks for has its beacon on it.</summary>
    private bool IsLit(SimulatedTerminal terminal)
    {
        if (!terminal.Command.LaserOn)
            return false;

        // A partner that is not under test keeps to the schedule.
        var partnerId = new TerminalId(terminal.Command.Partner.Node, terminal.Command.Partner.Terminal);
        if (!_terminalsById.TryGetValue(partnerId, out var partner))
            return terminal.Record is { } record && record.Partner == partnerId && PlanS >= record.SearchStartS;

        // A sender in deep space gets no reply. It finds the beacon that its partner's site always shows.
        var own = Leg.Schedule.Index.FindNode(terminal.Id.Node)!;
        var other = Leg.Schedule.Index.FindNode(partnerId.Node)!;
        bool isDeepSpace = own.Body != other.Body;
        if (isDeepSpace && Sends(terminal, partnerId))
            return true;

        double lightS = isDeepSpace ? _deepSpaceLightS : 0;
        return partner.ShoneOn(terminal.Id, PlanS - lightS);
    }

    private bool Sends(SimulatedTerminal terminal, TerminalId partner)
    {
        var index = Leg.Schedule.Index;
        if (index.Plan.Model == PlanModel.Paper)
            return index.FindNode(terminal.Id.Node)!.CanSendTo(index.FindNode(partner.Node)!);

        var flown = terminal.Node.Flown ?? Leg.Schedule;
        if (!_sentByNode.TryGetValue(terminal.Id.Node, out var sent) || sent.Schedule != flown)
            _sentByNode[terminal.Id.Node] = sent = new(flown);
        return sent.Has(terminal.Id, partner, PlanS);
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
