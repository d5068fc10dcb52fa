using System.Net;
using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Repair;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Testbed.Constellations;

/// <summary>Some nodes of a plan as real daemons on loopback, with the testbed as their benches and their radio.</summary>
public sealed class ProcessFleet(Programs programs, string folder) : IDisposable
{
    private const int RealTimeStepMs = 20;

    private readonly Socket _antenna = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
    {
        ReceiveBufferSize = 1 << 20,
    };
    private readonly LinkKey _key = LinkKey.Generate();
    private readonly Dictionary<long, DaemonProcess> _daemons = [];
    private readonly byte[] _packet = new byte[ushort.MaxValue];
    private RadioNet? _radio;

    public bool InRealTime { get; init; }

    /// <summary>By terminal, the address of a real bench that takes the simulated one's place.</summary>
    public IReadOnlyDictionary<TerminalId, string> Hardware { get; init; } = new Dictionary<TerminalId, string>();

    public Flight Flight
    {
        get => field ?? throw new InvalidOperationException("The fleet has not been launched.");
        private set;
    }

    public List<(double PlanS, long Node, Message Event)> RepairEvents { get; } = [];

    public void Launch(
        Schedule schedule,
        IReadOnlyList<Node> nodes,
        Instant start,
        IReadOnlyList<Fault> faults,
        ulong seed
    )
    {
        _antenna.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string keyPath = Path.Combine(Directory.CreateDirectory(folder).FullName, "fleet.key"),
            planPath = Path.Combine(folder, "fleet.plan");
        File.WriteAllText(keyPath, _key.ToText());
        File.WriteAllBytes(planPath, ConstellationFlight.Packed(schedule));
        string peers =
            $"[peers]\nkey_file = \"{keyPath}\"\n"
            + string.Concat(
                nodes.Select(node => $"[[peers.nodes]]\nid = {node.Id}\naddress = \"{_antenna.LocalEndPoint}\"\n")
            );
        foreach (var node in nodes)
        {
            var benches = Hardware
                .Where(entry => entry.Key.Node == node.Id)
                .ToDictionary(entry => entry.Key.Index, entry => entry.Value);
            _daemons[node.Id] = new(
                programs,
                folder,
                new(node.Id, node.Terminals)
                {
                    InLockstep = !InRealTime,
                    MoreTables = peers,
                    RealBenches = benches,
                }
            );
            _daemons[node.Id].Start();
        }

        var epoch = schedule.Plan.Epoch!.Value;
        Flight = new(
            new Leg(new(0, epoch, epoch), schedule),
            [.. _daemons.Values],
            start,
            new(),
            seed,
            hardware: [.. Hardware.Keys]
        )
        {
            Faults = faults,
            StepsNodesApart = !InRealTime,
        };
        _radio = new(Flight, RadioNet.PeerLossShare, seed);
        Flight.EventRaised = (node, raised) =>
        {
            if (RepairMessages.IsRepairEvent(raised.Type))
                RepairEvents.Add((Flight.PlanS, node.Node, raised));
        };

        // A daemon that is not in lockstep would give up on a bench that stood still through every uplink.
        var uplinks = Task.Run(() =>
            _daemons.Values.Select(daemon => programs.RunFsw(["uplink", planPath, .. daemon.LinkArguments])).ToList()
        );
        while (InRealTime && !uplinks.IsCompleted)
            Step();
        uplinks.GetAwaiter().GetResult();
    }

    public void Step()
    {
        double beforeS = Flight.PlanS;
        if (InRealTime)
            Thread.Sleep(RealTimeStepMs);
        if (InRealTime)
            Flight.StepTo(Instant.Later(Flight.Now, RealTimeBench.WallClock));
        else
            Flight.Step();
        while (_antenna.Available > 0)
        {
            byte[] packet = _packet[.._antenna.Receive(_packet)];
            var message = PeerMessage.Decode(packet, _key);
            _radio!.Send(message.From, message.To, () =>
                _antenna.SendTo(packet, IPEndPoint.Parse(_daemons[message.To].CommandAddress))
            );
        }

        _radio!.DeliverDue();
        foreach (
            var fault in Flight.Faults.Where(fault => fault.AnnouncedS > beforeS && fault.AnnouncedS <= Flight.PlanS)
        )
        {
            var command = ConstellationFlight.Announcement(fault, Flight);
            programs.RunFsw([
                "send",
                command.Type.Name,
                .. command.Values.Select(pair => pair.Field.Show(pair.Value)),
                .. _daemons.Values.Last().LinkArguments,
            ]);
        }
    }

    public void Dispose()
    {
        foreach (var daemon in _daemons.Values)
            daemon.Dispose();
        _antenna.Dispose();
    }
}
