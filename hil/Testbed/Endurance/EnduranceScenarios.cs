using System.CommandLine;
using System.Diagnostics;
using Fsw.Ground;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Scenarios;
using Fsw.Testbed.Devices;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Endurance;

internal static class EnduranceScenarios
{
    public static Command[] All() => [PowerCutsCommand(), SoakCommand(), RestartCommand()];

    private static Command PowerCutsCommand()
    {
        var figures = new Figures();
        var count = CommandLine.Number("--count", "How many cuts", 1, 100_000, 1000);
        return CommandLine
            .Command(
                "power-cuts",
                "Cut a relay's power during uplink, activation and forwarding, on a disk that tears and drops what is not synced.",
                "hil/run.sh power-cuts --seed 1 --json",
                [count, .. figures.Options]
            )
            .Doing(given =>
            {
                using var run = new PowerCuts(figures.Seed(given));
                for (int cut = 0; cut < given.GetValue(count); cut++)
                    run.CutOnce();
                figures.Print(
                    given,
                    ("cutsInUplink", run.Cuts[0]),
                    ("cutsInActivation", run.Cuts[1]),
                    ("cutsInForwarding", run.Cuts[2]),
                    ("plansAcknowledged", run.PlansAcknowledged),
                    ("plansLost", run.PlansLost),
                    ("bundlesLost", run.DrainAndCountLostBundles()),
                    ("bundlesAcknowledged", run.BundlesAcknowledged)
                );
            });
    }

    private static Command SoakCommand()
    {
        var (figures, programs) = (new Figures(), new ProgramOptions());
        var days = CommandLine.Number("--days", "How many plans to fly, one after another", 2, 366, 30);
        var plan = new Option<string>("--plan")
        {
            Description = "A contact plan to fly each day [default: the case study with 64 sources]",
            HelpName = "file",
        };
        var network = new Option<string>("--network") { Description = "Its network file", HelpName = "file" };
        return CommandLine
            .Command(
                "soak",
                "Fly a real daemon for many simulated days with a new plan each day, and watch its memory and its handles.",
                "hil/run.sh soak --days 30 --json",
                [days, plan, network, .. programs.All, .. figures.Options]
            )
            .Doing(given =>
            {
                if (given.GetValue(plan) is null != given.GetValue(network) is null)
                    throw new UsageException("--plan and --network go together");
                var inputs = given.GetValue(plan) is { } path
                    ? new PlanInputs(ContactPlan.Read(path), NetworkReader.Read(given.GetValue(network)!))
                    : new Scenario(new() { Sources = 64 }).Inputs() with
                    {
                        Ephemerides = null,
                    };
                List<DayEnd> ends;
                using (var bar = new ProgressBar("flying"))
                {
                    ends = Soak.Fly(
                        programs.Programs(given),
                        inputs.Build() with
                        {
                            Epoch = null,
                        },
                        given.GetValue(days),
                        bar.Show
                    );
                }

                // The first days fill the store with its three plans, so the second third is the one to compare with.
                DayEnd[] middle = [.. ends[(ends.Count / 3)..(2 * ends.Count / 3)]],
                    last = [.. ends[(2 * ends.Count / 3)..]];
                figures.Print(
                    given,
                    ("days", ends.Count),
                    ("peakResidentMib", ends[^1].PeakResidentMib),
                    ("middleThirdResidentMib", middle.Average(end => end.ResidentMib)),
                    ("lastThirdResidentMib", last.Average(end => end.ResidentMib)),
                    ("firstDayHandles", ends[0].Handles),
                    ("lastDayHandles", ends[^1].Handles),
                    ("firstDayThreads", ends[0].Threads),
                    ("lastDayThreads", ends[^1].Threads),
                    ("leastFlownPercent", 100 * ends.Min(end => end.FlownShare))
                );
            });
    }

    private static Command RestartCommand()
    {
        var (figures, programs) = (new Figures(), new ProgramOptions());
        return CommandLine
            .Command(
                "restart",
                "Kill a real daemon that holds a 64-source plan, and time it from its start until it drives its gimbal again.",
                "hil/run.sh restart --json",
                [.. programs.All, .. figures.Options]
            )
            .Doing(given =>
            {
                using var live = new LiveTerminal(programs.Programs(given)).Start();
                live.Uplink(LiveTerminal.LargePlan() with { BudgetSteps = 50_000 });
                double[] seconds =
                [
                    .. Enumerable
                        .Range(0, 10)
                        .Select(_ =>
                        {
                            var since = Stopwatch.StartNew();
                            live.Start().Bench.Await(command => command.DrivesGimbal);
                            return since.Elapsed.TotalSeconds;
                        }),
                ];
                figures.Print(
                    given,
                    ("restarts", seconds.Length),
                    ("meanSeconds", seconds.Average()),
                    ("longestSeconds", seconds.Max())
                );
            });
    }
}
