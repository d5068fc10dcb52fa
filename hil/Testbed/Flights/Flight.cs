using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Plant;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Flights;

/// <summary>
/// Flies nodes under test on one virtual clock. A terminal sees a partner only if that really points at it, and one that is
/// not under test keeps to the schedule. Control runs at 10 Hz while any terminal slews or searches, and at 1 Hz while all are steady.
/// </summary>
public sealed class Flight
{
    private const long FineMicroseconds = 100_000;
    private const long CoarseMicroseconds = 1_000_000;
    private const long IdleMicroseconds = 4_000_000;

    private readonly SimulatedTerminal[][] _byNode;
    private readonly Dictionary<TerminalId, SimulatedTerminal> _byId;
    private readonly Instant[] _dueAt;
    private readonly double _lightS;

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
        (Leg, Now, _lightS) = (
            leg,
            start,
            leg.Schedule.Plan.LightTime
                ? leg.Schedule.Plan.Windows.Select(window => window.RangeS).DefaultIfEmpty().Max()
                : 0
        );
        Terminals =
        [
            .. from node in nodes
            let planned = leg.Schedule.Index.FindNode(node.Node)
                ?? throw new InvalidDataException($"node {node.Node} is not in the plan")
            from index in Enumerable.Range(0, planned.Terminals)
            where hardware?.Contains(new(node.Node, index)) != true
            let mount = planned is { Gimbal: null, Trajectory: null } && gimbal is not null
                ? planned.MountOf(index) with
                {
                    Gimbal = gimbal,
                }
                : planned.MountOf(index)
            select new SimulatedTerminal(
                node,
                index,
                leg,
                mount,
                settings,
                (seed * 1_000_003) + ((ulong)node.Node * 16) + (ulong)index,
                start
            ),
        ];
        (_byNode, _byId) = (
            [.. Terminals.GroupBy(terminal => terminal.Node).Select(group => group.ToArray())],
            Terminals.ToDictionary(terminal => terminal.Id)
        );
        _dueAt = new Instant[_byNode.Length];
    }

    public Leg Leg { get; }

    public IReadOnlyList<SimulatedTerminal> Terminals { get; }

    public Instant Now { get; private set; }

    /// <summary>Seconds since the plan's start.</summary>
    public double PlanS => Now.SecondsSince(Leg.Activation.Epoch);

    public Action<INodeUnderTest, Message>? EventRaised { get; set; }

    public IReadOnlyList<Fault> Faults { get; set; } = [];

    /// <summary>Whether each node is stepped only as often as its own terminals need, and an idle one every four seconds.</summary>
    public bool StepsNodesApart { get; init; }

    /// <summary>The paper's slews turn through the shortest angle at one rate. A two-axis gimbal needs faster axes to match that.</summary>
    public static GimbalSpec GimbalFor(Node node) => GimbalSpec.AtRate(4 * node.SlewDegPerS);

    public void Step()
    {
        Instant next = new(long.MaxValue);
        for (int node = 0; node < _byNode.Length; node++)
        {
            if (_dueAt[node] <= Now)
                _dueAt[node] = new(Now.UnixMicroseconds + StepMicroseconds(_byNode[node]));
            next = Instant.Earlier(next, _dueAt[node]);
        }

        StepTo(next);
    }

    /// <summary>For a caller that keeps the time itself.</summary>
    public void StepTo(Instant time)
    {
        Now = time;
        if (!StepsNodesApart)
            Array.Fill(_dueAt, time);
        for (int node = 0; node < _byNode.Length; node++)
        {
            foreach (var terminal in _dueAt[node] <= Now ? _byNode[node] : [])
            {
                if (Faults.Count > 0)
                    Afflict(terminal);
                terminal.Node.Send(terminal.Id.Index, terminal.Step(Now, IsLit(terminal)));
            }
        }

        for (int node = 0; node < _byNode.Length; node++)
        {
            if (_dueAt[node] > Now)
                continue;
            foreach (var terminal in _byNode[node])
                terminal.Command = terminal.Node.Receive(terminal.Id.Index);
            while (_byNode[node][0].Node.NextEvent() is var (_, raised))
                Hear(_byNode[node][0].Node, raised);
        }
    }

    /// <summary>The one-way light time between two nodes.</summary>
    public double LightS(long a, long b) =>
        Leg.Schedule.Index.FindNode(a)?.Body == Leg.Schedule.Index.FindNode(b)?.Body ? 0 : _lightS;

    public void RunUntil(double planS)
    {
        while (PlanS < planS)
            Step();
    }

    private long StepMicroseconds(SimulatedTerminal[] terminals) =>
        Now.UnixMicroseconds % CoarseMicroseconds != 0 || !Array.TrueForAll(terminals, terminal => terminal.IsSteady)
            ? FineMicroseconds
        : StepsNodesApart && Array.TrueForAll(terminals, terminal => terminal.Command.State == PatState.Stowed)
            ? IdleMicroseconds
        : CoarseMicroseconds;

    private void Afflict(SimulatedTerminal terminal)
    {
        (terminal.Plant.IsBlind, terminal.IsDead) = (false, false);
        for (int at = 0; at < Faults.Count; at++)
        {
            if (!Faults[at].Afflicts(terminal.Id, PlanS))
                continue;
            if (Faults[at].Kind == FaultKind.Cloud)
                terminal.Plant.IsBlind = true;
            else
                terminal.IsDead = true;
        }
    }

    // A sender in deep space gets no reply. It finds the beacon that its partner's site always shows.
    private bool IsLit(SimulatedTerminal terminal)
    {
        if (!terminal.Command.LaserOn)
            return false;
        var partnerId = new TerminalId(terminal.Command.Partner.Node, terminal.Command.Partner.Terminal);
        if (!_byId.TryGetValue(partnerId, out var partner))
            return terminal.Record is { } record && record.Partner == partnerId && PlanS >= record.SearchStartS;
        Node own = Leg.Schedule.Index.FindNode(terminal.Id.Node)!,
            other = Leg.Schedule.Index.FindNode(partnerId.Node)!;
        return (own.Body != other.Body && own.CanSendTo(other))
            || partner.ShoneOn(terminal.Id, PlanS - (own.Body == other.Body ? 0 : _lightS));
    }

    private void Hear(INodeUnderTest node, Message raised)
    {
        if (
            (raised.Type == Events.ContactOpened || raised.Type == Events.ContactClosed)
            && _byId.TryGetValue(new(node.Node, (int)raised.Whole("terminal")), out var terminal)
        )
        {
            terminal.OpenPartner = raised.Type == Events.ContactOpened ? (long)raised.Whole("partner") : 0;
        }

        EventRaised?.Invoke(node, raised);
    }
}
