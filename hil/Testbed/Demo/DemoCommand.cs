using System.CommandLine;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Demo;

internal static class DemoCommand
{
    public static Command Create()
    {
        var programs = new ProgramOptions();
        var plan = new Option<string>("--plan")
        {
            Description = "A contact plan to fly, in place of a generated scenario",
            HelpName = "file",
        };
        var network = new Option<string>("--network") { Description = "Its network file", HelpName = "file" };
        var ephemerides = new Option<string>("--ephemerides")
        {
            Description = "Its ephemerides. Without them, terminals point along each window's line of sight",
            HelpName = "file",
        };
        var node = CommandLine.Number("--node", "The node to fly [default: the first relay]", 1, long.MaxValue);
        var hours = CommandLine.Number("--hours", "The most of the plan to fly", 0.1, 8784, 24.0);
        var seed = CommandLine.Number(
            "--seed",
            "Draws the pointing errors, the jitter and the fades",
            0,
            long.MaxValue,
            1L
        );
        var misalignment = CommandLine.Number(
            "--misalignment-deg",
            "How far the gimbals sit from where the plan has them",
            0,
            90,
            new Plant.PlantSettings().MisalignmentDeg
        );
        var noFault = new Option<bool>("--no-fault")
        {
            Description = "Leave out the fault and its repair, as --plan does",
        };
        return CommandLine
            .Command(
                "demo",
                "Uplink a plan to real daemons, fly it against simulated terminals, relay a file, repair a fault, and compare what was flown with what was planned.",
                "hil/demo.sh --plan plan.txt --network network.toml",
                [plan, network, ephemerides, node, hours, seed, misalignment, noFault, .. programs.All]
            )
            .Doing(given =>
            {
                if (given.GetValue(plan) is null != given.GetValue(network) is null)
                    throw new UsageException("--plan and --network go together");
                if (given.GetValue(plan) is null && given.GetValue(ephemerides) is not null)
                    throw new UsageException("--ephemerides needs --plan");
                using var folder = new ScratchFolder();
                var demo = new DemoFlight(programs.Programs(given), folder.Path, Console.Out)
                {
                    Node = given.GetValue(node),
                    MostHours = given.GetValue(hours),
                    ShowsRepair = given.GetValue(plan) is null && !given.GetValue(noFault),
                    Seed = (ulong)given.GetValue(seed),
                    Plant = new() { MisalignmentDeg = given.GetValue(misalignment) },
                };
                return demo.Fly(
                    given.GetValue(plan) is { } path
                        ? new(path, given.GetValue(network)!, given.GetValue(ephemerides))
                        : demo.GenerateScenario()
                )
                    ? 0
                    : 1;
            });
    }
}
