using System.CommandLine;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal static class ConstellationScenarios
{
    public static Command[] All() => [ConstellationCommand.Create(), ProcessesCommand.Create(), Agreement()];

    private static Command Agreement()
    {
        var figures = new Figures();
        var runs = CommandLine.Number("--runs", "How many runs", 1, 1_000_000, 1000);
        return CommandLine
            .Command(
                "agreement",
                "Run the agreement protocol through loss, delay, restarts and competing repairs.",
                "hil/run.sh agreement --seed 1 --json",
                [runs, .. figures.Options]
            )
            .Doing(given =>
            {
                var results = Enumerable
                    .Range(0, given.GetValue(runs))
                    .AsParallel()
                    .Select(run => AgreementRun.Play((figures.Seed(given) << 24) + (ulong)run))
                    .ToList();
                figures.Print(
                    given,
                    ("runs", results.Count),
                    ("changesMade", results.Sum(run => run.Made)),
                    ("changesFailed", results.Sum(run => run.Failed)),
                    ("restarts", results.Sum(run => run.Restarts)),
                    ("doubleBookings", results.Sum(run => run.DoubleBookings)),
                    ("vainPointings", results.Sum(run => run.VainShares.Count)),
                    ("vainPointingsOverBound", results.Sum(run => run.VainShares.Count(share => share > 1))),
                    ("longestVainShareOfBound", results.SelectMany(run => run.VainShares).DefaultIfEmpty().Max())
                );
            });
    }
}
