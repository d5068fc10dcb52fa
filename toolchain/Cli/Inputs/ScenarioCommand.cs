using System.CommandLine;
using System.Text;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Scenarios;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class ScenarioCommand
{
    private const int MaxNodesInRole = 999;
    private const double SecondsPerHour = 3600;
    private const double LeapYearHours = 24 * 366;

    private static readonly ScenarioOptions Defaults = new();

    private readonly Option<int> _sources = CommandLine.Number(
        "--sources",
        "Orbiters at Mars",
        least: 1,
        most: MaxNodesInRole,
        byDefault: Defaults.Sources
    );
    private readonly Option<int?> _relays = CommandLine.Number(
        "--relays",
        "Relays [default: one for every eight sources]",
        least: 0,
        most: MaxNodesInRole
    );
    private readonly Option<bool> _relaysAtMars = new("--relays-at-mars")
    {
        Description = "Put the relays in orbit of Mars, not of the Earth",
    };
    private readonly Option<Instant?> _epoch = CommandLine.Time(
        "--epoch",
        $"When the plan starts [default: {Defaults.Epoch}]"
    );
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "How long the plan is",
        least: 0.1,
        most: LeapYearHours,
        byDefault: Defaults.DurationS / SecondsPerHour
    );
    private readonly Option<double> _maskDeg = CommandLine.Number(
        "--elevation-mask-deg",
        "The lowest that a station looks",
        least: 0,
        most: 80,
        byDefault: Defaults.ElevationMaskDeg
    );
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The folder to write to",
        Required = true,
        HelpName = "folder",
    };

    private IEnumerable<Symbol> Inputs => [_sources, _relays, _relaysAtMars, _epoch, _hours, _maskDeg, _output];

    public static Command Create()
    {
        var scenario = new ScenarioCommand();
        var command = CommandLine.Command(
            "scenario",
            "Write the paper's case study as a contact plan, a network file and ephemerides.",
            "fsw scenario --sources 16 -o mars",
            scenario.Inputs
        );
        return command.Doing(scenario.Run);
    }

    private void Run(ParseResult given)
    {
        var scenario = ProgressBar.While("Finding windows", () => new Scenario(OptionsOf(given)));
        (string Name, string Text)[] files =
        [
            (Scenario.PlanFile, scenario.PlanText),
            (Scenario.NetworkFile, scenario.NetworkText),
            (Scenario.EphemeridesFile, scenario.EphemeridesText),
        ];
        string folder = given.GetRequiredValue(_output);
        foreach (var (name, text) in files)
        {
            string path = Path.Combine(folder, name);
            OutputFile.Write(path, Encoding.UTF8.GetBytes(text));
            Console.WriteLine(path);
        }
    }

    private ScenarioOptions OptionsOf(ParseResult given)
    {
        var epoch = given.GetValue(_epoch) ?? Defaults.Epoch;
        var epochOnWholeSecond = Instant.FromUnixSeconds(epoch.UnixSeconds);
        return new()
        {
            Sources = given.GetValue(_sources),
            Relays = given.GetValue(_relays),
            RelaysAtMars = given.GetValue(_relaysAtMars),
            Epoch = epochOnWholeSecond,
            DurationS = (int)Math.Round(given.GetValue(_hours) * SecondsPerHour),
            ElevationMaskDeg = given.GetValue(_maskDeg),
        };
    }
}
