using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>Joins the autonomy to its node: to the plan in force, the disk, the radio and the terminals.</summary>
internal sealed class RepairService(FlightNode node) : IAutonomyHost
{
    private const int MostChangesReported = 32;

    private readonly RepairFiles _files = new(node.Store);

    // By plan, the schedules that have been repaired. One that has given way may still have light on its way.
    private readonly Dictionary<(uint Id, long EpochS), Schedule> _views = [];

    // To the schedule, a terminal that the ground has inhibited is one that has failed.
    private readonly Func<int, TerminalStatus> _statusOf = terminal =>
        node.State.IsInhibited(terminal) ? new(PatState.Faulted, PatFault.None, 0) : node.Terminals[terminal].Known;
    private volatile Autonomy? _autonomy;
    private Activation? _activation;
    private long _refusedPackets;

    public ISlicedJob? Job => _autonomy?.Job;

    public double? HeldMbit => node.HeldMbit?.Invoke();

    private (uint Id, long EpochS) Plan => RepairFiles.PlanOf(_activation!);

    private int NowS => PlanS(node.Now);

    public Schedule ViewOf(Activation activation, Schedule planned) =>
        _views.GetValueOrDefault(RepairFiles.PlanOf(activation), planned);

    public void Tick()
    {
        if (node.Itinerary.InForce(node.Now)?.Activation is { } inForce && inForce != _activation)
            Begin(inForce);
        if (_autonomy is not { } autonomy)
            return;
        autonomy.Level = node.IsStopping || node.State.SafeMode ? AutonomyLevel.Off : node.State.Autonomy;
        autonomy.Tick(NowS, _statusOf);
    }

    public void Receive(ReadOnlySpan<byte> packet)
    {
        try
        {
            var message = PeerMessage.Decode(
                packet,
                node.Settings.Peers?.Key ?? throw new InvalidDataException("this node has no peers")
            );
            if (_autonomy is { } autonomy && message.Plan == Plan)
                autonomy.Receive(message, NowS);
        }
        catch (InvalidDataException)
        {
            _refusedPackets++;
        }
    }

    public void Announce(long outNode, int? terminal, Instant start, Instant end)
    {
        var autonomy = _autonomy ?? throw new InvalidDataException("no plan is in force");
        int terminals = autonomy.Book.View.Index.FindNode(outNode)?.Terminals
            ?? throw new InvalidDataException($"node {outNode} is not in the plan");
        if (terminal >= terminals)
            throw new InvalidDataException($"terminal is {terminal}, expected 0 to {terminals - 1}, or 255 for all");
        var outage = new Outage(outNode, terminal, Math.Max(0, PlanS(start == default ? node.Now : start)), PlanS(end));
        autonomy.Announce(
            outage.StartS < outage.EndS
                ? outage
                : throw new InvalidDataException($"the outage ends at {end}, before it or the plan starts"),
            NowS
        );
    }

    public IEnumerable<Message> Status()
    {
        var book = _autonomy?.Book;
        yield return RepairMessages.Summary.With(
            node.State.Autonomy,
            _autonomy?.Repairs ?? 0,
            book?.Outages.Count(known => known.Outage.EndS > NowS) ?? 0,
            _refusedPackets
        );
        foreach (
            var deal in book?.Deals.Where(deal => deal.Span.Has(node.Settings.Node)).TakeLast(MostChangesReported) ?? []
        )
        {
            var (tx, rx, startS, endS) = deal.Span;
            yield return RepairMessages.Change.With(
                deal.Origin,
                deal.Kind,
                tx.Node,
                rx.Node,
                _activation!.Epoch.PlusSeconds(startS),
                _activation.Epoch.PlusSeconds(endS),
                deal.State
            );
        }
    }

    public void Keep(RepairBook book)
    {
        _files.Write(_activation!, book);
        if (ReferenceEquals(book.View, _autonomy!.Book.View))
            return;
        _views[Plan] = book.View;
        node.FollowState();
    }

    public void Send(PeerMessage message) =>
        node
            .PeerPaths.GetValueOrDefault(message.To)
            ?.Send((message with { Plan = Plan }).Encode(node.Settings.Peers!.Key));

    public void Raise(Message raised) => node.Raise(raised);

    private int PlanS(Instant time) =>
        (int)
            Math.Clamp(
                Math.Floor(time.SecondsSince(_activation!.Epoch)),
                -PlanLimits.HorizonS,
                2 * PlanLimits.HorizonS
            );

    private void Begin(Activation inForce)
    {
        var books = _files.ReadAll();
        _views.Clear();
        foreach (var (activation, stored) in books)
            _views[RepairFiles.PlanOf(activation)] = stored.View;
        var book = books.GetValueOrDefault(inForce) ?? new(node.Store.Plans[inForce.PlanId].Schedule);
        (_activation, _autonomy) = (inForce, new(node.Settings.Node, node.Settings.Peers?.Nodes ?? [], book, this));
        node.FollowState();
    }
}
