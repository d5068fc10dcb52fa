using System.CommandLine;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Bundles;

internal static class BundleScenarios
{
    private delegate IEnumerable<(string Name, double Value)> Trial(ParseResult given, RelayTrials trials, ulong seed);

    public static Command[] All() => [Throughput(), Kills(), Memory()];

    private static Command Throughput()
    {
        var seconds = CommandLine.Number("--seconds", "How long to measure each relay", 0.1, 3600, 5.0);
        var segmentBytes = CommandLine.Number("--segment-bytes", "The largest LTP segment", 128, 65_000, 64_000);
        var windowKib = CommandLine.Number(
            "--window-kib",
            "What each sender may have unacknowledged",
            1,
            1 << 20,
            8192
        );
        var ionWindowKib = CommandLine.Number(
            "--ion-window-kib",
            "The same for the source with ION, whose socket has only the system's default buffer",
            1,
            1 << 20,
            96
        );
        return Scenario(
            "throughput",
            "Send 100 kB bundles over LTP through a real daemon whose store is in TMPDIR, and then through ION if ION_HOME is set.",
            [seconds, segmentBytes, windowKib, ionWindowKib],
            (given, trials, seed) =>
            {
                var settings = new RigSettings(
                    100_000,
                    given.GetValue(segmentBytes),
                    1024L * given.GetValue(windowKib),
                    Seed: seed
                );
                if (IonNode.Home is null)
                    Console.Error.WriteLine("testbed: ION_HOME is not set, so ION is not measured");
                double Ion(IonStore store) =>
                    IonNode.Home is null
                        ? double.NaN
                        : trials.IonGbitPerS(
                            settings with
                            {
                                WindowBytes = 1024L * given.GetValue(ionWindowKib),
                            },
                            given.GetValue(seconds),
                            store
                        );
                return
                [
                    .. trials.Throughput(settings, given.GetValue(seconds)),
                    ("ionInMemoryGbitPerSecond", Ion(IonStore.InMemory)),
                    ("ionReversibleGbitPerSecond", Ion(IonStore.Reversible)),
                ];
            }
        );
    }

    private static Command Kills()
    {
        var kills = CommandLine.Number("--kills", "How often to kill the relay", 0, 100_000, 50);
        var loss = CommandLine.Number("--loss", "The share of datagrams that is lost", 0, 0.5, 0.05);
        return Scenario(
            "relay-kills",
            "Send bundles through a real daemon over links that lose datagrams, and kill it at random moments.",
            [kills, loss],
            (given, trials, seed) =>
                trials.Kills(new(20_000, 1400, 4 << 20, given.GetValue(loss), seed), given.GetValue(kills))
        );
    }

    private static Command Memory()
    {
        var bundles = CommandLine.Number("--bundles", "How many to store", 1, 20_000_000, 1_000_000);
        return Scenario(
            "bundle-memory",
            "Fill a real daemon's store with small bundles, and measure the memory that each costs.",
            [bundles],
            (given, trials, seed) => trials.Memory(new(16, 64_000, 1 << 20, Seed: seed), given.GetValue(bundles))
        );
    }

    private static Command Scenario(string name, string description, Symbol[] options, Trial trial)
    {
        var (figures, programs) = (new Figures(), new ProgramOptions());
        return CommandLine
            .Command(name, description, $"hil/run.sh {name} --json", [.. options, .. figures.Options, .. programs.All])
            .Doing(given =>
            {
                using var folder = new ScratchFolder();
                figures.Print(
                    given,
                    [.. trial(given, new(programs.Programs(given), folder.Path), figures.Seed(given))]
                );
            });
    }
}
