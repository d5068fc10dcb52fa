using System.CommandLine;
using System.Text.Json;
using Fsw.Ground;
using Fsw.Hal.Pat;
using Fsw.Testbed.Bundles;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Pointing;

internal sealed class LatenessCommand
{
    private const int BundleBytes = 100_000;

    // The source is given more bundles this often.
    private const double PacingS = 0.01;

    // Enough to keep the daemon scheduling while it is measured.
    private const long EndlessBudgetSteps = 1_000_000_000;

    private readonly Figures _figures = new();
    private readonly ProgramOptions _programs = new();
    private readonly Option<double> _seconds = CommandLine.Number(
        "--seconds",
        "How long to measure each state",
        least: 1,
        most: 3600,
        byDefault: 10.0
    );
    private readonly Option<int> _priority = CommandLine.Number(
        "--real-time-priority",
        "The pointing thread's, or 0 for none",
        least: 0,
        most: 99,
        byDefault: 50
    );
    private readonly Option<double> _rateMbps = CommandLine.Number(
        "--rate-mbps",
        "The bundle traffic through the daemon",
        least: 1,
        most: 20_000,
        byDefault: 1200.0
    );

    private readonly Option<int> _busyThreads = CommandLine.Number(
        "--busy-threads",
        "How many other threads compete for the cores while the daemon loads a plan and schedules",
        least: 0,
        most: 1024,
        byDefault: 0
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "lateness",
            "Measure how late a real daemon's 1 kHz loop wakes while it tracks: "
                + "idle, and then while it also schedules and forwards bundles.",
            "hil/run.sh lateness --json",
            [_seconds, _priority, _rateMbps, _busyThreads, .. _programs.All, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static void SetPriority(LiveTerminal live, int priority)
    {
        string config = File.ReadAllText(live.ConfigPath);
        config = config.Replace("[pointing]", $"[pointing]\nreal_time_priority = {priority}");
        File.WriteAllText(live.ConfigPath, config);
    }

    private static void StartTracking(LiveTerminal live, RelayRig rig)
    {
        live.Start();
        live.Uplink(LiveTerminal.Plan);
        rig.Aim(live.Daemon.LtpAddress());
        live.Bench.Await(command => command.State == PatState.Tracking);
    }

    /// <summary>The daemon's status over the time that something takes.</summary>
    private static JsonElement StatusOver(DaemonProcess daemon, Action period)
    {
        // Each report covers the time since the one before.
        daemon.QueryStatus();
        period();
        return daemon.QueryStatus();
    }

    private static void SendBundles(RelayRig rig, double rateMbps, double seconds)
    {
        double startS = rig.ElapsedS;
        while (rig.ElapsedS - startS < seconds)
        {
            double dueBits = (rig.ElapsedS - startS) * rateMbps * Units.BitsPerMbit;
            int dueBundles = (int)(dueBits / Units.BitsPerByte / BundleBytes);
            rig.Run(dueBundles, PacingS);
        }
    }

    // They end with the testbed.
    private static void KeepCoresBusy(int threads)
    {
        for (int started = 0; started < threads; started++)
            new Thread(SpinForEver) { IsBackground = true }.Start();
    }

    private static void SpinForEver()
    {
        while (true)
            Thread.SpinWait(1);
    }

    private static bool WasDeniedPriority(DaemonProcess daemon) =>
        daemon.Process.ErrorLines.Any(line => line.Contains("priority_denied", StringComparison.Ordinal));

    private void Run(ParseResult given)
    {
        using var bar = ProgressBar.Start("measuring");
        double seconds = given.GetValue(_seconds);
        int priority = given.GetValue(_priority);
        using var rig = new RelayRig(new(BundleBytes, SegmentBytes: 64_000, WindowBytes: 8 * Units.BytesPerMib));
        using var live = new LiveTerminal(_programs.Programs(given), moreTables: rig.RelayTables());
        SetPriority(live, priority);
        var largePlan = LiveTerminal.LargePlan() with { BudgetSteps = EndlessBudgetSteps };
        StartTracking(live, rig);

        var idle = StatusOver(live.Daemon, () => Thread.Sleep(TimeSpan.FromSeconds(seconds)));
        KeepCoresBusy(given.GetValue(_busyThreads));
        using var loading = live.BeginLoading(largePlan);
        var unpacked = live.Daemon.QueryStatus();
        var loaded = StatusOver(live.Daemon, () => SendBundles(rig, given.GetValue(_rateMbps), seconds));
        if (!DaemonStatus.IsScheduling(loaded))
            throw new InvalidDataException("the daemon was not scheduling throughout");

        double idleUs = DaemonStatus.LatenessP99Us(idle);
        double loadedUs = DaemonStatus.LatenessP99Us(loaded);
        _figures.Print(
            given,
            ("idleP99Microseconds", idleUs),
            ("loadedP99Microseconds", loadedUs),
            ("loadedOverIdle", loadedUs / idleUs),
            ("unpackingMaxMicroseconds", DaemonStatus.LatenessMaxUs(unpacked)),
            ("loadedMaxMicroseconds", DaemonStatus.LatenessMaxUs(loaded)),
            ("forwardedGbitPerSecond", Units.GbitPerByte * BundleBytes * rig.Delivered / seconds),
            ("realTimePriority", WasDeniedPriority(live.Daemon) ? 0 : priority)
        );
    }
}
