using System.CommandLine;
using System.Text.Json;
using Fsw.Astro.Arithmetic;
using Fsw.Ground;
using Fsw.UserInput;

namespace Fsw.Testbed.Commanding;

internal sealed class CommandingCommand
{
    // Each node starts with an empty disk and true counters, which one wrong clock spoils for good.
    private const int CommandsPerNode = 1000;
    private const int MaxNotes = 20;

    private readonly Figures _figures = new();
    private readonly Option<int> _count = CommandLine.Number(
        "--count",
        "How many commands, at least",
        least: 1,
        most: 1_000_000_000,
        byDefault: 20_000
    );

    public Command Create()
    {
        var command = CommandLine.Command(
            "commanding",
            "Command nodes through loss, repeats, wrong clocks, restarts and disk faults, and check every step.",
            "hil/run.sh commanding --seed 1 --count 1000000 --json",
            [_count, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    private static string NameOf(Tally tally) => JsonNamingPolicy.CamelCase.ConvertName($"{tally}");

    private void Run(ParseResult given)
    {
        var seeds = new SeededRandom(_figures.Seed(given));
        int count = given.GetValue(_count);
        CommandingRun? run = null;
        int nodes = 0;
        int notes = 0;
        var tally = new CommandingTally(Note);
        using var bar = new ProgressBar("commanding");
        while (tally[Tally.Commands] < count)
        {
            bar.Show((double)tally[Tally.Commands] / count);
            nodes++;
            run = new CommandingRun(seeds.NextBits(), tally);
            run.RunUntil(Math.Min(count, tally[Tally.Commands] + CommandsPerNode));
        }

        _figures.Print(given, [.. Enum.GetValues<Tally>().Select(each => (NameOf(each), (double)tally[each]))]);

        void Note(string what)
        {
            notes++;
            if (notes <= MaxNotes)
                Console.Error.WriteLine($"node {nodes}, {run?.Conditions}: {what}");
        }
    }
}
