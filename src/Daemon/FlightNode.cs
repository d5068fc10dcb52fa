using Fsw.Astro;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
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
    private readonly TelemetryOutput _output;
    private readonly CommandPort _port;
    private readonly StateStore _store;
    private readonly ScheduleExecutive _executive;
    private readonly RepairService _repairs;
    private readonly CommandDispatcher _dispatcher;

    /// <param name="log">Gets every event.</param>
    /// <param name="telemetryPath">Gets every event too, as a packet.</param>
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
        _output = new TelemetryOutput(telemetryPath) { Now = now };
        _port = new CommandPort(disk, key, settings.MaxUplinkBytes, _output, Raise);
        _store = new StateStore(disk, settings, Raise);
        PlanManager = new PlanManager(_store, settings, Raise);
        _executive = new ScheduleExecutive(_store, settings, Raise);
        _repairs = new RepairService(_store, _executive, settings, SendToPeer, () => HeldMbit?.Invoke(), Raise);
        _dispatcher = WireCommands();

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

    internal PlanManager PlanManager { get; }

    /// <param name="monotonicS">From a clock that never steps.</param>
    public void Receive(ReadOnlySpan<byte> packet, IReturnPath path, double monotonicS)
    {
        if (PeerMessage.IsPeerPacket(packet))
        {
            _repairs.Receive(packet, Now);
            return;
        }

        var request = _port.Receive(packet, path, Now, monotonicS);
        if (request is not null)
            _dispatcher.Run(request);
    }

    public void Tick(Instant now, double monotonicS)
    {
        _output.Now = now;
        _port.Tick(monotonicS);
        _dispatcher.Tick();
        _executive.FollowTerminals(now);
        _repairs.Tick(now);
        _executive.FollowTime(now);
    }

    /// <summary>Turns the lasers off and starts to stow the terminals. A restart forgets it.</summary>
    public void Stop() => _executive.Stop(Now);

    public void Raise(Message raised)
    {
        _log(Now, raised);
        _output.Broadcast(raised);
    }

    private CommandDispatcher WireCommands()
    {
        var housekeeping = new Housekeeping(_store, _port, PlanManager, _executive, _repairs, StatusSources);
        return new CommandDispatcher(
            new PlanCommands(PlanManager, _port.Uplink),
            new ModeCommands(_store, Terminals.Count, Raise),
            new RepairCommands(_store, _repairs, Raise),
            new StatusCommands(housekeeping, _executive, _port.Downlink),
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

    private void SendToPeer(long peer, byte[] packet) => PeerPaths.GetValueOrDefault(peer)?.Send(packet);
}
