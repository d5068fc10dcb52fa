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
    private readonly FolderDisk _disk;
    private readonly LtpSocket? _ltp;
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
    private double _triedAtS = double.NegativeInfinity;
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
        _disk = new FolderDisk(config.StoreFolder) { Opening = agentHeartbeat.Beat };
        _streams = new StreamPorts(config, raise);
        _ltp = OpenLtp(config);
        _send = (neighbour, segment, _) => _ltp!.Send(neighbour, segment);
        _receive = (neighbour, segment) => _agent!.Receive(neighbour, segment);

        _threads.Add(Threads.Create("bundles", () => RunAgent(agentHeartbeat)));
        if (inLockstep)
            return;

        var syncHeartbeat = watchdog.Watch("bundle store", SyncStallS);
        _threads.Add(Threads.Create("bundle store", () => RunSyncs(syncHeartbeat)));
        if (_ltp is { } ltp)
            _threads.Add(Threads.Create("ltp", () => RunPump(ltp)));
    }

    /// <summary>One aligned number is read, so it needs no lock.</summary>
    public double? HeldMbit => _agent?.Store.BundleBytes * BitsPerByte / BitsPerMbit;

    /// <summary>Where it listens, and for what.</summary>
    public IEnumerable<(string Traffic, EndPoint Address)> Addresses()
    {
        if (_streams.Local.LocalEndPoint is { } local)
            yield return ("applications", local);
        if (_ltp is not null)
            yield return ("ltp", _ltp.Address);
        if (_streams.Tcpcl?.LocalEndPoint is { } tcpcl)
            yield return ("tcpcl", tcpcl);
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

            if (_ltp is not null)
                ReceiveAll(_ltp);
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
        _ltp?.Dispose();
        _disk.Dispose();
        _doorbell.Dispose();
        _syncs.Dispose();
    }

    private static LtpSocket? OpenLtp(BundleConfig config)
    {
        if (config.Ltp is null)
            return null;

        var ltp = new LtpSocket(config.Ltp);
        foreach (var (neighbour, address) in config.AddressesOf(usesTcp: false))
            ltp.AddNeighbour(neighbour, address);
        return ltp;
    }

    private void OpenIfDue(Instant now)
    {
        if (_clock.MonotonicS - _triedAtS < ReopenS)
            return;

        _triedAtS = _clock.MonotonicS;
        Action<Action>? syncLater = _inLockstep ? null : _syncs.Add;
        try
        {
            _agent = new Agent(_settings, _contacts, _disk, now, RaiseAgentEvent, syncLater);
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
    }

    private void RunAgent(Heartbeat heartbeat)
    {
        while (!_isStopping)
        {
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
                _ltp?.HandTo(_receive);
                Tick(agent, _clock.Now);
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
        if (_ltp is { HasWaiting: true })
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

    private void RunPump(LtpSocket ltp)
    {
        while (!_isStopping)
        {
            bool hasPumped = ltp.Pump(MaxWaitMs);
            if (hasPumped)
                _doorbell.Ring();
            else if (ltp.IsFull)
                Thread.Sleep(PollMs);
        }
    }
}
