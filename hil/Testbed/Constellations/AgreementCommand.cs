using System.CommandLine;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed.Constellations;

internal sealed class AgreementCommand
{
    // A run's number fills the low bits of its seed, so that no two seeds share a run.
    private const int RunNumberBits = 24;

    private readonly Figures _figures = new();
    private readonly Option<int> _runs = CommandLine.Number(
        "--runs",
        "How many runs",
        least: 1,
        most: 1_000_000,
        byDefault: 1000
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "agreement",
            "Run the agreement protocol through loss, delay, restarts, and competing repairs and demands.",
            "hil/run.sh agreement --seed 1 --json",
            [_runs, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static List<AgreementRun> Play(ulong firstSeed, int count)
    {
        using var bar = new ProgressBar("agreeing");
        return [.. ParallelTrials.Run(count, number => AgreementRun.Play(firstSeed + (ulong)number), bar.Show)];
    }

    private void Run(ParseResult given)
    {
        ulong firstSeed = _figures.Seed(given) << RunNumberBits;
        var runs = Play(firstSeed, given.GetValue(_runs));
        double[] vainShares = [.. runs.SelectMany(run => run.VainShares)];
        _figures.Print(
            given,
            ("runs", runs.Count),
            ("changesMade", runs.Sum(run => run.Made)),
            ("changesFailed", runs.Sum(run => run.Failed)),
            ("changesMadeBySources", runs.Sum(run => run.MadeBySources)),
            ("requestsTaken", runs.Sum(run => run.RequestsTaken)),
            ("restarts", runs.Sum(run => run.Restarts)),
            ("doubleBookings", runs.Sum(run => run.DoubleBookings)),
            ("vainPointings", vainShares.Length),
            ("vainPointingsOverBound", vainShares.Count(share => share > 1)),
            ("longestVainShareOfBound", vainShares.DefaultIfEmpty().Max())
        );
    }
}
