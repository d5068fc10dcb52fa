using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
using Fsw.Daemon.Learning;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Repair;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon;

/// <summary>
/// All of one node's flight logic. It takes time and packets in, and reads no clock and opens no socket, so the
/// testbed runs it as it is. One thread at a time may call it. Its terminals and its job may each have another.
/// </summary>
/// <remarks>It only wires the parts, keeps the time and orders a tick. Each part is given just what it uses.</remarks>
public sealed class FlightNode
{
    private readonly Action<Instant, Message> _log;
    private readonly RecentEvents _events = new();
    private readonly TelemetryOutput _output;
    private readonly CommandPort _port;
    private readonly FrameLink? _frames;
    private readonly StateStore _store;
    private readonly MountLearner _learner;
    private readonly ScheduleExecutive _executive;
    private readonly RepairService _repairs;
    private readonly UplinkScreen _screen;
    private readonly PeriodicReports _periodic;
    private readonly CommandDispatcher _dispatcher;

    /// <param name="log">Gets every event.</param>
    /// <param name="telemetryPath">Gets every event too, as a packet, and the periodic reports.</param>
    public FlightNode(
        NodeSettings settings,
        IDisk disk,
        LinkKey key,
        Instant now,
        Action<Instant, Message> log,
        IReturnPath? telemetryPath = null
    )
    {
        Settings = settings;
        _log = log;
        var frameOutput = settings.FrameLink is { } link ? new FrameOutput(link) : null;
        IReturnPath?[] telemetryPaths = [telemetryPath, frameOutput?.TelemetryPath];
        _output = new TelemetryOutput([.. telemetryPaths.OfType<IReturnPath>()]) { Now = now };
        _port = new CommandPort(disk, key, settings, _output, Raise);
        var commandDisk = new RecordFirstDisk(disk, _port.History);
        if (frameOutput is not null)
        {
            _frames = new FrameLink(frameOutput, commandDisk, Raise);
            StatusSources.Add(_frames.Status);
        }

        _store = new StateStore(commandDisk, settings, Raise);
        PlanManager = new PlanManager(_store, settings, Raise);
        var lockFile = new LockFile(disk, settings.RunApart, Raise);
        _learner = new MountLearner(lockFile, settings.Terminals.Count, settings.LearnsMounting, Raise);
        _executive = new ScheduleExecutive(_store, _learner, settings, Raise);
        _repairs = new RepairService(_store, _executive, settings, SendToPeer, () => HeldMbit?.Invoke(), Raise)
        {
            Due = () => Due?.Invoke() ?? [],
        };
        _screen = new UplinkScreen(_port.Gate, _port.History, Terminals);
        var housekeeping = new Housekeeping(_store, _port, PlanManager, _executive, _repairs, _events, StatusSources);
        _periodic = new PeriodicReports(housekeeping, _output, settings.HousekeepingPeriodS);
        _dispatcher = WireCommands(housekeeping);

        PlanManager.FollowClock(now);
        FollowState();
        uint planInForce = Itinerary.InForce(now)?.Activation.PlanId ?? 0;
        Raise(Events.Started.With(settings.Node, planInForce));
    }

    public NodeSettings Settings { get; }

    public IReadOnlyList<TerminalUnit> Terminals => _executive.Terminals;

    public ContactTable Contacts => _executive.Contacts;

    /// <summary>The active schedules.</summary>
    public Itinerary Itinerary => _executive.Itinerary;

    public FlightState State => _store.State;

    /// <summary>The scheduling that is waiting to be run. A repair goes before a new plan.</summary>
    public ISlicedJob? Job => _repairs.UnfinishedJob ?? PlanManager.Job;

    public bool IsRepairing => _repairs.UnfinishedJob is not null;

    public Instant Now => _output.Now;

    /// <summary>Each adds its reports to the status.</summary>
    public List<Func<IEnumerable<Message>>> StatusSources { get; } = [];

    /// <summary>By peer, the way to it over the radio.</summary>
    public Dictionary<long, IReturnPath> PeerPaths { get; } = [];

    /// <summary>Tells what the bundle store holds, or null while there is none.</summary>
    public Func<double?>? HeldMbit { get; set; }

    /// <summary>Tells what waits in the bundle store with a deadline, in the order in which it is due.</summary>
    internal Func<IReadOnlyList<DueVolume>>? Due { get; set; }

    internal PlanManager PlanManager { get; }

    /// <param name="monotonicS">From a clock that never steps.</param>
    public void Receive(ReadOnlySpan<byte> packet, IReturnPath path, double monotonicS)
    {
        if (Screen(packet, path) is { } datagram)
            Receive(datagram, monotonicS);
    }

    public void Tick(Instant now, double monotonicS)
    {
        _output.Now = now;
        _port.Tick(monotonicS);
        _dispatcher.Tick();
        FollowStore(monotonicS);
        _executive.FollowTerminals(now);
        _repairs.Tick(now);
        _executive.FollowTime(now);
        _learner.Tick(now);
        _periodic.Tick(now, monotonicS);
        _frames?.Tick(monotonicS);
    }

    /// <summary>Takes the host's word that its clock has stepped. Call it before the tick at the new time.</summary>
    public void FollowClockStep(double stepS)
    {
        Raise(Events.ClockStepped.With(stepS));
        PlanManager.FollowStep(stepS);
    }

    /// <summary>Turns the lasers off and starts to stow the terminals. A restart forgets it.</summary>
    public void Stop()
    {
        _executive.Stop(Now);
        _frames?.Flush();
        _learner.Stop();
    }

    public void Raise(Message raised)
    {
        _log(Now, raised);
        _events.Add(Now, raised);
        _output.Broadcast(raised);
    }

    /// <summary>
    /// The part of receiving that any thread may do at any time. It gives null for what the node need not see, and all
    /// else must go on to <see cref="Receive(Datagram, double)"/>, in order.
    /// </summary>
    internal Datagram? Screen(ReadOnlySpan<byte> packet, IReturnPath path)
    {
        if (PeerMessage.IsPeerPacket(packet))
            return new PeerDatagram(packet.ToArray());
        if (_frames is { IsOnlyLink: true })
            return null;
        var packets = _screen.Screen(packet, _port.Gate.SignedLink);
        return packets.Length > 0 ? new GroundDatagram(packets, path) : null;
    }

    /// <inheritdoc cref="Screen(ReadOnlySpan{byte}, IReturnPath)"/>
    internal Datagram? ScreenFrame(ReadOnlySpan<byte> frame, IReturnPath sender) =>
        _frames?.Screen(frame, sender, _screen);

    internal void Receive(Datagram datagram, double monotonicS)
    {
        if (datagram is PeerDatagram peer)
            _repairs.Receive(peer.Packet, Now);
        if (datagram is not GroundDatagram(var packets, var path))
            return;

        foreach (var (packet, held) in packets)
        {
            var request = _port.Receive(packet, path, Now, monotonicS);
            if (request is not null)
                Run(request);
            foreach (var terminal in held)
                terminal.LetGo();
        }

        _frames?.Flush();
    }

    private void Run(Request request)
    {
        // The ground should hear of the acceptance before the command waits for a disk that may be slow.
        if (!Commands.OnlyAsks(request.Command.Type))
            _frames?.Flush();
        _dispatcher.Run(request);

        // Even a command that is refused may have found a lost state again, with its inhibits.
        FollowStore(request.MonotonicS);
    }

    private CommandDispatcher WireCommands(Housekeeping housekeeping)
    {
        return new CommandDispatcher(
            new PlanCommands(PlanManager, _port.Uplink),
            new ModeCommands(_store, Terminals.Count, Raise),
            new RepairCommands(_store, _repairs, Raise),
            new StatusCommands(housekeeping, _store, _executive, _events, _port.Downlink),
            _periodic,
            new KeyCommands(_frames?.Keys),
            new LearningCommands(_learner, Terminals),
            _output,
            FollowState
        );
    }

    /// <summary>Flies the stored state as it now is, at the start and after a command has changed it.</summary>
    private void FollowState()
    {
        _executive.FollowState(Now);
        _repairs.Tick(Now);
    }

    /// <summary>Flies what has changed with no command: a file that is back, or a plan that the clock moved.</summary>
    private void FollowStore(double monotonicS)
    {
        bool hasRecovered = _store.Tick(monotonicS);
        bool hasMoved = PlanManager.FollowClock(Now);
        if (hasRecovered)
            _repairs.ForgetBooks();
        if (hasRecovered || hasMoved)
            FollowState();
    }

    private void SendToPeer(long peer, byte[] packet) => PeerPaths.GetValueOrDefault(peer)?.Send(packet);
}
