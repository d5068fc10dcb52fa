using System.CommandLine;
using System.Text;
using Fsw.Astro;
using Fsw.Ground.Scenarios;
using Fsw.UserInput;

namespace Fsw.Cli.Inputs;

internal static class ScenarioCommand
{
    public static Command Create()
    {
        var usual = new ScenarioOptions();
        var sources = CommandLine.Number("--sources", "Orbiters at Mars", 1, 999, usual.Sources);
        var relays = CommandLine.Number("--relays", "Relays [default: one for every eight sources]", 0, 999);
        var atMars = new Option<bool>("--relays-at-mars")
        {
            Description = "Put the relays in orbit of Mars, not of the Earth",
        };
        var epoch = CommandLine.Time("--epoch", $"When the plan starts [default: {usual.Epoch}]");
        var hours = CommandLine.Number("--hours", "How long the plan is", 0.1, 24.0 * 366, usual.DurationS / 3600.0);
        var maskDeg = CommandLine.Number(
            "--elevation-mask-deg",
            "The lowest that a station looks",
            0,
            80,
            usual.ElevationMaskDeg
        );
        var output = new Option<string>("--output", "-o")
        {
            Description = "The folder to write to",
            Required = true,
            HelpName = "folder",
        };
        return CommandLine
            .Command(
                "scenario",
                "Write the paper's case study as a contact plan, a network file and ephemerides.",
                "fsw scenario --sources 16 -o mars",
                sources,
                relays,
                atMars,
                epoch,
                hours,
                maskDeg,
                output
            )
            .Doing(given =>
            {
                var scenario = new Scenario(
                    new()
                    {
                        Sources = given.GetValue(sources),
                        Relays = given.GetValue(relays),
                        RelaysAtMars = given.GetValue(atMars),
                        Epoch = Instant.FromUnixSeconds((given.GetValue(epoch) ?? usual.Epoch).UnixSeconds),
                        DurationS = (int)Math.Round(given.GetValue(hours) * 3600),
                        ElevationMaskDeg = given.GetValue(maskDeg),
                    }
                );
                string folder = given.GetRequiredValue(output);
                foreach (
                    var (name, text) in new[]
                    {
                        (Scenario.PlanFile, scenario.PlanText),
                        (Scenario.NetworkFile, scenario.NetworkText),
                        (Scenario.EphemeridesFile, scenario.EphemeridesText),
                    }
                )
                {
                    OutputFile.Write(Path.Combine(folder, name), Encoding.UTF8.GetBytes(text));
                    Console.WriteLine(Path.Combine(folder, name));
                }
            });
    }
}
