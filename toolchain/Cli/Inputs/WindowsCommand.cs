using System.CommandLine;
using Fsw.Astro;
using Fsw.Ground;
using Fsw.Ground.Networks;
using Fsw.Ground.Sky.Windows;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal sealed class WindowsCommand
{
    private const double HourS = 3600;
    private const double MinHours = 0.001;
    private const double UsualHours = 24;

    private readonly Argument<string> _network = new("network")
    {
        Description = "The network file, with a site or an orbit for each node",
    };
    private readonly Option<Instant?> _start = CommandLine.Time("--start", "When the plan starts, in UTC");
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "How long it is",
        MinHours,
        PlanLimits.HorizonS / HourS,
        UsualHours
    );
    private readonly Option<WindowFormat?> _format = CommandLine.Choice<WindowFormat>(
        "--to",
        "What to print: a plan in whole seconds, which is the default, or a table with dates"
    );

    private WindowsCommand() => _start.Required = true;

    public static Command Create()
    {
        var windows = new WindowsCommand();
        var command = CommandLine.Command(
            "windows",
            "Print the contact plan that a network's sites and orbits give.",
            "fsw windows network.toml --start 2025-10-04T00:00:00Z --hours 24 > plan.txt",
            [windows._network, windows._start, windows._hours, windows._format]
        );
        return command.Doing(windows.Run);
    }

    private void Run(ParseResult given)
    {
        var network = ProgressBar.While("Reading", () => NetworkReader.Read(given.GetRequiredValue(_network)));
        var start = given.GetValue(_start)!.Value;
        Messages.Legend = new(network.NodeNames, start);
        var end = start.PlusSeconds(given.GetValue(_hours) * HourS);
        var format = given.GetValue(_format) ?? WindowFormat.Plan;
        var (text, notes) = ProgressBar.While("Finding windows", () => WindowList.Write(network, start, end, format));
        PlanFileOptions.Tell(notes);
        Console.Out.Write(text);
    }
}
