using System.Collections.Concurrent;
using Fsw.Astro;
using Fsw.Daemon.Bundles;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon.Host;

/// <summary>
/// Gives the flight logic its threads, its clock, its disk and its sockets. The calling thread takes commands and
/// ticks the node, a second points the terminals, and a third schedules. The bundle agent and each feed have their own.
/// </summary>
internal sealed class DaemonHost : IDisposable
{
    private const int TickMs = 5;

    // A flood of packets must leave time to tick.
    private const int PacketsPerTick = 256;
    private const int MostWaitingEvents = 256;

    private readonly DaemonConfig _config;
    private readonly FlightClock _clock = new();
    private readonly Lock _nodeLock = new();
    private readonly ConcurrentQueue<Message> _fromOtherThreads = new();
    private readonly CancellationTokenSource _stopThreads = new();
    private readonly FolderDisk _disk;
    private readonly CommandSocket _socket;
    private readonly EventLog _log;
    private readonly FlightNode _node;
    private readonly Watchdog _watchdog;
    private readonly TerminalRig[] _rigs;
    private readonly Thread[] _threads;
    private readonly BundleService? _bundles;
    private readonly FeedService[] _feeds;
    private int _stopRequests;
    private double _frameAtS = double.NegativeInfinity;

    public DaemonHost(DaemonConfig config)
    {
        (_config, _disk, _socket, _log) = (
            config,
            new(config.StateFolder),
            new(config.CommandAddress),
            new(Console.OpenStandardError())
        );

        // The first use loads the cryptographic library, which would hold up the pointing loop.
        config.Key.Sign(new SpacePacket(true, false, Apids.Files, 0, []), 0);
        _node = new(
            config.Node,
            _disk,
            config.Key,
            config.InLockstep ? default : _clock.Now,
            _log.Add,
            config.TelemetryAddress is { } address ? _socket.PathTo(address) : null
        );
        _watchdog = new(Watchdog.NotifySystemd, _node.Raise);
        _rigs =
        [
            .. _node.Terminals.Select(unit => new TerminalRig(unit, config, cause =>
                _fromOtherThreads.Enqueue(Events.DeviceUnreachable.With(unit.Index, cause))
            )),
        ];
        var pointing = new PointingLoop(_rigs, _clock, _watchdog.Watch("pointing", allowedS: 2));
        var scheduling = _watchdog.Watch("scheduling", allowedS: 120);
        _node.StatusSources.Add(() => [pointing.Report()]);
        _bundles = config.Bundles is { } bundles
            ? new(bundles, config.Node.Node, _clock, config.InLockstep, _watchdog, RaiseLater)
            : null;
        _feeds = [.. config.Feeds.Select((feed, index) => new FeedService(index, feed, _clock, _watchdog, RaiseLater))];
        _node.StatusSources.Add(() => [.. _bundles?.Report() ?? [], .. _feeds.Select(feed => feed.Report())]);
        _node.HeldMbit = () => _bundles?.HeldMbit;
        foreach (var (peer, peerAddress) in config.PeerAddresses)
            _node.PeerPaths[peer] = _socket.PathTo(peerAddress);
        _threads =
        [
            new(() => Point(pointing)) { IsBackground = true, Name = "pointing" },
            new(() => SchedulingLoop.Run(() => _node.Job, config.CpuShare, scheduling, _stopThreads.Token))
            {
                IsBackground = true,
                Name = "scheduling",
            },
        ];
    }

    /// <summary>The first request stows the terminals, and a second stops waiting for that.</summary>
    public void RequestStop() => Interlocked.Increment(ref _stopRequests);

    public void Run()
    {
        _node.Raise(Events.Listening.With("commands", _socket.Address));
        foreach (var (traffic, address) in _bundles?.Addresses ?? [])
            _node.Raise(Events.Listening.With(traffic, address));
        foreach (var thread in _threads)
            thread.Start();
        _bundles?.Start();
        foreach (var feed in _feeds)
            feed.Start();
        Watchdog.NotifySystemd("READY=1");
        while (Volatile.Read(ref _stopRequests) == 0)
            Serve();

        Watchdog.NotifySystemd("STOPPING=1");
        lock (_nodeLock)
            _node.Stop();
        for (
            double untilS = _clock.MonotonicS + _config.StowTimeoutS;
            _clock.MonotonicS < untilS && Volatile.Read(ref _stopRequests) == 1 && IsStowing();

        )
        {
            Serve();
        }
    }

    public void Dispose()
    {
        _stopThreads.Cancel();
        if (_threads[0].IsAlive)
            _threads[0].Join();
        foreach (var rig in _rigs)
            rig.Dispose();
        _bundles?.Dispose();
        foreach (var feed in _feeds)
            feed.Dispose();
        _log.Dispose();
        _socket.Dispose();
        _disk.Dispose();
    }

    // In lockstep nothing moves unless the bench sends frames.
    private bool IsStowing() =>
        !_node.Terminals.All(unit => unit.IsParked)
        && (!_config.InLockstep || _clock.MonotonicS - Volatile.Read(ref _frameAtS) < 0.2);

    private void Serve()
    {
        bool hasPacket = _socket.Wait(TickMs);
        lock (_nodeLock)
        {
            if (!_config.InLockstep && _clock.FollowStepS() is { } stepS)
                _node.Raise(Events.ClockStepped.With(stepS));
            _node.Tick(_config.InLockstep ? _node.Now : _clock.Now, _clock.MonotonicS);
            if (hasPacket)
                TakePackets();
            ShareContacts();
            while (_fromOtherThreads.TryDequeue(out var raised))
                _node.Raise(raised);
            _watchdog.Check(_clock.MonotonicS);
        }
    }

    private void TakePackets()
    {
        for (int taken = 0; taken < PacketsPerTick && _socket.TryReceive(out var packet, out var path); taken++)
            _node.Receive(packet, path, _clock.MonotonicS);
    }

    private void Point(PointingLoop loop)
    {
        if (_config.RealTimePriority > 0 && !Libc.TrySetRealTime(_config.RealTimePriority))
            _fromOtherThreads.Enqueue(Events.PriorityDenied.With(_config.RealTimePriority));
        if (_config.InLockstep)
            loop.RunInLockstep(AdvanceTo, _stopThreads.Token);
        else
            loop.RunInRealTime(_config.RateHz, _stopThreads.Token);
    }

    private void AdvanceTo(Instant frameTime)
    {
        Volatile.Write(ref _frameAtS, _clock.MonotonicS);
        lock (_nodeLock)
        {
            // The bench's time runs far faster than the threads', so peers are heard and repairs are finished before it goes on.
            if (_config.PeerAddresses.Count > 0)
                TakePackets();
            _node.Tick(frameTime, _clock.MonotonicS);
            ShareContacts();
        }

        while (_node.IsRepairing && !_stopThreads.IsCancellationRequested)
            Thread.Sleep(1);
        _bundles?.StepInLockstep(frameTime);
    }

    private void ShareContacts()
    {
        _bundles?.Follow(_node.Contacts);
        foreach (var feed in _feeds)
            feed.Follow(_node.Contacts);
    }

    // A disk that is damaged throughout must not fill memory with events.
    private void RaiseLater(Message raised)
    {
        if (_fromOtherThreads.Count < MostWaitingEvents)
            _fromOtherThreads.Enqueue(raised);
    }
}
