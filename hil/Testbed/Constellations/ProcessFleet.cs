using System.Net;
using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Daemon.Repair;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Some nodes of a plan as real daemons on loopback, with the testbed as their benches and their radio.
/// </summary>
public sealed class ProcessFleet(Programs programs, string folder) : IDisposable
{
    private const int RealTimeStepMs = 20;

    // Every daemon has this as the address of all its peers.
    private readonly Socket _antenna = LoopbackUdp.CreateSocket();
    private readonly LinkKey _key = LinkKey.Generate();
    private readonly Dictionary<long, DaemonProcess> _daemons = [];
    private readonly byte[] _packet = new byte[LoopbackUdp.MaxDatagramBytes];
    private Flight? _flight;
    private RadioNet? _radio;

    public bool InRealTime { get; init; }

    /// <summary>By terminal, the address of a real bench that takes the simulated one's place.</summary>
    public IReadOnlyDictionary<TerminalId, string> Hardware { get; init; } = new Dictionary<TerminalId, string>();

    public Flight Flight => _flight ?? throw new InvalidOperationException("The fleet has not been launched.");

    public IReadOnlyCollection<DaemonProcess> Daemons => _daemons.Values;

    public List<(double PlanS, long Node, Message Event)> RepairEvents { get; } = [];

    /// <summary>Starts a daemon for each node, and uplinks the schedule to all.</summary>
    public void Launch(
        Schedule schedule,
        IReadOnlyList<Node> nodes,
        Instant start,
        IReadOnlyList<Fault> faults,
        ulong seed
    )
    {
        _antenna.Bind(LoopbackUdp.AnyPort);
        string fullFolder = Directory.CreateDirectory(folder).FullName;
        string keyPath = Path.Combine(fullFolder, "fleet.key");
        File.WriteAllText(keyPath, _key.ToText());
        string planPath = Path.Combine(folder, "fleet.plan");
        File.WriteAllBytes(planPath, ConstellationFlight.Packed(schedule));

        string peerTables = PeerTables(nodes, keyPath);
        foreach (var node in nodes)
            StartDaemon(node, peerTables);

        var leg = Flight.LegFrom(schedule.Plan.Epoch!.Value, schedule);
        _flight = new(leg, [.. _daemons.Values], start, settings: new(), seed, hardware: [.. Hardware.Keys])
        {
            Faults = faults,
            StepsNodesApart = !InRealTime,
        };
        _radio = new(_flight, RadioNet.PeerLossShare, seed);
        RepairLog.Record(_flight, RepairEvents);

        // A daemon that is not in lockstep would give up on a bench that stood still through every uplink.
        var uplinks = Task.Run(() => UplinkToAll(planPath));
        while (InRealTime && !uplinks.IsCompleted)
            Step();
        uplinks.GetAwaiter().GetResult();
    }

    public void Step()
    {
        double beforeS = Flight.PlanS;
        StepFlight();
        CarryPeerPackets();
        foreach (var fault in Flight.Faults)
        {
            bool isDue = fault.AnnouncedS > beforeS && fault.AnnouncedS <= Flight.PlanS;
            if (isDue)
                Announce(fault);
        }
    }

    public void Dispose()
    {
        foreach (var daemon in _daemons.Values)
            daemon.Dispose();
        _antenna.Dispose();
    }

    private string PeerTables(IReadOnlyList<Node> nodes, string keyPath)
    {
        var address = _antenna.LocalEndPoint;
        var peers = nodes.Select(node => $"[[peers.nodes]]\nid = {node.Id}\naddress = \"{address}\"\n");
        return $"[peers]\nkey_file = \"{keyPath}\"\n{string.Concat(peers)}";
    }

    private void StartDaemon(Node node, string peerTables)
    {
        var ownHardware = Hardware.Where(entry => entry.Key.Node == node.Id);
        var setup = new DaemonSetup(node.Id, node.Terminals)
        {
            InLockstep = !InRealTime,
            MoreTables = peerTables,
            RealBenches = ownHardware.ToDictionary(entry => entry.Key.Index, entry => entry.Value),
        };
        var daemon = new DaemonProcess(programs, folder, setup);
        _daemons[node.Id] = daemon;
        daemon.Start();
    }

    private void UplinkToAll(string planPath)
    {
        foreach (var daemon in _daemons.Values)
            programs.RunFsw(["uplink", planPath, .. daemon.LinkArguments]);
    }

    private void StepFlight()
    {
        if (!InRealTime)
        {
            Flight.Step();
            return;
        }

        Thread.Sleep(RealTimeStepMs);
        var now = Instant.Later(Flight.Now, RealTimeBench.WallClock);
        Flight.StepTo(now);
    }

    private void CarryPeerPackets()
    {
        while (_antenna.Available > 0)
        {
            int length = _antenna.Receive(_packet);
            byte[] packet = _packet[..length];
            var message = PeerMessage.Decode(packet, _key);
            _radio!.Send(message.From, message.To, () => Deliver(packet, message.To));
        }

        _radio!.DeliverDue();
    }

    private void Deliver(byte[] packet, long node) =>
        _antenna.SendTo(packet, IPEndPoint.Parse(_daemons[node].CommandAddress));

    // The ground tells its last station, which tells the rest.
    private void Announce(Fault fault)
    {
        var command = ConstellationFlight.Announcement(fault, Flight);
        var arguments = command.Values.Select(pair => pair.Field.Show(pair.Value));
        var station = _daemons.Values.Last();
        programs.RunFsw(["send", command.Type.Name, .. arguments, .. station.LinkArguments]);
    }
}
