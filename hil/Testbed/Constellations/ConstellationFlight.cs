using Fsw.Daemon.Commanding;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Testbed.Constellations;

/// <summary>Who answers a fault.</summary>
public enum Response
{
    /// <summary>The nodes, by repair and agreement.</summary>
    Repair,

    Nobody,

    /// <summary>A planner that learns of each fault and its end as it starts, and reaches every node at once. It keeps the plan's constraints.</summary>
    Oracle,
}

public sealed record FlightOutcome(
    Flight Flight,
    double FlownTbit,
    int BundlesLost,
    IReadOnlyList<double> LatenciesS,
    IReadOnlyList<(double PlanS, long Node, Message Event)> RepairEvents
);

/// <summary>Every node of a plan, running the flight code on one virtual clock. One seed replays it exactly.</summary>
public sealed class ConstellationFlight
{
    public const int LeadS = 1200;

    // For the last light to arrive, and the last bundles to be stored.
    private const int TailS = 30;
    private const long OracleBudgetSteps = 300_000;

    private readonly Response _response;
    private readonly SimulatedNode[] _nodes;
    private readonly SimulatedRadio[] _commandLinks;
    private readonly Flight _flight;
    private readonly RadioNet _radio;
    private readonly ulong _seed;
    private Schedule _oracle;

    private ConstellationFlight(Schedule schedule, IReadOnlyList<Fault> faults, Response response, ulong seed)
    {
        var (plan, epoch) = (schedule.Plan, schedule.Plan.Epoch!.Value);
        var peers =
            response == Response.Repair
                ? new Daemon.PeerSettings([.. plan.Nodes.Select(node => node.Id)], LinkKey.Generate())
                : null;
        _nodes =
        [
            .. plan.Nodes.Select(node => new SimulatedNode(
                SimulatedNode.Settings(node.Id, node.Terminals) with
                {
                    Peers = peers,
                },
                epoch.PlusSeconds(-LeadS - 60),
                seed
            )),
        ];
        (_response, _seed, _oracle, _commandLinks) = (
            response,
            seed,
            schedule,
            [.. _nodes.Select(node => new SimulatedRadio(node))]
        );
        _flight = new(new(new(0, epoch, epoch), schedule), _nodes, epoch.PlusSeconds(-LeadS), new(), seed)
        {
            Faults = faults,
            StepsNodesApart = true,
        };
        _radio = new(_flight, RadioNet.PeerLossShare, seed);
        foreach (var (from, to) in _nodes.SelectMany(from => _nodes.Select(to => (from, to))))
            from.Flight.PeerPaths[to.Node] = new RadioPath(_radio, from, to);
        UplinkToAll(schedule);
    }

    /// <summary>The ground's schedule is flown as it is, since every node would compute the same one.</summary>
    public static byte[] Packed(Schedule schedule) =>
        PackedPlan.Pack(
            schedule.Plan with
            {
                StartingSchedule = [.. schedule.PlainLinks()],
                BudgetSteps = 0,
                ExpectedDigest = schedule.Digest(),
            }
        );

    public static Message Announcement(Fault fault, Flight flight) =>
        Commands.AnnounceOutage.With(
            fault.Outage.Node,
            fault.Outage.Terminal ?? byte.MaxValue,
            flight.Leg.At(fault.Outage.StartS),
            flight.Leg.At(fault.Outage.EndS)
        );

    public static FlightOutcome Fly(
        Schedule schedule,
        IReadOnlyList<Fault> faults,
        Response response,
        ulong seed,
        Action<double>? progress = null
    ) => new ConstellationFlight(schedule, faults, response, seed).Run(progress);

    private FlightOutcome Run(Action<double>? progress)
    {
        List<(double, long, Message)> events = [];
        _flight.EventRaised = (node, raised) =>
        {
            if (RepairMessages.IsRepairEvent(raised.Type))
                events.Add((_flight.PlanS, node.Node, raised));
        };
        using var traffic = new BundleTraffic(_flight, _nodes, _seed);
        var plan = _flight.Leg.Schedule.Plan;
        int endS = plan.HorizonS + plan.Windows.Max(window => window.RangeS) + TailS;
        for (int timeS = -LeadS + 1; timeS <= endS; timeS++)
        {
            _flight.RunUntil(timeS);
            _radio.DeliverDue();
            traffic.Tick();
            for (int at = 0; at < _flight.Faults.Count; at++)
                Answer(_flight.Faults[at], timeS);
            if (timeS % 600 == 0)
                progress?.Invoke((double)timeS / endS);
        }

        return new(_flight, traffic.FlownTbit, traffic.DrainAndCountLost(), traffic.LatenciesS, events);
    }

    private void Answer(Fault fault, int timeS)
    {
        // The ground tells its last station, which tells the rest.
        if (_response == Response.Repair && fault.AnnouncedS == timeS)
            _commandLinks[^1].Station.Run(Announcement(fault, _flight));
        if (_response != Response.Oracle || fault.Outage.StartS != timeS)
            return;
        var kept = _oracle.Cut(_oracle.Within([fault.Outage]));
        _oracle = PackedFile.Solve(
            _oracle.Plan with
            {
                Outages = [.. _oracle.Plan.Outages, fault.Outage],
                StartingSchedule = [.. kept.PlainLinks()],
                FrozenUntilS = timeS,
                BudgetSteps = OracleBudgetSteps,
            }
        );
        UplinkToAll(_oracle);
    }

    private void UplinkToAll(Schedule schedule)
    {
        byte[] packed = Packed(schedule);
        foreach (var link in _commandLinks)
            link.Uplink(packed);
    }

    private sealed record RadioPath(RadioNet Radio, SimulatedNode From, SimulatedNode To) : IReturnPath
    {
        public void Send(byte[] packet) =>
            Radio.Send(From.Node, To.Node, () => To.Flight.Receive(packet, this, To.Flight.Now.SinceJ2000S));
    }
}
