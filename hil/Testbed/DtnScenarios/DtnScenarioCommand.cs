using System.CommandLine;
using Fsw.Ground;
using Fsw.Ground.DtnScenarios;
using Fsw.UserInput;

namespace Fsw.Testbed.DtnScenarios;

internal sealed class DtnScenarioCommand
{
    private readonly Figures _figures = new();
    private readonly Argument<string> _folder = new("dir")
    {
        Description = "A folder with nodes.json, traffic.json, planned_contacts.csv and actual_contacts.csv",
    };
    private readonly Option<double?> _scale = CommandLine.Number(
        "--scale",
        "What to divide the traffic by, and the rates with it; 1 for none [default: enough for a short run]",
        least: 1,
        most: 1e18
    );
    private readonly Option<double?> _hours = CommandLine.Number(
        "--hours",
        "Run only so much from the start",
        least: 0.001,
        most: 1e6
    );
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Read the files and print the scaling, and run nothing",
    };

    public Command Create()
    {
        var command = CommandLine.Command(
            "dtn-scenario",
            "Run a CCSDS DTN reference scenario through our bundle agents, on a virtual clock.",
            "hil/run.sh dtn-scenario low-earth-orbit --json",
            [_folder, _scale, _hours, _dryRun, .. _figures.Options]
        );
        return command.Doing(Run);
    }

    /// <exception cref="InvalidDataException">A bundle is not accounted for, or none was delivered.</exception>
    internal static void Judge(ScenarioOutcome outcome)
    {
        if (outcome.Total.Lost != 0)
            throw new InvalidDataException($"lost is {outcome.Total.Lost}, expected 0");
        if (outcome.Total.Delivered == 0)
            throw new InvalidDataException("delivered is 0: the run moved no data, and so proves nothing");
    }

    private void Run(ParseResult given)
    {
        List<string> notes = [];
        var scenario = DtnScenario.Read(given.GetRequiredValue(_folder), notes);
        foreach (string note in notes)
            Console.Error.WriteLine($"testbed: {note}");
        if (given.GetValue(_hours) is { } hours)
            scenario = scenario.Until(hours * Units.SecondsPerHour);

        var scaling = new Scaling(scenario, given.GetValue(_scale));
        ScenarioOutcome? outcome = null;
        if (!given.GetValue(_dryRun))
        {
            using var bar = ProgressBar.Start("flying");
            using var run = new ScenarioRun(scenario, scaling, _figures.Seed(given));
            outcome = run.Finish();
        }

        var report = new ScenarioReport(scenario, scaling, outcome);
        if (_figures.AsJson(given))
            report.PrintJson();
        else
            report.PrintText();
        if (outcome is not null)
            Judge(outcome);
    }
}
