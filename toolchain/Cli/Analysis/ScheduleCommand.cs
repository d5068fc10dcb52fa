using System.CommandLine;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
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
        var algorithms = new Algorithms();
        var name = new Option<string>("--algorithm") { Description = "The scheduler", DefaultValueFactory = _ => Algorithms.Onboard }.AcceptOnlyFromAmong(Algorithms.Names);
        return CommandLine.Command(
            "schedule", "Schedule a contact plan, and print the schedule as JSON.", "fsw schedule plan.txt --network network.toml",
            [planPath, .. options.All, name, .. algorithms.All]).Doing(given =>
        {
            var contacts = ContactPlan.Read(given.GetRequiredValue(planPath));
            var schedule = algorithms.Run(given, given.GetRequiredValue(name), contacts, options.Build(given, contacts));
            foreach (var shortfall in new Score(schedule).Shortfalls) Console.Error.WriteLine($"fsw: {shortfall}");
            using var output = Console.OpenStandardOutput();
            ScheduleJson.Write(output, schedule);
        });
    }
}
