using Fsw.Daemon;
using Fsw.Daemon.Storage;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Commanding;

/// <summary>A datagram that has passed the screen.</summary>
/// <param name="LasersWereOff">Whether, as it arrived, every laser that it turns off was already told so.</param>
internal sealed record Delivery(Order? Order, bool LasersWereOff);

/// <summary>
/// Watches the node from outside, and after every step checks that no order has run twice, that lasers which were
/// ordered off are off, and that what was reported is so.
/// </summary>
internal sealed class CommandModel
{
    // The node tries a disk that has failed once a second.
    private const double DiskRetryS = 1;

    // Each is raised when a command has done what it was asked.
    private static readonly MessageType[] EffectEvents =
    [
        Events.SafeMode,
        Events.Inhibited,
        Events.PlanActivated,
        Events.RolledBack,
        Events.PlanLoaded,
        RepairMessages.AutonomySet,
        RepairMessages.OutageKnown,
    ];

    private readonly FaultyBoard _board;
    private readonly CommandingTally _tally;
    private readonly PlanModel _plans;
    private readonly SwitchModel _switches;
    private readonly List<Message> _events = [];

    // The orders that have met a dead disk, which has not worked for long enough since.
    private readonly HashSet<Order> _unrecorded = [];

    private Delivery? _delivery;
    private FlightState? _stateBefore;
    private ISlicedJob? _jobBefore;
    private bool _hadDeadDisk;
    private double? _diskWorksSinceS;
    private bool _hasMadeStatus;

    public CommandModel(FaultyBoard board, CommandingTally tally)
    {
        _board = board;
        _tally = tally;
        _plans = new PlanModel(board, tally);
        _switches = new SwitchModel(board, tally);
        board.MakingStatus = () => _hasMadeStatus = true;
    }

    /// <summary>False from a power cut until the next boot has ended.</summary>
    public bool IsUp { get; private set; } = true;

    public void See(Message raised) => _events.Add(raised);

    public Delivery SeeArrival(Order? order)
    {
        var concerned = _board.Flight.Terminals.Where(unit => order is not null && order.TurnsOff(unit.Index));
        return new Delivery(order, concerned.All(unit => unit.IsToldToPark));
    }

    public void SeeRestart()
    {
        IsUp = false;
        foreach (var order in _unrecorded)
            order.IsBeyondRecord = true;
        _unrecorded.Clear();
        _switches.SeeRestart();
    }

    /// <summary>The node has been ticked.</summary>
    public void SeeTick(double monotonicS)
    {
        _diskWorksSinceS = _board.HasFailingDisk ? null : (_diskWorksSinceS ?? monotonicS);
        if (monotonicS - _diskWorksSinceS > DiskRetryS)
            _unrecorded.Clear();
    }

    public void BeginStep(Delivery? delivery)
    {
        _delivery = delivery;
        _stateBefore = _board.Flight.State;
        _jobBefore = _board.Flight.PlanManager.Job;
        _hadDeadDisk = _board.HasDeadDisk;
        _hasMadeStatus = false;
        _events.Clear();
    }

    public void EndStep(bool isCut)
    {
        IsUp = !isCut;
        if (_delivery is { Order: { } order } delivery)
            SeeDelivery(order, delivery, isCut);
        _plans.Check(_events, isCut);
        if (!isCut)
            _switches.Check();
    }

    /// <summary>The ground has been told that an order is complete.</summary>
    public void SeeCompletion(Order order)
    {
        bool alwaysHasEffect = order.Is(Commands.SetSafeMode) || order.Is(Commands.InhibitTerminal);
        if (alwaysHasEffect && !order.TookEffect)
            _tally.Fail(Tally.FalseReports, $"{order.Command} is reported complete, and has not run");
    }

    /// <summary>The ground has been told that an order has changed nothing.</summary>
    public void SeeRefusal(Order order)
    {
        if (order.TookEffect && !IsUnrecorded(order) && order.Runs == 1)
            _tally.Fail(Tally.FalseReports, $"{order.Command} is reported refused, and has taken effect");
    }

    private void SeeDelivery(Order order, Delivery delivery, bool isCut)
    {
        var flight = _board.Flight;
        bool tookEffect = _events.Exists(raised => EffectEvents.Contains(raised.Type));
        bool hasBegunLoad = flight.PlanManager.Job is { } job && job != _jobBefore;
        bool hasChangedState = !ReferenceEquals(flight.State, _stateBefore);
        _plans.SeeDelivery(order, _events, isCut);
        if (_hadDeadDisk)
        {
            // Neither a run is recorded, nor a refusal, on whose word the ground sends the order anew.
            _unrecorded.Add(order);
            _diskWorksSinceS = null;
        }

        if (!tookEffect && !hasBegunLoad && !hasChangedState && !_hasMadeStatus)
            return;

        CountRun(order);
        order.TookEffect = tookEffect;
        _switches.SeeRun(order, isStored: !isCut && !_events.Exists(raised => raised.Type == Events.StorageFailed));
        if (!delivery.LasersWereOff)
            _tally.Fail(Tally.LasersLate, $"{order.Command} has waited for the node");
    }

    private void CountRun(Order order)
    {
        if (order.Runs > 0 && IsUnrecorded(order))
            _tally.Add(Tally.RerunsWithoutDisk);
        else if (order.Runs > 0)
            _tally.Fail(Tally.RunTwice, $"{order.Command} has run again");

        order.Runs++;
        order.BootAtRun = _board.Boots;
    }

    /// <summary>Whether the disk has hidden that an order has run: it took no record, or gives none.</summary>
    private bool IsUnrecorded(Order order) =>
        order.IsBeyondRecord || (_board.MistakeAtBoot == Mistake.UnreadableDisk && order.BootAtRun < _board.Boots);
}
