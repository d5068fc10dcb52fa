using System.Collections.Concurrent;
using Fsw.Astro;
using Fsw.Daemon.Bundles;
using Fsw.Daemon.Host;
using Fsw.Daemon.Storage;
using Fsw.Daemon.Terminals;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;

namespace Fsw.Daemon;

/// <summary>
/// Gives the flight logic its threads, its clock, its disk and its sockets. The calling thread runs commands and
/// ticks the node, a second points the terminals, and a third schedules. The command socket, the bundle agent and each
/// feed have their own.
/// </summary>
internal sealed class DaemonHost : IDisposable
{
    private const int TickMs = 5;

    // A flood of packets must leave time to tick.
    private const int MaxPacketsPerTick = 256;
    private const int MaxWaitingEvents = 256;

    // How long each thread may go without checking in before the watchdog is no longer fed.
    private const double PointingStallS = 2;
    private const double SchedulingStallS = 120;

    // In lockstep, a bench that has sent no frame for this long is taken to have stopped.
    private const double BenchIdleS = 0.2;
    private const int RepairPollMs = 1;
    private const double MaxWriteEndS = 3;

    private readonly DaemonConfig _config;
    private readonly FlightClock _clock = new();
    private readonly Lock _nodeLock = new();
    private readonly ConcurrentQueue<Message> _fromOtherThreads = new();
    private readonly CancellationTokenSource _stopThreads = new();
    private readonly FolderDisk _disk;
    private readonly CommandSocket _socket;
    private readonly CommandSocket? _frameSocket;
    private readonly CommandInbox _inbox = new();
    private readonly EventLog _log;
    private readonly FlightNode _node;
    private readonly Watchdog _watchdog;
    private readonly TerminalRig[] _rigs;
    private readonly BenchCheck[] _benchChecks;
    private readonly Thread _pointingThread;
    private readonly Thread _schedulingThread;
    private readonly BundleService? _bundles;
    private readonly FeedService[] _feeds;
    private Thread? _writingThread;
    private int _stopRequests;
    private double _frameAtS = double.NegativeInfinity;

    public DaemonHost(DaemonConfig config)
    {
        _config = config;
        _disk = new FolderDisk(config.StateFolder);
        _socket = new CommandSocket(config.CommandAddress);
        _log = new EventLog(Console.OpenStandardError());
        LoadCryptography(config.Key);
        (_frameSocket, var frameLink) = config.Frames?.Open() ?? default;
        _node = BootNode(config.Node with { FrameLink = frameLink, RunApart = WriteApart });
        _inbox.Add(_socket, _node.Screen);
        if (_frameSocket is not null)
            _inbox.Add(_frameSocket, _node.ScreenFrame);
        _watchdog = new Watchdog(Systemd.Notify, _node.Raise);

        _rigs = [.. _node.Terminals.Select(ConnectDevices)];
        _benchChecks = [.. _node.Terminals.Select(CheckBench)];
        var pointingHeartbeat = _watchdog.Watch("pointing", PointingStallS);
        var pointing = new PointingLoop(_rigs, _clock, pointingHeartbeat);
        _pointingThread = Threads.Create("pointing", () => Point(pointing));
        _node.StatusSources.Add(() => [pointing.Report()]);

        var schedulingHeartbeat = _watchdog.Watch("scheduling", SchedulingStallS);
        _schedulingThread = Threads.Create("scheduling", () => Schedule(schedulingHeartbeat));

        if (config.Bundles is { } bundles)
            _bundles = new BundleService(bundles, config.Node.Node, _clock, config.InLockstep, _watchdog, RaiseLater);
        _feeds = [.. config.Feeds.Select((feed, index) => new FeedService(index, feed, _clock, _watchdog, RaiseLater))];
        _node.StatusSources.Add(BundleReports);
        _node.HeldMbit = () => _bundles?.HeldMbit;
        _node.Due = () => _bundles?.Due ?? [];
    }

    private int StopRequests => Volatile.Read(ref _stopRequests);

    /// <summary>The first request stows the terminals, and a second stops waiting for that.</summary>
    public void RequestStop()
    {
        // The node may be waiting for its disk, and the lasers do not.
        foreach (var terminal in _node.Terminals)
            terminal.Hold();
        Interlocked.Increment(ref _stopRequests);
    }

    public void Run()
    {
        Start();
        Systemd.Notify("READY=1");
        while (StopRequests == 0)
            Serve();

        Systemd.Notify("STOPPING=1");
        Stow();
    }

    public void Dispose()
    {
        _stopThreads.Cancel();
        if (_pointingThread.IsAlive)
            _pointingThread.Join();
        foreach (var rig in _rigs)
            rig.Dispose();
        _bundles?.Dispose();
        foreach (var feed in _feeds)
            feed.Dispose();
        _inbox.Dispose();
        _log.Dispose();
        _socket.Dispose();
        _frameSocket?.Dispose();

        // A disk that has stalled stays open until the process ends.
        if (_writingThread is null || Threads.AwaitEnd(_writingThread, MaxWriteEndS))
            _disk.Dispose();
    }

    // The first use loads the cryptographic library, which would hold up the pointing loop.
    private static void LoadCryptography(LinkKey key)
    {
        var empty = new SpacePacket(IsCommand: true, HasSecondaryHeader: false, Apids.Files, SequenceCount: 0, []);
        key.Sign(empty, counter: 0);
    }

    private void WriteApart(Action write)
    {
        _writingThread = Threads.Create("writing", () => write());
        _writingThread.Start();
    }

    private FlightNode BootNode(NodeSettings settings)
    {
        // In lockstep there is no time until the bench sends a frame.
        Instant now = _config.InLockstep ? default : _clock.Now;
        var telemetryPath = _config.TelemetryAddress is { } address ? _socket.PathTo(address) : null;
        var disk = new PrivateFilesDisk(_disk, _config.StateFolder, KeyFiles.Name);
        var node = new FlightNode(settings, disk, _config.Key, now, _log.Add, telemetryPath);
        foreach (var (peer, peerAddress) in _config.PeerAddresses)
            node.PeerPaths[peer] = _socket.PathTo(peerAddress);
        return node;
    }

    private TerminalRig ConnectDevices(TerminalUnit unit)
    {
        void Complain(string cause) => _fromOtherThreads.Enqueue(Events.DeviceUnreachable.With(unit.Index, cause));
        return new TerminalRig(unit, _config.Devices[unit.Index], _config.Node.Node, _config.InLockstep, Complain);
    }

    private BenchCheck CheckBench(TerminalUnit unit)
    {
        double loopRateHz = _config.InLockstep ? double.PositiveInfinity : _config.RateHz;
        return new BenchCheck(unit, _rigs[unit.Index].Abilities, loopRateHz, _node.Raise);
    }

    private IEnumerable<Message> BundleReports()
    {
        var agentReports = _bundles?.Report() ?? [];
        return [.. agentReports, .. _feeds.Select(feed => feed.Report())];
    }

    private void ReportWhatIsMissing()
    {
        foreach (var fault in _config.Faults)
            _node.Raise(fault);
        try
        {
            _disk.CheckWritable();
        }
        catch (IOException error)
        {
            _node.Raise(Events.StorageFailed.With("state_dir", error.Message));
        }
    }

    private void Start()
    {
        ReportWhatIsMissing();
        _node.Raise(Events.Listening.With("commands", _socket.Address));
        if (_frameSocket is not null)
            _node.Raise(Events.Listening.With("frames", _frameSocket.Address));
        foreach (var (traffic, address) in _bundles?.Addresses() ?? [])
            _node.Raise(Events.Listening.With(traffic, address));

        _inbox.Start();
        _pointingThread.Start();
        _schedulingThread.Start();
        _bundles?.Start();
        foreach (var feed in _feeds)
            feed.Start();
    }

    private void Stow()
    {
        lock (_nodeLock)
            _node.Stop();

        double untilS = _clock.MonotonicS + _config.StowTimeoutS;
        while (_clock.MonotonicS < untilS && StopRequests == 1 && IsStowing())
            Serve();
    }

    private bool IsStowing()
    {
        if (_node.Terminals.All(unit => unit.IsParked))
            return false;

        // In lockstep nothing moves unless the bench sends frames.
        double sinceFrameS = _clock.MonotonicS - Volatile.Read(ref _frameAtS);
        return !_config.InLockstep || sinceFrameS < BenchIdleS;
    }

    private void Serve()
    {
        _inbox.Wait(TickMs);
        lock (_nodeLock)
        {
            if (!_config.InLockstep)
                FollowClockStep();
            var now = _config.InLockstep ? _node.Now : _clock.Now;
            _node.Tick(now, _clock.MonotonicS);
            TakePackets();
            ShareContacts();
            foreach (var check in _benchChecks)
                check.Tick(now);
            while (_fromOtherThreads.TryDequeue(out var raised))
                _node.Raise(raised);
            _watchdog.Check(_clock.MonotonicS);
        }
    }

    private void FollowClockStep()
    {
        double? stepS = _clock.FollowStepS();
        if (stepS is not null)
            _node.FollowClockStep(stepS.Value);
    }

    private void TakePackets()
    {
        for (int taken = 0; taken < MaxPacketsPerTick; taken++)
        {
            if (!_inbox.TryTake(out var datagram))
                return;
            _node.Receive(datagram, _clock.MonotonicS);
        }
    }

    private void Schedule(Heartbeat heartbeat) =>
        SchedulingLoop.Run(() => _node.Job, _config.CpuShare, heartbeat, _stopThreads.Token);

    private void Point(PointingLoop loop)
    {
        if (_config.RealTimePriority > 0)
            AskForPriority(_config.RealTimePriority);
        if (_config.InLockstep)
            loop.RunInLockstep(AdvanceTo, () => _node.IsRepairing, _stopThreads.Token);
        else
            loop.RunInRealTime(_config.RateHz, _stopThreads.Token);
    }

    private void AskForPriority(int priority)
    {
        bool isAllowed = Libc.TrySetRealTime(priority);
        if (!isAllowed)
            _fromOtherThreads.Enqueue(Events.PriorityDenied.With(priority));
    }

    // The bench's time runs far faster than the threads', so it waits until peers are heard and repairs are done.
    private void AdvanceTo(Instant frameTime)
    {
        Volatile.Write(ref _frameAtS, _clock.MonotonicS);
        lock (_nodeLock)
        {
            if (_config.PeerAddresses.Count > 0)
            {
                _inbox.ReadNow();
                TakePackets();
            }

            _node.Tick(frameTime, _clock.MonotonicS);
            ShareContacts();
        }

        while (_node.IsRepairing && !_stopThreads.IsCancellationRequested)
            Thread.Sleep(RepairPollMs);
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
        if (_fromOtherThreads.Count < MaxWaitingEvents)
            _fromOtherThreads.Enqueue(raised);
    }
}
