using System.Security.Cryptography;
using Fsw.Astro;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
using Fsw.Support;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;

namespace Fsw.Daemon.Tests.Frames;

/// <summary>An address that keeps the datagrams which are sent to it.</summary>
internal sealed class Mailbox : IReturnPath
{
    public Queue<byte[]> Datagrams { get; } = [];

    public void Send(byte[] packet) => Datagrams.Enqueue(packet);

    public List<byte[]> TakeAll()
    {
        List<byte[]> all = [.. Datagrams];
        Datagrams.Clear();
        return all;
    }
}

/// <summary>Relay 5 with a frame link, whose one configured key is <see cref="First"/>.</summary>
internal sealed class FrameBoard
{
    private const double StepS = 0.02;

    private readonly LinkKey _signedKey = LinkKey.Generate();

    public FrameBoard(ulong seed = 1, Func<FrameLinkSettings, FrameLinkSettings>? configure = null)
    {
        Disk = new SimulatedDisk(seed);
        var link = new FrameLinkSettings(StockSystem.Settings, [First], First.Spi) { Telemetry = Telemetry };
        Link = configure?.Invoke(link) ?? link;
        Flight = Boot(Disk);
    }

    public SecurityAssociation First { get; } = NewKey(1);

    public FrameLinkSettings Link { get; }

    public SimulatedDisk Disk { get; }

    public FlightNode Flight { get; private set; }

    public Mailbox Telemetry { get; } = new();

    public List<Message> Raised { get; } = [];

    /// <summary>All that stations have sent.</summary>
    public List<byte[]> Uplinked { get; } = [];

    public Instant Now { get; private set; } = SamplePlans.Epoch.PlusSeconds(-3600);

    /// <summary>Says of each datagram, up or down, whether it is lost.</summary>
    public Func<bool> Loses { get; set; } = () => false;

    public static SecurityAssociation NewKey(int spi, SecurityService service = SecurityService.Gcm) =>
        new(spi, service, RandomNumberGenerator.GetBytes(SecurityAssociation.KeyBytes));

    public GroundStation Station(SecurityAssociation key) =>
        new(new Radio(this, carriesFrames: true), new StationFrames(Link.Frames, key), new StationSettings());

    public GroundStation SignedStation() =>
        new(new Radio(this, carriesFrames: false), _signedKey, new StationSettings());

    public bool Answers(SecurityAssociation key) => Record.Exception(() => Ping(key)) is null;

    public void Load(SecurityAssociation key, SecurityAssociation under) =>
        Station(under).Run(LinkMessages.LoadKey.With(key.Spi, key.Service, under.Wrap(key)));

    public void Retire(int spi, SecurityAssociation under) => Station(under).Run(LinkMessages.RetireKey.With(spi));

    /// <param name="disk">Stands between the node and <see cref="Disk"/>.</param>
    public void Restart(IDisk? disk = null)
    {
        Disk.CutPower();
        Raised.Clear();
        Now = Now.PlusSeconds(1);
        Flight = Boot(disk ?? Disk);
    }

    public void Receive(byte[] frame, IReturnPath sender)
    {
        if (Flight.ScreenFrame(frame, sender) is { } datagram)
            Flight.Receive(datagram, Now.SinceJ2000S);
    }

    public void Tick(double stepS = StepS)
    {
        Now = Now.PlusSeconds(stepS);
        Flight.Job?.RunSlice(50_000);
        Flight.Tick(Now, Now.SinceJ2000S);
    }

    private void Ping(SecurityAssociation key) => Assert.Single(Station(key).Run(Commands.Ping.With()));

    private FlightNode Boot(IDisk disk)
    {
        var settings = SimulatedNode.Settings(5, 2) with { FrameLink = Link, HousekeepingPeriodS = 5 };
        return new FlightNode(settings, disk, _signedKey, Now, (_, raised) => Raised.Add(raised));
    }

    private sealed class Radio(FrameBoard board, bool carriesFrames) : IRadio
    {
        private readonly Mailbox _mailbox = new();

        public string Name => "the node";

        public Instant Now => board.Now;

        public void Send(byte[] packet)
        {
            board.Uplinked.Add(packet);
            board.Tick(stepS: 0.001);
            if (board.Loses())
                return;
            if (carriesFrames)
                board.Receive(packet, _mailbox);
            else
                board.Flight.Receive(packet, _mailbox, Now.SinceJ2000S);
        }

        public byte[]? Receive(double waitS)
        {
            if (_mailbox.Datagrams.Count == 0)
                board.Tick();
            return _mailbox.Datagrams.TryDequeue(out byte[]? datagram) && !board.Loses() ? datagram : null;
        }
    }
}
