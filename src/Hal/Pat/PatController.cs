using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Hal.Devices;

namespace Fsw.Hal.Pat;

/// <summary>Points, acquires and tracks with one terminal. Every change of state is in this file, and a step allocates nothing.</summary>
public sealed class PatController(PointingOrders orders)
{
    private const double CoastS = 2;
    private const double FaultHoldS = 10;
    private const double ReplanS = 5;

    // A longer step means that the clock has jumped, or that the loop has been held up.
    private const double LongestStepS = 5;

    // The slowest mirror that a network would have returns to the centre at this rate.
    private static readonly FieldOffset CentringPerS = new(1e-3, 1e-3);

    private readonly FaultMonitor _monitor = new();
    private readonly CoarsePointer _coarse = new();
    private readonly MirrorLoop _fine = new();
    private PointingOrders _orders = orders;
    private PointingOrders? _searchedOrders;
    private int _nextTask;
    private Actuation _last;
    private Instant _now;
    private Instant _enteredAt;
    private Instant _plannedAt;
    private Instant _wrapHoldsUntil;
    private Instant _detectorReadAt;
    private double _newReadingS;
    private double _sweptS;
    private double _heldS;

    /// <summary>Another thread may replace them at any time.</summary>
    public PointingOrders Orders
    {
        get => Volatile.Read(ref _orders);
        set => Volatile.Write(ref _orders, value);
    }

    /// <summary>A terminal counts as faulted until its devices have been heard from.</summary>
    public PatState State { get; private set; } = PatState.Faulted;

    public PatFault Fault { get; private set; } = PatFault.GimbalSilent;

    /// <summary>The task in hand. There is none while stowed or faulted.</summary>
    public PointingTask? Task { get; private set; }

    /// <summary>Whether it has done all that it can about an order to park.</summary>
    public bool IsParked => State == PatState.Faulted || (_searchedOrders is { Parks: true } && !_coarse.IsOnPath);

    public void Step(in Sensors sensors, out Actuation actuation)
    {
        var orders = Orders;
        double stepS = sensors.Time.SecondsSince(_now);
        bool jumped = Math.Abs(stepS) > LongestStepS;
        (_now, stepS) = (sensors.Time, jumped ? 0 : Math.Max(0, stepS));
        if (jumped)
            (_searchedOrders, _plannedAt, _enteredAt) = (null, default, Instant.Earlier(_enteredAt, _now));
        if (!IsHealthy(sensors, stepS))
        {
            actuation = _last = new() { State = State };
            return;
        }

        // A detector that is slower than the loop must not have one error corrected several times.
        (_newReadingS, _detectorReadAt) = (
            Math.Clamp(sensors.DetectorReadAt.SecondsSince(_detectorReadAt), 0, LongestStepS),
            sensors.DetectorReadAt
        );
        _coarse.Sense(orders.Mount, sensors, stepS);
        if (jumped)
            Stow(sensors.Gimbal);
        TakeTask(orders);
        if (Task is { } task)
            Fly(task, sensors, stepS);
        else
            Rest(orders, stepS);

        bool wantsLaser = State is PatState.Acquiring or PatState.Tracking or PatState.Coasting or PatState.Reacquiring;
        actuation = _last = new()
        {
            DrivesGimbal = true,
            Gimbal = _coarse.Angles,
            GimbalRatePerS = _coarse.RatePerS,
            Mirror = _fine.Mirror,
            PointAhead = _coarse.PointAhead,
            LaserOn =
                wantsLaser
                && sensors.InterlockClosed
                && !_coarse.IsNearSun(sensors.Gimbal.Boresight().DirectionOf(sensors.Mirror), 0),
            Partner = Task?.Partner ?? default,
            State = State,
        };
    }

    private bool IsHealthy(in Sensors sensors, double stepS)
    {
        var fault = _monitor.Check(sensors, _last, stepS);
        if (fault != PatFault.None)
        {
            // Devices that are still starting up need no time to prove themselves.
            bool isStarting = State == PatState.Faulted && _enteredAt == default;
            (Fault, Task, State, _enteredAt) = (fault, null, PatState.Faulted, isStarting ? default : _now);
            return false;
        }

        if (State != PatState.Faulted)
            return true;
        if (_now.SecondsSince(_enteredAt) < FaultHoldS)
            return false;
        Fault = PatFault.None;
        _fine.Steer(sensors.Mirror, new(1, 1), 1);
        Stow(sensors.Gimbal);
        return true;
    }

    private void TakeTask(PointingOrders orders)
    {
        if (!ReferenceEquals(orders, _searchedOrders))
            (_searchedOrders, _nextTask, _plannedAt) = (orders, 0, default);
        while (_nextTask < orders.Tasks.Count && orders.Tasks[_nextTask].End <= _now)
            _nextTask++;
        var due = orders.Parks || _nextTask == orders.Tasks.Count ? null : orders.Tasks[_nextTask];
        if (due is not null && due.Start.SecondsSince(_now) > orders.Mount.Gimbal.LongestSlewS)
            due = null;
        if (due is not null && !ReferenceEquals(due, Task) && Continues(due))
        {
            (Task, _wrapHoldsUntil) = (
                due,
                due.CentreAzimuthRad is null && due.Sight is not FixedSight ? _wrapHoldsUntil : due.End
            );
            _coarse.CentreAzimuthRad = due.CentreAzimuthRad ?? _coarse.CentreAzimuthRad;
        }

        if (Task is not null && (!ReferenceEquals(due, Task) || _now >= _wrapHoldsUntil || _coarse.AimsAtSun))
            Stow(null);
        if (Task is null && due is not null && MayPlan())
            BeginSlew(due);
    }

    private bool Continues(PointingTask due) =>
        Task is { } task
        && State != PatState.Slewing
        && task.Partner == due.Partner
        && due.Start <= _now
        && (due.Sight is not FixedSight || task.Sight == due.Sight)
        && !(Math.Abs(_coarse.Angles.AzimuthRad - (due.CentreAzimuthRad ?? double.NaN)) >= Math.PI);

    private void BeginSlew(PointingTask task)
    {
        (_coarse.CentreAzimuthRad, _wrapHoldsUntil) = task.CentreAzimuthRad is { } given
            ? (given, task.End)
            : _coarse.ChooseWrap(task);
        if (_coarse.TrySlewTo(task))
        {
            Task = task;
            _fine.ForgetBias();
            Enter(PatState.Slewing);
        }
        else
        {
            _coarse.Idle(parks: false, mayPlan: true);
        }
    }

    private void Fly(PointingTask task, in Sensors sensors, double stepS)
    {
        var spec = task.Search.Spec;
        switch (State)
        {
            case PatState.Slewing:
                _fine.Steer(default, spec.MirrorRatePerS, stepS);
                if (_now >= task.SearchStart && _coarse.MissRad(sensors.Gimbal) < spec.BeamRadiusRad / 2)
                    Enter(PatState.Acquiring);
                break;
            case PatState.Acquiring or PatState.Reacquiring:
                Search(task.Search, sensors, stepS);
                break;
            case PatState.Tracking or PatState.Coasting when sensors.HasSignal:
                _fine.Track(sensors.Detector, spec, _newReadingS, offloads: true);
                if (State == PatState.Coasting)
                    Enter(PatState.Tracking);
                break;
            case PatState.Tracking:
                Enter(PatState.Coasting);
                break;
            case PatState.Coasting when _now.SecondsSince(_enteredAt) > CoastS:
                Enter(PatState.Reacquiring);
                break;
        }

        _coarse.Follow(task.Sight, _fine.GimbalBias);
    }

    // The spiral waits for no reply. It runs on its own clock, and pauses while there is a signal to close the loop on.
    private void Search(SearchPattern pattern, in Sensors sensors, double stepS)
    {
        if (sensors.HasSignal)
        {
            _fine.Track(sensors.Detector, pattern.Spec, _newReadingS, offloads: false);
            _heldS += stepS;
            if (_heldS >= pattern.Spec.HandoverS && sensors.Detector.LengthRad < pattern.Spec.BeamRadiusRad / 4)
                Enter(PatState.Tracking);
            return;
        }

        // After a pause the mirror first goes back to where the spiral stands.
        _heldS = 0;
        if ((pattern.At(_sweptS) - _fine.Mirror).LengthRad < pattern.Spec.BeamRadiusRad / 8)
            _sweptS += stepS;
        _fine.Steer(pattern.At(_sweptS), pattern.Spec.MirrorRatePerS, stepS);
        if (_sweptS <= pattern.SweepS)
            return;
        _fine.ForgetBias();
        Enter(PatState.Reacquiring);
    }

    private void Rest(PointingOrders orders, double stepS)
    {
        _fine.Steer(default, CentringPerS, stepS);
        _coarse.Idle(orders.Parks, MayPlan());
    }

    /// <param name="measured">Where the gimbal stands, if the command has lost touch with it.</param>
    private void Stow(GimbalAngles? measured)
    {
        if (measured is { } angles)
            _coarse.RestAt(angles);
        else
            _coarse.Abandon();
        (Task, _plannedAt) = (null, default);
        Enter(PatState.Stowed);
    }

    private bool MayPlan()
    {
        if (_now.SecondsSince(_plannedAt) < ReplanS)
            return false;
        _plannedAt = _now;
        return true;
    }

    private void Enter(PatState state) => (State, _enteredAt, _sweptS, _heldS) = (state, _now, 0, 0);
}
