using System.Diagnostics;
using System.Net;
using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Hal.Devices;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Packets;
using Fsw.Ttc.Station;
using Xunit.Abstractions;

namespace Fsw.Daemon.Tests.Host;

/// <summary>
/// A real daemon turns its laser off while strace holds it in a sync. The bench sends a frame for each answer, so an
/// exchange is one control step, and a millisecond on the bench's clock.
/// </summary>
public sealed class StalledDiskTests(ITestOutputHelper output) : IDisposable
{
    private const double StepS = 0.001;

    // Longer than any test, each of which checks that the sync is still held when it ends.
    private const int StallS = 600;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly ScratchFolder _folder = new();
    private DaemonProcess _daemon = null!;
    private HeldRadio _radio = null!;
    private ChildProcess? _strace;
    private Instant _time = RealTimeBench.WallClock;
    private Actuation _command;

    private string TracePath => _folder.PathOf("trace");

    private string Trace => File.Exists(TracePath) ? File.ReadAllText(TracePath) : "";

    public void Dispose()
    {
        _strace?.Dispose();
        _radio?.Dispose();
        _daemon?.Dispose();
        _folder.Dispose();
    }

    /// <summary>The interlock waits neither for the disk nor for the frames before it.</summary>
    [TheoryNeeding("strace")]
    [InlineData(false, 0)]
    [InlineData(false, 500)]
    [InlineData(false, 5000)]
    [InlineData(true, 0)]
    [InlineData(true, 500)]
    public void An_open_interlock_turns_the_laser_off_within_two_steps(bool inLockstep, int framesBefore)
    {
        // A slow loop, so that the frames do pile up before it.
        StartWithLaserOn(inLockstep, rateHz: framesBefore > 0 ? 10 : 1000);
        StallDisk(_radio.Sign(Commands.SetAutonomy.With(AutonomyLevel.Near)));

        var backlog = Enumerable.Range(0, framesBefore).Select(_ => NextFrame());
        _daemon.Ports[0].SendTogether([.. backlog, NextFrame(interlockClosed: false)]);
        _command = _daemon.Receive(0);
        if (_command.LaserOn)
            Exchange(interlockClosed: false);

        Assert.False(_command.LaserOn);
        AssertStillStalled();
    }

    /// <summary>Safe mode waits neither for its own sync nor for that of a command before it.</summary>
    [TheoryNeeding("strace")]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Safe_mode_turns_the_laser_off_within_50_ms_at_1_kHz(bool inLockstep, bool isStalledBefore)
    {
        StartWithLaserOn(inLockstep, rateHz: 1000);
        byte[] earlier = _radio.Sign(Commands.SetAutonomy.With(AutonomyLevel.Near));
        byte[] safeMode = _radio.Sign(Commands.SetSafeMode.With(true));
        if (isStalledBefore)
            StallDisk(earlier);
        else
            HoldSyncs();

        _radio.Deliver(safeMode);
        int steps = 0;
        for (; steps < 50 && _command.LaserOn; steps++)
            Exchange();

        output.WriteLine($"steps to laser-off: {steps}");
        Assert.False(_command.LaserOn);
        Assert.True(SpinWait.SpinUntil(() => Trace.Contains("fsync(", StringComparison.Ordinal), Patience));
        AssertStillStalled();
    }

    /// <summary>In lockstep the terminals go on without a stalled node, which catches up afterwards.</summary>
    [FactNeeding("strace")]
    public void After_a_stall_in_lockstep_the_node_follows_the_bench_again()
    {
        StartWithLaserOn(inLockstep: true, rateHz: 1000);
        StallDisk(_radio.Sign(Commands.SetAutonomy.With(AutonomyLevel.Near)));
        Assert.False(Exchange(interlockClosed: false).LaserOn);
        Assert.True(Exchange().LaserOn);
        AssertStillStalled();

        _strace!.Kill();
        _daemon.Process.AwaitErrorLine("autonomy_set");
        _time = _time.PlusSeconds(2 * LiveTerminal.Plan.HorizonS);
        Assert.False(Exchange().LaserOn);
        _daemon.Process.AwaitErrorLine("plan_ended");
    }

    private void StartWithLaserOn(bool inLockstep, int rateHz)
    {
        var setup = new DaemonSetup(LiveTerminal.Node, Terminals: 1) { InLockstep = inLockstep };
        _daemon = new(Repository.Programs, _folder.Path, setup);
        string config = Path.Combine(_daemon.Folder, "fswd.toml");
        File.WriteAllText(config, File.ReadAllText(config).Replace("[pointing]", $"[pointing]\nrate_hz = {rateHz}"));

        // The partner is where the gimbal stands, so that there is no slew to wait for.
        var window = LiveTerminal.Plan.Windows[0] with { LineOfSight = -Vector3D.UnitX };
        string plan = _folder.PathOf("plan");
        File.WriteAllBytes(plan, PackedPlan.Pack(LiveTerminal.Plan with { Windows = [window] }));

        _daemon.Start();
        _radio = new(_daemon);
        Exchange();
        using var uplink = new ChildProcess([.. Repository.Programs.Fsw, "uplink", plan, .. _daemon.LinkArguments]);
        ExchangeUntil(() => uplink.HasExited && _command.LaserOn);
    }

    /// <summary>The daemon's first thread is the one that stores commands.</summary>
    private void HoldSyncs()
    {
        string delay = $"inject=fsync:delay_enter={StallS}s";
        _strace = new(["strace", "-p", $"{_daemon.Process.Id}", "-o", TracePath, "-e", "trace=fsync", "-e", delay]);
        ExchangeUntil(() => _strace.ErrorLines.Length > 0 && _command.LaserOn);
        Assert.Contains("attached", _strace.ErrorLines[0], StringComparison.Ordinal);
    }

    private void StallDisk(byte[] storedCommand)
    {
        HoldSyncs();
        _radio.Deliver(storedCommand);
        ExchangeUntil(() => Trace.Contains("fsync(", StringComparison.Ordinal));
        Exchange();
        ExchangeUntil(() => _command.LaserOn);
    }

    // The result of a call is written when it returns.
    private void AssertStillStalled() => Assert.Matches(@"\Afsync\(\d+\z", Trace);

    private void ExchangeUntil(Func<bool> isDone)
    {
        var waited = Stopwatch.StartNew();
        while (!isDone())
        {
            Assert.True(waited.Elapsed < Patience, string.Join('\n', _daemon.Process.ErrorLines));
            Exchange();
        }
    }

    private Actuation Exchange(bool interlockClosed = true)
    {
        // The bench's clock must not outrun the real one, by which a command arrives.
        Thread.Sleep(TimeSpan.FromSeconds(StepS));
        _daemon.Send(0, NextFrame(interlockClosed));
        _command = _daemon.Receive(0);
        return _command;
    }

    private Sensors NextFrame(bool interlockClosed = true)
    {
        _time = _time.PlusSeconds(StepS);
        return IdealTerminal.After(_command, _time, interlockClosed);
    }

    /// <summary>Keeps what a station sends, so that the test chooses the step at which it arrives.</summary>
    private sealed class HeldRadio : IRadio, IDisposable
    {
        private readonly UdpRadio _radio;
        private readonly GroundStation _station;
        private byte[] _held = [];

        public HeldRadio(DaemonProcess daemon)
        {
            _radio = new(IPEndPoint.Parse(daemon.CommandAddress));
            _station = new(this, LinkKey.Parse(File.ReadAllText(daemon.KeyPath)), new StationSettings());
        }

        public string Name => _radio.Name;

        public Instant Now => _radio.Now;

        public byte[] Sign(Message command)
        {
            Assert.Throws<OperationCanceledException>(() => _station.Run(command));
            return _held;
        }

        public void Deliver(byte[] packet) => _radio.Send(packet);

        public void Send(byte[] packet) => _held = packet;

        public byte[]? Receive(double waitS) => throw new OperationCanceledException();

        public void Dispose() => _radio.Dispose();
    }
}
