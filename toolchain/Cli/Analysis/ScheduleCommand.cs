using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.UserInput;

namespace Fsw.Cli.Analysis;

internal static class ScheduleCommand
{
    public static Command Create()
    {
        var planPath = PlanOptions.PlanArgument();
        var options = new PlanOptions();
        return CommandLine.Command(
            "schedule", "Schedule a contact plan, and print the schedule as JSON.", "fsw schedule plan.txt --network network.toml",
            [planPath, .. options.All]).Doing(given =>
        {
            var schedule = PackedFile.Solve(options.Build(given, given.GetRequiredValue(planPath)));
            foreach (var shortfall in new Score(schedule).Shortfalls) Console.Error.WriteLine($"fsw: {shortfall}");
            using var output = Console.OpenStandardOutput();
            ScheduleJson.Write(output, schedule);
        });
    }
}
