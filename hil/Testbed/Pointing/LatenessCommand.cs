using System.CommandLine;
using System.Net;
using System.Text.Json;
using Fsw.Hal.Pat;
using Fsw.Testbed.Bundles;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Pointing;

internal static class LatenessCommand
{
    private const int BundleBytes = 100_000;

    public static Command Create()
    {
        var (figures, programs) = (new Figures(), new ProgramOptions());
        var seconds = CommandLine.Number("--seconds", "How long to measure each state", 1, 3600, 10.0);
        var priority = CommandLine.Number("--real-time-priority", "The pointing thread's, or 0 for none", 0, 99, 50);
        var rateMbps = CommandLine.Number("--rate-mbps", "The bundle traffic through the daemon", 1, 20_000, 1200.0);
        return CommandLine
            .Command(
                "lateness",
                "Measure how late a real daemon's 1 kHz loop wakes while it tracks: idle, and then while it also schedules and forwards bundles.",
                "hil/run.sh lateness --json",
                [seconds, priority, rateMbps, .. programs.All, .. figures.Options]
            )
            .Doing(given =>
            {
                using var rig = new RelayRig(new(BundleBytes, 64_000, 8 << 20));
                using var live = new LiveTerminal(programs.Programs(given), moreTables: rig.RelayTables());
                File.WriteAllText(
                    live.ConfigPath,
                    File.ReadAllText(live.ConfigPath)
                        .Replace("[pointing]", $"[pointing]\nreal_time_priority = {given.GetValue(priority)}")
                );
                var large = LiveTerminal.LargePlan() with { BudgetSteps = 1_000_000_000 };
                live.Start().Uplink(LiveTerminal.Plan);
                rig.Aim(IPEndPoint.Parse(live.Daemon.AddressOf("ltp")));
                live.Bench.Await(command => command.State == PatState.Tracking);

                // Each report covers the time since the one before.
                JsonElement Status() => JsonDocument.Parse(live.Fsw("status", "--json")).RootElement;
                double P99Us(JsonElement status) =>
                    status.GetProperty("process").GetProperty("lateness_p99_us").GetDouble();
                Status();
                Thread.Sleep(TimeSpan.FromSeconds(given.GetValue(seconds)));
                double idleUs = P99Us(Status());
                using var loading = live.BeginLoading(large);
                Status();
                for (double startS = rig.ElapsedS; rig.ElapsedS - startS < given.GetValue(seconds); )
                {
                    rig.Run(
                        (int)((rig.ElapsedS - startS) * given.GetValue(rateMbps) * 1e6 / 8 / BundleBytes),
                        mostS: 0.01
                    );
                }

                var loaded = Status();
                if (loaded.GetProperty("summary").GetProperty("scheduling").GetString() != "yes")
                    throw new InvalidDataException("the daemon was not scheduling throughout");
                figures.Print(
                    given,
                    ("idleP99Microseconds", idleUs),
                    ("loadedP99Microseconds", P99Us(loaded)),
                    ("loadedOverIdle", P99Us(loaded) / idleUs),
                    ("forwardedGbitPerSecond", 8e-9 * BundleBytes * rig.Delivered / given.GetValue(seconds)),
                    (
                        "realTimePriority",
                        live.Daemon.Process.ErrorLines.Any(line =>
                            line.Contains("priority_denied", StringComparison.Ordinal)
                        )
                            ? 0
                            : given.GetValue(priority)
                    )
                );
            });
    }
}
