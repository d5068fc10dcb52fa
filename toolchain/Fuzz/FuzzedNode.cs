using Fsw.Astro;
using Fsw.Daemon;
using Fsw.Daemon.Commanding;
using Fsw.Storage;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Fuzz;

/// <summary>The flight code, booted for one input from a disk that has <see cref="SmallFleet"/>'s plan.</summary>
internal sealed class FuzzedNode : IReturnPath
{
    private const int SearchStepsPerTick = 200;

    private readonly Image _image;
    private readonly NodeSettings _settings;
    private readonly SimulatedDisk _disk = new() { IsPerfect = true };
    private FlightNode _flight;
    private ulong _counter = (ulong)SmallFleet.Epoch.UnixMicroseconds;

    public FuzzedNode(Image image, FrameLinkSettings? frames = null)
    {
        _image = image;
        _settings = image.Settings with { FrameLink = frames };
        foreach (var (name, content) in image.Files)
            _disk.Replace(name, content);
        _flight = Boot(SmallFleet.Epoch);
    }

    public Instant Now => _flight.Now;

    /// <summary>Every packet that it has sent, to the ground or to a peer.</summary>
    public List<byte[]> Sent { get; } = [];

    public void Receive(byte[] packet) => _flight.Receive(packet, this, Now.SinceJ2000S);

    public void ReceiveFrame(byte[] frame, IReturnPath sender)
    {
        if (_flight.ScreenFrame(frame, sender) is { } datagram)
            _flight.Receive(datagram, Now.SinceJ2000S);
    }

    /// <summary>The ground counts in microseconds, so this starts above all that went into the image.</summary>
    public ulong NextCounter()
    {
        _counter++;
        return _counter;
    }

    /// <summary>As a station gets it that knows nothing of what the node has been sent. It must always come.</summary>
    public IReadOnlyList<Message> Status()
    {
        var radio = new ScriptedRadio(Now, Exchange);
        var station = new GroundStation(radio, _image.Key, new() { SourceId = ushort.MaxValue });
        return station.Run(Commands.ReportStatus.With(1, Commands.EveryStructure));
    }

    public void Wait(int ticks, double periodS)
    {
        for (int tick = 0; tick < ticks; tick++)
        {
            var now = Now.PlusSeconds(periodS);
            _flight.Job?.RunSlice(SearchStepsPerTick);
            _flight.Tick(now, now.SinceJ2000S);
        }
    }

    public void Restart() => _flight = Boot(Now);

    /// <summary>The ground must be able to read whatever the node tells it.</summary>
    void IReturnPath.Send(byte[] packet)
    {
        if (SpacePacket.Decode(packet).Apid == Apids.Pus)
            Finding.Unless(Finding.Takes(() => GroundStation.Decode(packet)), "the node's report cannot be read");
        Sent.Add(packet);
    }

    /// <summary>Nothing damages the disk, so a file that cannot be read should not have been written.</summary>
    public static void CheckEvent(Message raised)
    {
        if (raised.Type == Events.FileCorrupt)
            Finding.Unless(holds: false, raised.ToString());
    }

    private List<byte[]> Exchange(byte[] packet)
    {
        int sentBefore = Sent.Count;
        Receive(packet);
        Wait(ticks: 1, periodS: 1);
        return Sent[sentBefore..];
    }

    private FlightNode Boot(Instant now)
    {
        var flight = new FlightNode(
            _settings,
            _disk,
            _image.Key,
            now,
            (_, raised) => CheckEvent(raised),
            telemetryPath: this
        );
        foreach (long peer in SmallFleet.NodeIds)
            flight.PeerPaths[peer] = this;
        return flight;
    }

    /// <summary>What a node has stored once the plan is activated. It is made once, since that takes long.</summary>
    internal sealed class Image
    {
        private const int UplinkLeadS = 60;

        public Image(long node)
        {
            Settings = SimulatedNode.Settings(node, SmallFleet.MaxTerminals) with
            {
                Peers = new(SmallFleet.NodeIds, SmallFleet.PeerKey),
                MemoryBudgetBytes = SmallFleet.MemoryBudgetBytes,
            };
            var simulated = new SimulatedNode(Settings, SmallFleet.Epoch.PlusSeconds(-UplinkLeadS));
            new SimulatedRadio(simulated).Uplink(SmallFleet.Packed);
            Key = simulated.Key;
            Files = simulated
                .Disk.List()
                .ToDictionary(name => name, name => simulated.Disk.ReadAll(name, int.MaxValue)!);
        }

        public NodeSettings Settings { get; }

        public LinkKey Key { get; }

        public Dictionary<string, byte[]> Files { get; }
    }
}
