using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Daemon.Commanding;
using Fsw.Ground.Scenarios;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Commanding;

/// <summary>
/// Moves true time on, and the datagrams with it, as the daemon's host does: each is screened when it arrives, and
/// then waits for the node. The model sees every step.
/// </summary>
internal sealed class CommandPath
{
    private const double MinWaitS = 1e-6;
    private const double BusyStepS = 0.02;
    private const double MaxStallS = 2;
    private const double MinBootS = 0.05;
    private const double MaxBootS = 3;
    private const int MaxRecordings = 512;

    // A repair would take most of the run's time, so it goes slowly unless a load waits behind it.
    private const int LoadStepsPerTick = 50_000;
    private const int RepairStepsPerTick = 20;

    // One boot in so many is itself cut short, at one of its first changes to the disk.
    private const int BootsPerCutBoot = 8;
    private const int MaxBootChanges = 6;

    private readonly SeededRandom _random;
    private readonly CommandingTally _tally;
    private readonly Instant _start = new ScenarioOptions().Epoch;
    private readonly List<GroundSession> _sessions = [];
    private readonly Queue<(Datagram Datagram, Delivery Delivery)> _inbox = [];
    private readonly List<Uplinked> _recordings = [];

    public CommandPath(SeededRandom random, CommandingTally tally)
    {
        _random = random;
        _tally = tally;
        TrueTime = _start;
        Board = new FaultyBoard(random, TrueTime, raised => Model?.See(raised)) { Stalling = Stall };
        Model = new CommandModel(Board, tally);
        Step(Tick);
    }

    public Instant TrueTime { get; private set; }

    public FaultyBoard Board { get; }

    public CommandModel Model { get; }

    /// <summary>Called after each step of a wait, to let something else happen.</summary>
    public Action? Stepped { get; set; }

    private bool IsLoading => Board.Flight.PlanManager.Job is not null;

    private double MonotonicS => TrueTime.SecondsSince(_start);

    /// <summary>What a session has sent goes on arriving after it has ended.</summary>
    public GroundSession Connect(ChannelSettings channel, double clockErrorS, bool usesFrames)
    {
        var session = new GroundSession(this, channel, clockErrorS, usesFrames, _random);
        _sessions.Add(session);
        return session;
    }

    /// <summary>Only between procedures, when no session will send again.</summary>
    public void ForgetSilentSessions() => _sessions.RemoveAll(session => session.Up.NextArrival is null);

    /// <param name="listener">Null to wait the whole time.</param>
    public void RunUntilHeard(GroundSession? listener, double waitS)
    {
        var until = TrueTime.PlusSeconds(Math.Max(waitS, MinWaitS));
        while (!(listener?.NextArrivalDown <= TrueTime) && TrueTime < until)
        {
            TrueTime = Instant.Later(TrueTime, NextStop(listener, until));
            Step(Tick);
            ScreenArrivals();
            while (_inbox.TryDequeue(out var waiting))
                Deliver(waiting.Datagram, waiting.Delivery);
            Stepped?.Invoke();
        }
    }

    public void Restart()
    {
        _tally.Add(Tally.Restarts);
        _inbox.Clear();
        Board.Disk.CutPower();
        TrueTime = TrueTime.PlusSeconds(_random.Between(MinBootS, MaxBootS));
        bool isCutShort = _random.OneIn(BootsPerCutBoot);
        if (isCutShort)
            Board.Disk.ChangesUntilCut = _random.Below(MaxBootChanges);

        Model.SeeRestart();
        Step(() => Board.Boot(TrueTime));
        Step(Tick);
    }

    /// <summary>Sends something that was overheard, however long ago.</summary>
    public void Replay()
    {
        if (_recordings.Count == 0)
            return;
        _tally.Add(Tally.Replays);
        Screen(_recordings[_random.Below(_recordings.Count)]);
    }

    /// <summary>Has the node do something, which the power may fail in.</summary>
    public void Step(Action act, Delivery? delivery = null)
    {
        Model.BeginStep(delivery);
        try
        {
            act();
        }
        catch (PowerCutException)
        {
            Model.EndStep(isCut: true);
            Restart();
            return;
        }

        Model.EndStep(isCut: false);
    }

    private void Tick()
    {
        Board.Flight.Job?.RunSlice(IsLoading ? LoadStepsPerTick : RepairStepsPerTick);
        Board.Flight.Tick(Board.ClockAt(TrueTime), MonotonicS);
        Model.SeeTick(MonotonicS);
    }

    private void Deliver(Datagram datagram, Delivery delivery) =>
        Step(() => Board.Flight.Receive(datagram, MonotonicS), delivery);

    private void Stall()
    {
        TrueTime = TrueTime.PlusSeconds(_random.Between(0, MaxStallS));
        if (Model.IsUp)
            ScreenArrivals();
    }

    private void ScreenArrivals()
    {
        foreach (var session in _sessions)
        {
            while (session.Up.TryReceive(TrueTime, out var uplinked))
            {
                Record(uplinked);
                Screen(uplinked);
            }
        }
    }

    private void Screen(Uplinked uplinked)
    {
        var (bytes, order, from) = uplinked;
        var datagram = from.UsesFrames ? Board.Flight.ScreenFrame(bytes, from) : Board.Flight.Screen(bytes, from);
        if (datagram is not null)
            _inbox.Enqueue((datagram, Model.SeeArrival(order)));
    }

    private void Record(Uplinked uplinked)
    {
        if (_recordings.Count < MaxRecordings)
            _recordings.Add(uplinked);
        else
            _recordings[_random.Below(MaxRecordings)] = uplinked;
    }

    private Instant NextStop(GroundSession? listener, Instant until)
    {
        var next = Instant.Earlier(until, listener?.NextArrivalDown ?? until);
        foreach (var session in _sessions)
            next = Instant.Earlier(next, session.Up.NextArrival ?? next);
        if (IsLoading || _inbox.Count > 0)
            next = Instant.Earlier(next, TrueTime.PlusSeconds(BusyStepS));
        return next;
    }
}
