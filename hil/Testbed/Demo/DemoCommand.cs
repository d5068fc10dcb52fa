using System.CommandLine;
using Fsw.Ground;
using Fsw.Testbed.Plant;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Testbed.Demo;

internal sealed class DemoCommand
{
    private readonly ProgramOptions _programs = new();
    private readonly PlanOptions _plan = new("A contact plan to fly, in place of a generated scenario");
    private readonly Option<string> _ephemerides = new("--ephemerides")
    {
        Description = "Its ephemerides. Without them, terminals point along each window's line of sight",
        HelpName = "file",
    };
    private readonly Option<long?> _node = CommandLine.Number(
        "--node",
        "The node to fly [default: the first relay]",
        least: 1,
        most: long.MaxValue
    );
    private readonly Option<double> _hours = CommandLine.Number(
        "--hours",
        "The most of the plan to fly",
        least: 0.1,
        most: 8784,
        byDefault: 24.0
    );
    private readonly Option<long> _seed = CommandLine.Number(
        "--seed",
        "Draws the pointing errors, the jitter and the fades",
        least: 0,
        most: long.MaxValue,
        byDefault: 1L
    );
    private readonly Option<double> _misalignmentDeg = CommandLine.Number(
        "--misalignment-deg",
        "How far the gimbals sit from where the plan has them",
        least: 0,
        most: 90,
        byDefault: new PlantSettings().MisalignmentDeg
    );
    private readonly Option<bool> _noFault = new("--no-fault")
    {
        Description = "Leave out the fault and its repair, as --plan does",
    };

    public Command Create()
    {
        var command = CommandLine.Command(
            "demo",
            "Uplink a plan to real daemons, fly it against simulated terminals, relay a file, repair a fault, "
                + "and compare what was flown with what was planned.",
            "hil/demo.sh --plan plan.txt --network network.toml",
            [.. _plan.All, _ephemerides, _node, _hours, _seed, _misalignmentDeg, _noFault, .. _programs.All]
        );
        return command.Doing(Run);
    }

    private int Run(ParseResult given)
    {
        var files = GivenFiles(given);
        using var folder = new ScratchFolder();
        using var bar = ProgressBar.Start("flying");
        var demo = new DemoFlight(_programs.Programs(given), folder.Path, Console.Out)
        {
            Node = given.GetValue(_node),
            MostHours = given.GetValue(_hours),
            ShowsRepair = files is null && !given.GetValue(_noFault),
            Seed = (ulong)given.GetValue(_seed),
            Plant = new() { MisalignmentDeg = given.GetValue(_misalignmentDeg) },
        };
        files ??= demo.GenerateScenario();
        bool hasPassed = demo.Fly(files);
        return hasPassed ? 0 : 1;
    }

    /// <summary>The user's own plan, or null.</summary>
    private PlanFiles? GivenFiles(ParseResult given)
    {
        string? ephemerides = given.GetValue(_ephemerides);
        if (_plan.Paths(given) is var (plan, network))
            return new(plan, network, ephemerides);
        if (ephemerides is not null)
            throw new UsageException("--ephemerides needs --plan");
        return null;
    }
}
