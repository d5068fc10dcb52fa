using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.Daemon.Plans;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Demands;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>
/// Joins the autonomy to its node: to the plan in force, the disk, the radio and the terminals. It hands each repaired
/// schedule to the executive.
/// </summary>
internal sealed class RepairService : IAutonomyHost
{
    /// <summary>The terminal number by which the ground means a whole node.</summary>
    public const int AllTerminals = byte.MaxValue;

    private const int MaxChangesReported = 32;
    private const double MbitPerByte = 8e-6;
    private const int MaxOutagesReported = 32;

    private readonly StateStore _store;
    private readonly RepairFiles _files;
    private readonly ScheduleExecutive _executive;
    private readonly NodeSettings _settings;
    private readonly Action<long, byte[]> _sendToPeer;
    private readonly Func<double?> _heldMbit;
    private readonly Action<Message> _raise;
    private readonly OtherPlans _otherPlans;

    // Made once, so that a tick allocates no delegate.
    private readonly Func<int, TerminalStatus> _statusOf;

    // Null until a plan is in force. The scheduler's thread reads it too.
    private volatile PlanInForce? _inForce;

    // The time of the call under way, for when the autonomy calls back.
    private Instant _now;
    private long _refusedPackets;

    /// <param name="sendToPeer">Sends a packet over the radio, if there is a way to that node.</param>
    /// <param name="heldMbit">Tells what the bundle store holds, or null while there is none.</param>
    public RepairService(
        StateStore store,
        ScheduleExecutive executive,
        NodeSettings settings,
        Action<long, byte[]> sendToPeer,
        Func<double?> heldMbit,
        Action<Message> raise
    )
    {
        _store = store;
        _files = new RepairFiles(store);
        _executive = executive;
        _settings = settings;
        _sendToPeer = sendToPeer;
        _heldMbit = heldMbit;
        _raise = raise;
        _otherPlans = new OtherPlans(raise);
        _statusOf = StatusOf;
    }

    /// <summary>The search for a repair that is waiting to be run, if there is one.</summary>
    public ISlicedJob? UnfinishedJob => _inForce?.Autonomy.Job is { IsDone: false } job ? job : null;

    /// <summary>Tells what waits in the bundle store with a deadline.</summary>
    public Func<IReadOnlyList<DueVolume>> Due { get; init; } = () => [];

    double? IAutonomyHost.HeldMbit => _heldMbit();

    private bool IsStowed => _executive.IsStopping || _store.State.SafeMode;

    private AutonomyLevel Level => IsStowed ? AutonomyLevel.Off : _store.State.Autonomy;

    public void Tick(Instant now)
    {
        _now = now;
        if (_settings.IsCentre)
            return;
        var activation = _executive.Itinerary.InForce(now)?.Activation;
        if (activation is not null && activation != _inForce?.Activation)
            Begin(activation);
        if (_inForce is not { } inForce)
            return;

        inForce.Autonomy.Level = Level;
        inForce.Autonomy.Demander.Policy = _store.State.Demand;
        inForce.Autonomy.Tick(inForce.PlanS(now), _statusOf);
    }

    /// <summary>Takes a peer's packet. A bad one is counted.</summary>
    public void Receive(ReadOnlySpan<byte> packet, Instant now)
    {
        _now = now;
        if (_settings.Peers is not { } peers)
        {
            _refusedPackets++;
            return;
        }

        try
        {
            var message = PeerMessage.Decode(packet, peers.Key);
            if (message.To != _settings.Node || !peers.Nodes.Contains(message.From))
                return;
            if (_inForce is { } inForce && message.Plan == inForce.Activation.PlanKey)
                ReceiveOfOwnPlan(message, inForce);
            else
                ReceiveOfOtherPlan(message, peers);
        }
        catch (InvalidDataException)
        {
            _refusedPackets++;
        }
    }

    /// <summary>Makes the next tick start from the stored repairs, as after a restart.</summary>
    public void ForgetBooks() => _inForce = null;

    /// <summary>Takes the ground's word that something will be out.</summary>
    /// <param name="terminal">Null for the whole node.</param>
    /// <param name="start">Time 0 stands for now.</param>
    public void Announce(long node, int? terminal, Instant start, Instant end, Instant now)
    {
        _now = now;
        if (_settings.IsCentre)
            throw new InvalidDataException("a control centre makes no repairs, so tell a station");
        if (_inForce is not { } inForce)
            throw new InvalidDataException("no plan is in force");

        var outNode = inForce.Autonomy.Book.View.Index.FindNode(node);
        if (outNode is null)
            throw new InvalidDataException($"node {node} is not in the plan");
        if (terminal >= outNode.Terminals)
        {
            throw new InvalidDataException(
                $"terminal is {terminal}, expected 0 to {outNode.Terminals - 1}, or {AllTerminals} for all"
            );
        }

        var from = start == default ? now : start;
        int startS = Math.Max(0, inForce.PlanS(from));
        int endS = inForce.PlanS(end);
        if (endS <= startS)
            throw new InvalidDataException($"the outage ends at {end}, before it or the plan starts");

        inForce.Autonomy.Announce(new Outage(node, terminal, startS, endS), inForce.PlanS(now));
    }

    public IEnumerable<Message> Status(Instant now)
    {
        var inForce = _inForce;
        int repairs = inForce?.Autonomy.Repairs ?? 0;
        int outages = inForce?.OpenOutages(now) ?? 0;
        yield return RepairMessages.Summary.With(_store.State.Autonomy, repairs, outages, _refusedPackets);

        var (isEnabled, limitPercent) = _store.State.Demand;
        double displacedTbit = inForce?.Autonomy.Book.DisplacedTbit ?? 0;
        int requests = inForce?.Autonomy.Demander.Count ?? 0;
        yield return RepairMessages.DemandStatus.With(isEnabled, limitPercent, displacedTbit, requests);
        if (inForce is null)
            yield break;

        var epoch = inForce.Activation.Epoch;
        var ownDeals = inForce.Autonomy.Book.Deals.Where(deal => deal.Span.Has(_settings.Node));
        foreach (var deal in ownDeals.TakeLast(MaxChangesReported))
        {
            var (tx, rx, startS, endS) = deal.Span;
            var start = epoch.PlusSeconds(startS);
            var end = epoch.PlusSeconds(endS);
            yield return RepairMessages.Change.With(deal.Origin, deal.Kind, tx.Node, rx.Node, start, end, deal.State);
        }
    }

    public IEnumerable<Message> OutageReports()
    {
        if (_inForce is not { } inForce)
            yield break;

        var epoch = inForce.Activation.Epoch;
        var known = inForce.Autonomy.Book.Outages.OrderBy(each => each.Outage.EndS);
        foreach (var (origin, _, certainty, outage) in known.TakeLast(MaxOutagesReported))
        {
            var start = epoch.PlusSeconds(outage.StartS);
            var end = epoch.PlusSeconds(outage.EndS);
            yield return FleetMessages.Outage.With(
                origin,
                certainty,
                outage.Node,
                outage.Terminal ?? AllTerminals,
                start,
                end
            );
        }
    }

    public IEnumerable<Message> HeldReports() =>
        _heldMbit() is { } mbit ? [FleetMessages.Held.With(mbit / Plan.MbitPerTbit)] : [];

    void IAutonomyHost.Keep(RepairBook book)
    {
        var inForce = _inForce;
        Invariant.Check(inForce is not null, "repairs are stored while no plan is in force");
        _files.Write(inForce.Activation, book);

        // Until this returns, the autonomy's own book is still the one that was stored before.
        bool hasNewView = !ReferenceEquals(book.View, inForce.Autonomy.Book.View);
        if (hasNewView)
            _executive.FlyRepaired(inForce.Activation, book.View, _now);
    }

    void IAutonomyHost.Send(PeerMessage message)
    {
        var inForce = _inForce;
        Invariant.Check(inForce is not null, "a peer is sent a message while no plan is in force");
        if (_settings.Peers is not { } peers)
            return;

        var addressed = message with { Plan = inForce.Activation.PlanKey };
        _sendToPeer(message.To, addressed.Encode(peers.Key));
    }

    void IAutonomyHost.Raise(Message raised) => _raise(raised);

    private void ReceiveOfOwnPlan(PeerMessage message, PlanInForce inForce)
    {
        _otherPlans.Forget(message.From);
        inForce.Autonomy.Level = Level;
        inForce.Autonomy.Receive(message, inForce.PlanS(_now));
    }

    private void ReceiveOfOtherPlan(PeerMessage message, PeerSettings peers)
    {
        var inForce = _inForce;
        var ownPlan = inForce?.Activation.PlanKey;
        if (!WasOvertakenOnItsWay(message))
            _otherPlans.Report(message, ownPlan);
        inForce?.Autonomy.ReceiveOtherPlan(message.From, inForce.PlanS(message.SentAt), inForce.PlanS(_now));
        if (OtherPlans.AnswerTo(message, ownPlan, _now) is { } answer)
            _sendToPeer(answer.To, answer.Encode(peers.Key));
    }

    /// <summary>Whether this node still flew a message's plan when it was sent, as at each change of plan.</summary>
    private bool WasOvertakenOnItsWay(PeerMessage message) =>
        _executive.Itinerary.InForce(message.SentAt)?.Activation.PlanKey == message.Plan;

    // A peer may name a terminal that this node lacks, which is of no more use than a parked one.
    private bool IsParked(int terminal) => _executive.Terminals.ElementAtOrDefault(terminal)?.IsToldToPark ?? true;

    // To the schedule, a terminal that the ground has inhibited is one that has failed.
    private TerminalStatus StatusOf(int terminal)
    {
        if (_store.State.IsInhibited(terminal))
            return new TerminalStatus(PatState.Faulted, PatFault.None, Partner: 0);
        return _executive.Terminals[terminal].Known;
    }

    /// <summary>Starts the autonomy afresh for a plan that has come into force, with its stored repairs.</summary>
    private void Begin(Activation activation)
    {
        var books = _files.ReadAll();
        var planned = _store.Plans[activation.PlanId].Schedule;
        var book = books.GetValueOrDefault(activation) ?? new RepairBook(planned);
        var autonomy = new Autonomy(_settings.Node, _settings.Peers?.Nodes ?? [], book, this) { IsParked = IsParked };
        var inForce = new PlanInForce(activation, autonomy);
        autonomy.Demander.Epoch = activation.Epoch;
        autonomy.Demander.Held = () => inForce.Demands(Due());
        _inForce = inForce;
        _executive.ReplaceRepaired(books.Select(stored => (stored.Key, stored.Value.View)), _now);
    }

    private sealed record PlanInForce(Activation Activation, Autonomy Autonomy)
    {
        /// <summary>A time as whole seconds into the plan, held within a range whose sums cannot overflow.</summary>
        public int PlanS(Instant time)
        {
            double planS = Math.Floor(time.SecondsSince(Activation.Epoch));
            return (int)Math.Clamp(planS, -PlanLimits.HorizonS, PeerMessage.MaxPlanS);
        }

        public Demand[] Demands(IReadOnlyList<DueVolume> volumes)
        {
            Demand[] demands = volumes.Count == 0 ? [] : new Demand[volumes.Count];
            for (int at = 0; at < demands.Length; at++)
                demands[at] = new(volumes[at].Destination, PlanS(volumes[at].Due), volumes[at].Bytes * MbitPerByte);
            return demands;
        }

        public int OpenOutages(Instant now)
        {
            int nowS = PlanS(now);
            return Autonomy.Book.Outages.Count(known => known.Outage.EndS > nowS);
        }
    }
}
