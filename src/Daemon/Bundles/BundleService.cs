using System.Collections.Concurrent;
using System.Net;
using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Ltp;
using Fsw.Daemon.Host;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Bundles;

/// <summary>
/// Gives the bundle agent its sockets, its disk and three threads: one runs it, one receives datagrams and one syncs.
/// In lockstep the bench's frames tick it, and all that it sends on a link is out before the frame is answered.
/// </summary>
internal sealed class BundleService : IDisposable
{
    private const int MaxWaitMs = 200;
    private const int MaxReportWaitMs = 500;
    private const int NoAgentWaitMs = 10;
    private const int PollMs = 1;
    private const double ReopenS = 5;
    private const double TallyPeriodS = 1;
    private const double MinDoubtedStepS = 60;
    private const double MaxFlushS = 10;
    private const double MaxThreadEndS = 2 * MaxFlushS;

    // How long each thread may go without checking in before the watchdog is no longer fed.
    private const double AgentStallS = 60;
    private const double SyncStallS = 120;

    private const int BitsPerByte = 8;
    private const double BitsPerMbit = 1e6;

    private readonly AgentSettings _settings;
    private readonly FlightClock _clock;
    private readonly bool _inLockstep;
    private readonly Action<Message> _raise;
    private readonly Lock _agentLock = new();

    // The node's thread writes the first, under its own lock. The agent reads the second, a copy made at its tick.
    private readonly ContactTable _latestContacts;
    private readonly ContactTable _contacts;
    private readonly Func<FolderDisk> _openDisk;
    private readonly Port<LtpSocket> _ltp;
    private readonly StreamPorts _streams;

    // Made once, so that a step allocates no delegate.
    private readonly SegmentHandler _send;
    private readonly Action<long, ReadOnlySpan<byte>> _receive;
    private readonly Doorbell _doorbell = new();
    private readonly BlockingCollection<Action> _syncs = [];
    private readonly List<Thread> _threads = [];
    private volatile bool _isStopping;

    // Null until the store has been opened.
    private volatile Agent? _agent;
    private FolderDisk? _disk;
    private double _triedAtS = double.NegativeInfinity;
    private double _portsTriedAtS;
    private Instant _talliedAt;
    private volatile IReadOnlyList<DueVolume> _due = [];
    private long _clockOffsetMicroseconds;
    private string? _reportedDownCause;

    /// <param name="raise">Is called from any thread.</param>
    public BundleService(
        BundleConfig config,
        long node,
        FlightClock clock,
        bool inLockstep,
        Watchdog watchdog,
        Action<Message> raise
    )
    {
        _settings = config.Agent;
        _clock = clock;
        _inLockstep = inLockstep;
        _raise = raise;
        _latestContacts = new ContactTable(node);
        _contacts = new ContactTable(node);
        var agentHeartbeat = watchdog.Watch("bundles", AgentStallS);

        // Reading a large store back takes longer than the watchdog allows, so each file counts as a sign of life.
        _openDisk = () => new FolderDisk(config.StoreFolder) { Opening = agentHeartbeat.Beat };
        _streams = new StreamPorts(config, raise);
        _ltp = new("ltp", config.Ltp, address => OpenLtp(config, address), raise);
        _portsTriedAtS = clock.MonotonicS;
        _clockOffsetMicroseconds = clock.OffsetMicroseconds;

        // Without its socket, a segment is lost as it might be on the link.
        _send = (neighbour, segment, _) => _ltp.Socket?.Queue(neighbour, segment);
        _receive = (neighbour, segment) => _agent!.Receive(neighbour, segment);

        _threads.Add(Threads.Create("bundles", () => RunAgent(agentHeartbeat)));
        if (inLockstep)
            return;

        var syncHeartbeat = watchdog.Watch("bundle store", SyncStallS);
        _threads.Add(Threads.Create("bundle store", () => RunSyncs(syncHeartbeat)));
        if (config.Ltp is not null)
            _threads.Add(Threads.Create("ltp", RunPump));
    }

    /// <summary>One aligned number is read, so it needs no lock.</summary>
    public double? HeldMbit => _agent?.Store.BundleBytes * BitsPerByte / BitsPerMbit;

    /// <summary>What waits with a deadline, as of a moment ago. It needs no lock.</summary>
    public IReadOnlyList<DueVolume> Due => _due;

    /// <summary>Where it listens, and for what.</summary>
    public IEnumerable<(string Traffic, EndPoint Address)> Addresses()
    {
        if (_streams.Local.Address is { } local)
            yield return (_streams.Local.Traffic, local);
        if (_ltp.Address is { } ltp)
            yield return (_ltp.Traffic, ltp);
        if (_streams.Tcpcl.Address is { } tcpcl)
            yield return (_streams.Tcpcl.Traffic, tcpcl);
    }

    public void Start() => _threads.ForEach(thread => thread.Start());

    /// <summary>Call it after each of the node's ticks, with the node's table.</summary>
    public void Follow(ContactTable contacts)
    {
        if (contacts.Version == _latestContacts.Version)
            return;

        lock (_latestContacts)
            _latestContacts.CopyFrom(contacts);
        _doorbell.Ring();
    }

    public void StepInLockstep(Instant now)
    {
        lock (_agentLock)
        {
            if (_agent is null)
                OpenIfDue(now);
            if (_agent is not { } agent)
                return;

            if (_ltp.Socket is { } ltp)
                ReceiveAll(ltp);
            bool isDue = now >= agent.WakeAt;
            Tick(agent, now);
            if (isDue)
                _doorbell.Ring();
        }
    }

    /// <summary>Has nothing while the agent is starting, or so busy that the command link would have to wait.</summary>
    public IEnumerable<Message> Report()
    {
        if (_agent is not { } agent)
            return [];
        bool hasLock = _agentLock.TryEnter(MaxReportWaitMs);
        if (!hasLock)
            return [];

        try
        {
            return [.. BundleTelemetry.Reports(agent, _contacts)];
        }
        finally
        {
            _agentLock.Exit();
        }
    }

    /// <summary>Flushes the store.</summary>
    public void Dispose()
    {
        _isStopping = true;
        _doorbell.Ring();
        foreach (var thread in _threads)
        {
            // Threads that a dead disk holds are left to the process's end, with all that they use.
            bool hasEnded = Threads.AwaitEnd(thread, MaxThreadEndS);
            if (!hasEnded)
                return;
        }

        _streams.Dispose();
        _agent?.Dispose();
        _ltp.Dispose();
        _disk?.Dispose();
        _doorbell.Dispose();
        _syncs.Dispose();
    }

    private static (LtpSocket, EndPoint) OpenLtp(BundleConfig config, IPEndPoint listen)
    {
        var ltp = new LtpSocket(listen, config.BatchesDatagrams);
        foreach (var (neighbour, address) in config.AddressesOf(usesTcp: false))
            ltp.AddNeighbour(neighbour, address);
        return (ltp, ltp.Address);
    }

    private void RetryPortsIfDue()
    {
        if (_clock.MonotonicS - _portsTriedAtS < ReopenS)
            return;

        _portsTriedAtS = _clock.MonotonicS;
        _streams.Local.Retry();
        _streams.Tcpcl.Retry();
        _ltp.Retry();
    }

    /// <summary>Reads the clock, and keeps a step forward from costing the bundles that it makes seem old.</summary>
    private Instant ReadClock(Agent agent)
    {
        // The time is read first, so that no time after a step is used before the step has been seen.
        var now = _clock.Now;
        long offsetMicroseconds = _clock.OffsetMicroseconds;
        double stepS = (double)(offsetMicroseconds - _clockOffsetMicroseconds) / TimeUnits.MicrosecondsPerS;
        _clockOffsetMicroseconds = offsetMicroseconds;
        if (stepS >= MinDoubtedStepS)
            PauseExpiry(agent, _clock.Now, $"the clock has stepped {stepS:N0} s forward");
        return now;
    }

    private void PauseExpiry(Agent agent, Instant now, string cause)
    {
        agent.PauseExpiry(now);
        _raise(Events.ExpiryPaused.With(cause));
    }

    private void OpenIfDue(Instant now)
    {
        if (_clock.MonotonicS - _triedAtS < ReopenS)
            return;

        _triedAtS = _clock.MonotonicS;
        Action<Action>? syncLater = _inLockstep ? null : _syncs.Add;
        try
        {
            _disk ??= _openDisk();
            _disk.CheckWritable();
            var agent = new Agent(_settings, _contacts, _disk, now, RaiseAgentEvent, syncLater);

            // A start cannot tell a long stop from a clock that has come up fast.
            if (agent.MayHoldExpired)
                PauseExpiry(agent, now, "the store held some at the start");
            _agent = agent;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            if (error.Message != _reportedDownCause)
                _raise(BundleMessages.AgentDown.With(error.Message));
            _reportedDownCause = error.Message;
        }
    }

    private void RaiseAgentEvent(AgentEvent raised) => _raise(BundleTelemetry.Event(raised));

    private void ReceiveAll(LtpSocket ltp)
    {
        while (true)
        {
            bool hasPumped = ltp.Pump(timeoutMs: 0);
            if (!hasPumped && !ltp.HasWaiting)
                return;
            ltp.HandTo(_receive);
        }
    }

    private void Tick(Agent agent, Instant now)
    {
        lock (_latestContacts)
        {
            if (_contacts.Version != _latestContacts.Version)
                _contacts.CopyFrom(_latestContacts);
        }

        agent.Tick(now, _send);
        _ltp.Socket?.Flush();
        if (Math.Abs(now.SecondsSince(_talliedAt)) < TallyPeriodS)
            return;
        _talliedAt = now;
        _due = agent.TallyDue();
    }

    private void RunAgent(Heartbeat heartbeat)
    {
        while (!_isStopping)
        {
            RetryPortsIfDue();

            // In lockstep the first frame opens it, since only a frame has the time.
            if (_agent is null && !_inLockstep)
                OpenIfDue(_clock.Now);
            if (_agent is { } agent)
            {
                int waitMs = Step(agent);
                _streams.Wait(waitMs);
            }
            else
            {
                Thread.Sleep(NoAgentWaitMs);
            }

            heartbeat.Beat();
        }

        if (_agent is { } last)
            Finish(last);
        _syncs.CompleteAdding();
    }

    /// <summary>Gives the time until the next step, in milliseconds.</summary>
    private int Step(Agent agent)
    {
        lock (_agentLock)
        {
            _doorbell.Silence();
            _streams.Receive(agent, _clock.MonotonicS);
            if (_inLockstep)
            {
                agent.Flush();
            }
            else
            {
                _ltp.Socket?.HandTo(_receive);
                Tick(agent, ReadClock(agent));
            }

            _streams.Send(_clock.MonotonicS);
            _streams.Watch(_doorbell.Handle);
            return WaitMs(agent);
        }
    }

    private int WaitMs(Agent agent)
    {
        if (_inLockstep)
            return MaxWaitMs;
        if (_ltp.Socket is { HasWaiting: true })
            return 0;

        double untilWakeMs = Math.Ceiling(TimeUnits.MsPerS * agent.WakeAt.SecondsSince(_clock.Now));
        return (int)Math.Clamp(untilWakeMs, 0, MaxWaitMs);
    }

    private void Finish(Agent agent)
    {
        lock (_agentLock)
        {
            AwaitFlush(agent);
            _streams.EndSessions();
            _streams.Send(_clock.MonotonicS);
        }
    }

    private void AwaitFlush(Agent agent)
    {
        double untilS = _clock.MonotonicS + MaxFlushS;
        while (true)
        {
            bool isFlushed = agent.Flush();
            if (isFlushed || _clock.MonotonicS >= untilS)
                return;
            Thread.Sleep(PollMs);
        }
    }

    private void RunSyncs(Heartbeat heartbeat)
    {
        while (!_syncs.IsCompleted)
        {
            if (_syncs.TryTake(out var sync, MaxWaitMs))
            {
                sync();
                _doorbell.Ring();
            }

            heartbeat.Beat();
        }
    }

    private void RunPump()
    {
        while (!_isStopping)
        {
            if (_ltp.Socket is not { } ltp)
            {
                Thread.Sleep(MaxWaitMs);
                continue;
            }

            bool hasPumped = ltp.Pump(MaxWaitMs);
            if (hasPumped)
                _doorbell.Ring();
            else if (ltp.IsFull)
                Thread.Sleep(PollMs);
        }
    }
}
