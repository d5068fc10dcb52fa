using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Plans;
using Fsw.Testbed.Plant;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Flights;

/// <summary>
/// Flies nodes under test on one virtual clock. A partner that is not under test keeps to the schedule. Control runs
/// at 10 Hz while any terminal slews or searches, and at 1 Hz while all are steady.
/// </summary>
public sealed class Flight
{
    private const long FineMicroseconds = 100_000;
    private const long CoarseMicroseconds = 1_000_000;

    private readonly IReadOnlyList<INodeUnderTest> _nodes;

    /// <param name="gimbal">The hardware, for a plan that describes none.</param>
    public Flight(Leg leg, IReadOnlyList<INodeUnderTest> nodes, Instant start, PlantSettings settings, ulong seed, GimbalSpec? gimbal = null)
    {
        (Leg, _nodes, Now) = (leg, nodes, start);
        Terminals =
        [
            .. from node in nodes
               let planned = leg.Schedule.Index.FindNode(node.Node) ?? throw new InvalidDataException($"node {node.Node} is not in the plan")
               from index in Enumerable.Range(0, planned.Terminals)
               let mount = planned is { Gimbal: null, Trajectory: null } && gimbal is not null ? planned.MountOf(index) with { Gimbal = gimbal } : planned.MountOf(index)
               select new SimulatedTerminal(node, index, leg, mount, settings, (seed * 1_000_003) + ((ulong)node.Node * 16) + (ulong)index, start),
        ];
    }

    public Leg Leg { get; }

    public IReadOnlyList<SimulatedTerminal> Terminals { get; }

    public Instant Now { get; private set; }

    /// <summary>Seconds since the plan's start.</summary>
    public double PlanS => Now.SecondsSince(Leg.Activation.Epoch);

    public Action<INodeUnderTest, Message>? EventRaised { get; set; }

    public void Step()
    {
        long stepMicroseconds = Now.UnixMicroseconds % CoarseMicroseconds == 0 && Terminals.All(terminal => terminal.IsSteady) ? CoarseMicroseconds : FineMicroseconds;
        Now = new(Now.UnixMicroseconds + stepMicroseconds);
        foreach (var terminal in Terminals) terminal.Node.Send(terminal.Id.Index, terminal.Step(Now, IsLit(terminal)));
        foreach (var terminal in Terminals) terminal.Command = terminal.Node.Receive(terminal.Id.Index);
        foreach (var node in _nodes)
        {
            while (node.NextEvent() is var (_, raised)) Hear(node, raised);
        }
    }

    public void RunUntil(double planS)
    {
        while (PlanS < planS) Step();
    }

    private bool IsLit(SimulatedTerminal terminal) =>
        terminal.Record is { } record && (record.Partner.Node, record.Partner.Index) == terminal.Command.Partner && PlanS >= record.SearchStartS;

    private void Hear(INodeUnderTest node, Message raised)
    {
        if (raised.Type == Events.ContactOpened || raised.Type == Events.ContactClosed)
            Terminals.First(terminal => terminal.Id == new Scheduler.Plans.TerminalId(node.Node, (int)raised.Whole("terminal"))).OpenPartner = raised.Type == Events.ContactOpened ? (long)raised.Whole("partner") : 0;
        EventRaised?.Invoke(node, raised);
    }
}
