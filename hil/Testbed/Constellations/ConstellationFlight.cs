using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Daemon;
using Fsw.Daemon.Commanding;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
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

    /// <summary>A planner that learns of each fault and its end as it starts, and reaches every node at once.</summary>
    Oracle,
}

/// <summary>Every node of a plan, running the flight code on one virtual clock. One seed replays it exactly.</summary>
public sealed class ConstellationFlight
{
    /// <summary>How long before the plan's start the flight begins, unless a beacon must leave earlier.</summary>
    public const int LeadS = 1200;

    // The nodes start this much earlier still, and are sent their plan.
    private const int BootLeadS = 60;

    // For the last light to arrive, and the last bundles to be stored.
    private const int TailS = 30;

    private const int ProgressPeriodS = 600;

    // What an announcement gives for its terminal when all of a node's are out.
    private const int WholeNode = byte.MaxValue;

    private readonly Response _response;
    private readonly SimulatedNode[] _nodes;
    private readonly SimulatedRadio[] _commandLinks;
    private readonly Flight _flight;
    private readonly RadioNet _radio;
    private readonly FlightConditions _conditions;
    private readonly int _leadS;
    private readonly Oracle? _oracle;

    private ConstellationFlight(Schedule schedule, FlightConditions conditions, Response response)
    {
        _response = response;
        _conditions = conditions;
        _oracle = response == Response.Oracle ? new(schedule, conditions) : null;
        _leadS = Flight.LeadS(schedule, LeadS);

        var epoch = schedule.Plan.Epoch!.Value;
        _nodes = BootNodes(schedule.Plan, epoch.PlusSeconds(-_leadS - BootLeadS));
        _commandLinks = [.. _nodes.Select(node => new SimulatedRadio(node))];
        _flight = new(
            Flight.LegFrom(epoch, schedule),
            _nodes,
            epoch.PlusSeconds(-_leadS),
            settings: new(),
            conditions.Seed,
            GimbalFor(schedule.Plan)
        )
        {
            Faults = conditions.Faults,
            Weather = conditions.Weather,
            StepsNodesApart = true,
        };
        _radio = new(_flight, RadioNet.PeerLossShare, conditions.Seed);
        ConnectPeers();
        UplinkToAll(schedule);
        foreach (var link in _commandLinks)
        {
            foreach (var command in conditions.Commands)
                link.Station.Run(command);
        }
    }

    /// <summary>The ground's schedule is flown as it is, since every node would compute the same one.</summary>
    public static byte[] Packed(Schedule schedule)
    {
        var plan = schedule.Plan with
        {
            StartingSchedule = [.. schedule.PlainLinks()],
            BudgetSteps = 0,
            ExpectedDigest = schedule.Digest(),
        };
        return PackedPlan.Pack(plan);
    }

    /// <summary>The command by which the ground tells a node of a fault.</summary>
    public static Message Announcement(Fault fault, Flight flight)
    {
        var (node, terminal, startS, endS) = fault.Outage;
        return Commands.AnnounceOutage.With(node, terminal ?? WholeNode, flight.Leg.At(startS), flight.Leg.At(endS));
    }

    public static FlightOutcome Fly(
        Schedule schedule,
        IReadOnlyList<Fault> faults,
        Response response,
        ulong seed,
        Action<double>? progress = null
    ) => Fly(schedule, new FlightConditions(faults, seed), response, progress);

    internal static FlightOutcome Fly(
        Schedule schedule,
        FlightConditions conditions,
        Response response,
        Action<double>? progress = null
    ) => new ConstellationFlight(schedule, conditions, response).Run(progress);

    /// <summary>For nodes whose plan describes none: fast enough for the quickest of them.</summary>
    private static GimbalSpec GimbalFor(Plan plan) => Flight.GimbalFor(plan.Nodes.MaxBy(node => node.SlewDegPerS)!);

    private SimulatedNode[] BootNodes(Plan plan, Instant now)
    {
        // A node without peers makes no repairs.
        PeerSettings? peers = null;
        if (_response == Response.Repair)
            peers = new([.. plan.Nodes.Select(node => node.Id)], LinkKey.Generate());

        var terminal = new TerminalSettings { AxisRateDegPerS = GimbalFor(plan).Azimuth.RateDegPerS };
        var settings = plan.Nodes.Select(node => new NodeSettings(
            node.Id,
            [.. Enumerable.Repeat(terminal, node.Terminals)]
        ));
        return [.. settings.Select(each => new SimulatedNode(each with { Peers = peers }, now, _conditions.Seed))];
    }

    private void ConnectPeers()
    {
        foreach (var from in _nodes)
        {
            foreach (var to in _nodes)
                from.Flight.PeerPaths[to.Node] = new RadioPath(_radio, from, to);
        }
    }

    private FlightOutcome Run(Action<double>? progress)
    {
        List<(double, long, Message)> repairEvents = [];
        RepairLog.Record(_flight, repairEvents);
        using var traffic = new BundleTraffic(_flight, _nodes, _conditions);
        var plan = _flight.Leg.Schedule.Plan;
        int endS = plan.HorizonS + plan.Windows.Max(window => window.RangeS) + TailS;
        for (int timeS = -_leadS + 1; timeS <= endS; timeS++)
        {
            _flight.RunUntil(timeS);
            _radio.DeliverDue();
            traffic.Tick();
            AnswerFaults(timeS);
            if (timeS % ProgressPeriodS == 0)
                progress?.Invoke((double)timeS / endS);
        }

        int bundlesLost = traffic.DrainAndCountLost();
        return new(_flight, traffic.FlownTbit, bundlesLost, traffic.LatenciesS, repairEvents)
        {
            UplinkedTbit = traffic.UplinkedTbit,
            ValueTbit = traffic.Account.ValueTbit,
            BurstsOnTime = traffic.Account.BurstsOnTime,
        };
    }

    private void AnswerFaults(int timeS)
    {
        for (int at = 0; at < _flight.Faults.Count; at++)
        {
            var fault = _flight.Faults[at];
            if (_response == Response.Repair && fault.AnnouncedS == timeS)
                Announce(fault);
        }

        if (_oracle?.Replan(timeS) is { } replanned)
            UplinkToAll(replanned);
    }

    // The ground tells its last station, which tells the rest.
    private void Announce(Fault fault) => _commandLinks[^1].Station.Run(Announcement(fault, _flight));

    private void UplinkToAll(Schedule schedule)
    {
        byte[] packed = Packed(schedule);
        foreach (var link in _commandLinks)
            link.Uplink(packed);
    }

    private sealed record RadioPath(RadioNet Radio, SimulatedNode From, SimulatedNode To) : IReturnPath
    {
        public void Send(byte[] packet) => Radio.Send(From.Node, To.Node, () => Deliver(packet));

        private void Deliver(byte[] packet) => To.Flight.Receive(packet, this, To.Flight.Now.SinceJ2000S);
    }
}
