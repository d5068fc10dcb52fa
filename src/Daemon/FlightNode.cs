using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;
using Fsw.Daemon.Commanding;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Repair;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon;

/// <summary>
/// All of one node's flight logic. It takes time and packets in, and reads no clock and opens no socket, so the
/// testbed runs it as it is. One thread at a time may call it. Its terminals and its job may each have another.
/// </summary>
public sealed class FlightNode
{
    private readonly CommandDesk _desk;
    private readonly Action<Instant, Message> _log;
    private Leg? _mountedLeg;
    private Activation? _toldEnded;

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
        (Settings, _log, Contacts, _desk) = (settings, log, new(settings.Node), new(this));
        Terminals = [.. settings.Terminals.Select((_, index) => new TerminalUnit(index))];
        Downlink = new() { Now = now, FixedPath = telemetryPath };
        Port = new(disk, key, (int)Math.Min(PlanLimits.PackedBytes, settings.MemoryBudgetBytes / 4), Downlink, Raise);
        Store = new(disk, settings, Raise);
        Keeper = new(Store, settings, Raise);
        Repairs = new(this);
        FollowState();
        Repairs.Tick();
        Raise(Events.Started.With(settings.Node, Itinerary.InForce(now)?.Activation.PlanId ?? 0));
    }

    public NodeSettings Settings { get; }

    public IReadOnlyList<TerminalUnit> Terminals { get; }

    public ContactTable Contacts { get; }

    public Itinerary Itinerary { get; private set; } = new([]);

    public FlightState State => Store.State;

    /// <summary>The scheduling that is waiting to be run. A repair goes before a new plan.</summary>
    public ISlicedJob? Job => Repairs.Job is { IsDone: false } repair ? repair : Keeper.Job;

    public bool IsRepairing => Repairs.Job is { IsDone: false };

    public Instant Now => Downlink.Now;

    /// <summary>Each adds its reports to the status.</summary>
    public List<Func<IEnumerable<Message>>> StatusSources { get; } = [];

    /// <summary>By peer, the way to it over the radio.</summary>
    public Dictionary<long, IReturnPath> PeerPaths { get; } = [];

    /// <summary>Tells what the bundle store holds, or null while there is none.</summary>
    public Func<double?>? HeldMbit { get; set; }

    internal bool IsStopping { get; private set; }

    internal RepairService Repairs { get; }

    internal Downlink Downlink { get; }

    internal CommandPort Port { get; }

    internal StateStore Store { get; }

    internal PlanKeeper Keeper { get; }

    /// <param name="monotonicS">From a clock that never steps.</param>
    public void Receive(ReadOnlySpan<byte> packet, IReturnPath path, double monotonicS)
    {
        if (PeerMessage.IsPeerPacket(packet))
            Repairs.Receive(packet);
        else if (Port.Receive(packet, path, monotonicS) is { } request)
            _desk.Run(request, monotonicS);
    }

    public void Tick(Instant now, double monotonicS)
    {
        Downlink.Now = now;
        Port.Tick(monotonicS);
        _desk.Tick();
        for (int at = 0; at < Terminals.Count; at++)
            FollowTerminal(Terminals[at]);
        Repairs.Tick();
        var leg = Itinerary.InForce(now);
        if (!ReferenceEquals(leg, _mountedLeg))
            OrderTerminals();
        if (
            leg is not null
            && now >= leg.End
            && ReferenceEquals(leg, Itinerary.Legs[^1])
            && _toldEnded != leg.Activation
        )
        {
            Raise(Events.PlanEnded.With((_toldEnded = leg.Activation).PlanId));
        }
    }

    /// <summary>Turns the lasers off and starts to stow the terminals. It is not remembered through a restart.</summary>
    public void Stop()
    {
        IsStopping = true;
        Raise(Events.Stopping.With());
        OrderTerminals();
    }

    public void Raise(Message raised)
    {
        _log(Now, raised);
        Downlink.Broadcast(raised);
    }

    /// <summary>Brings the contact table and the terminals in line with the stored state and its repairs.</summary>
    internal void FollowState()
    {
        Itinerary = new([
            .. State.Activations.Select(activation => new Leg(
                activation,
                Repairs.ViewOf(activation, Store.Plans[activation.PlanId].Schedule)
            )),
        ]);
        Contacts.Replace(Itinerary.Contacts());
        OrderTerminals();
    }

    private void OrderTerminals()
    {
        _mountedLeg = Itinerary.InForce(Now);
        var own = _mountedLeg?.Schedule.Index.FindNode(Settings.Node);
        foreach (var terminal in Terminals)
        {
            var mount = terminal.Index < own?.Terminals ? own.MountOf(terminal.Index) : terminal.Orders.Mount;
            if (
                own is { Gimbal: null, Trajectory: null }
                && Settings.Terminals[terminal.Index].AxisRateDegPerS is { } degPerS
            )
            {
                mount = mount with { Gimbal = GimbalSpec.AtRate(degPerS) };
            }

            terminal.Orders = new(
                mount,
                Itinerary.Tasks(new(Settings.Node, terminal.Index)),
                IsStopping || State.SafeMode || State.IsInhibited(terminal.Index)
            );
        }
    }

    private void FollowTerminal(TerminalUnit terminal)
    {
        while (terminal.Hear())
        {
            var (state, fault, partner) = terminal.Known;
            Contacts.SetLock(terminal.Index, state == PatState.Tracking ? partner : null);
            Raise(
                state == PatState.Faulted
                    ? Events.TerminalFaulted.With(terminal.Index, fault)
                    : Events.StateChanged.With(terminal.Index, state, partner)
            );
        }

        var (before, open) = (terminal.OpenContact, terminal.OpenContact = Contacts.OpenOn(terminal.Index, Now));
        if (before?.PartnerOf(Settings.Node) == open?.PartnerOf(Settings.Node))
            return;
        if (before is not null)
            Raise(Events.ContactClosed.With(terminal.Index, before.PartnerOf(Settings.Node)));
        if (open is not null)
            Raise(Events.ContactOpened.With(terminal.Index, open.PartnerOf(Settings.Node)));
    }
}
