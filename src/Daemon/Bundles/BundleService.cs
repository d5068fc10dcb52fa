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
    private const int LongestWaitMs = 200;
    private const double RetryS = 5;
    private const double FlushS = 10;

    private readonly BundleConfig _config;
    private readonly FlightClock _clock;
    private readonly bool _inLockstep;
    private readonly Action<Message> _raise;
    private readonly Lock _agentLock = new();
    private readonly ContactTable _latestContacts;
    private readonly ContactTable _contacts;
    private readonly FolderDisk _disk;
    private readonly LtpSocket? _ltp;
    private readonly StreamPorts _streams;
    private readonly SegmentHandler _send;
    private readonly Action<long, ReadOnlySpan<byte>> _receive;
    private readonly Doorbell _doorbell = new();
    private readonly BlockingCollection<Action> _syncs = [];
    private readonly List<Thread> _threads = [];
    private volatile bool _isStopping;
    private volatile Agent? _agent;
    private double _triedAtS = double.NegativeInfinity;
    private string? _toldDown;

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
        (_config, _clock, _inLockstep, _raise, _latestContacts, _contacts) = (
            config,
            clock,
            inLockstep,
            raise,
            new(node),
            new(node)
        );
        var heartbeat = watchdog.Watch("bundles", allowedS: 60);

        // Reading a large store back takes longer than the watchdog allows, so each file counts as a sign of life.
        _disk = new(config.StoreFolder) { Opening = heartbeat.Beat };
        (_streams, _ltp) = (new(config, raise), config.Ltp is null ? null : new(config.Ltp));
        foreach (var (neighbour, address) in config.Addresses.Where(pair => !config.Agent.Neighbours[pair.Key].UsesTcp))
            _ltp!.AddNeighbour(neighbour, address);
        _send = (neighbour, segment, _) => _ltp!.Send(neighbour, segment);
        _receive = (neighbour, segment) => _agent!.Receive(neighbour, segment);
        _threads.Add(new(() => Run(heartbeat)) { IsBackground = true, Name = "bundles" });
        if (inLockstep)
            return;
        var syncing = watchdog.Watch("bundle store", allowedS: 120);
        _threads.Add(new(() => Sync(syncing)) { IsBackground = true, Name = "bundle store" });
        if (_ltp is not null)
            _threads.Add(new(Pump) { IsBackground = true, Name = "ltp" });
    }

    public IEnumerable<(string Traffic, EndPoint Address)> Addresses =>
        new (string Traffic, EndPoint? Address)[]
        {
            ("applications", _streams.Local.LocalEndPoint),
            ("ltp", _ltp?.Address),
            ("tcpcl", _streams.Tcpcl?.LocalEndPoint),
        }
            .Where(pair => pair.Address is not null)
            .Select(pair => (pair.Traffic, pair.Address!));

    /// <summary>One aligned number is read, so it needs no lock.</summary>
    public double? HeldMbit => _agent?.Store.BundleBytes * 8 / 1e6;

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
            if ((_agent ?? Open(now)) is not { } agent)
                return;
            while (_ltp?.Pump(0) == true || _ltp?.HasWaiting == true)
                _ltp.HandTo(_receive);
            bool isDue = now >= agent.WakeAt;
            Tick(agent, now);
            if (isDue)
                _doorbell.Ring();
        }
    }

    /// <summary>Has nothing while the agent is starting, or so busy that the command link would have to wait.</summary>
    public IEnumerable<Message> Report()
    {
        if (_agent is not { } agent || !_agentLock.TryEnter(500))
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

        // Threads that a dead disk holds are left to the process's end, with all that they use.
        if (!_threads.TrueForAll(thread => !thread.IsAlive || thread.Join(TimeSpan.FromSeconds(2 * FlushS))))
            return;
        _streams.Dispose();
        _agent?.Dispose();
        _ltp?.Dispose();
        _disk.Dispose();
        _doorbell.Dispose();
        _syncs.Dispose();
    }

    private Agent? Open(Instant now)
    {
        if (_clock.MonotonicS - _triedAtS < RetryS)
            return null;
        _triedAtS = _clock.MonotonicS;
        try
        {
            return _agent = new(
                _config.Agent,
                _contacts,
                _disk,
                now,
                raised => _raise(BundleTelemetry.Event(raised)),
                _inLockstep ? null : _syncs.Add
            );
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            if (_toldDown != error.Message)
                _raise(BundleMessages.AgentDown.With(_toldDown = error.Message));
            return null;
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

    private void Run(Heartbeat heartbeat)
    {
        for (; !_isStopping; heartbeat.Beat())
        {
            if ((_agent ?? (_inLockstep ? null : Open(_clock.Now))) is { } agent)
                _streams.Wait(Step(agent));
            else
                Thread.Sleep(10);
        }

        if (_agent is { } last)
            Finish(last);
        _syncs.CompleteAdding();
    }

    // Gives the time until the next step, in milliseconds.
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
            if (_inLockstep)
                return LongestWaitMs;
            return _ltp?.HasWaiting == true
                ? 0
                : (int)Math.Clamp(Math.Ceiling(1000 * agent.WakeAt.SecondsSince(_clock.Now)), 0, LongestWaitMs);
        }
    }

    private void Finish(Agent agent)
    {
        lock (_agentLock)
        {
            for (double untilS = _clock.MonotonicS + FlushS; !agent.Flush() && _clock.MonotonicS < untilS; )
                Thread.Sleep(1);
            _streams.EndSessions();
            _streams.Send(_clock.MonotonicS);
        }
    }

    private void Sync(Heartbeat heartbeat)
    {
        for (; !_syncs.IsCompleted; heartbeat.Beat())
        {
            if (!_syncs.TryTake(out var sync, LongestWaitMs))
                continue;
            sync();
            _doorbell.Ring();
        }
    }

    private void Pump()
    {
        while (!_isStopping)
        {
            if (_ltp!.Pump(LongestWaitMs))
                _doorbell.Ring();
            else if (_ltp.IsFull)
                Thread.Sleep(1);
        }
    }
}
