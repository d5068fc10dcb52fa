using System.CommandLine;
using System.Diagnostics;
using Fsw.Cli.Inputs;
using Fsw.Ground.ContactPlans;
using Fsw.Ground.Schedules;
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
        var name = new Option<string>("--algorithm")
        {
            Description = "The scheduler",
            DefaultValueFactory = _ => Algorithms.Onboard,
        }.AcceptOnlyFromAmong(Algorithms.Names);
        var format = CommandLine.Choice<AgentFormat>(
            "--to",
            "Print the links' times with data as a bundle agent's contacts, in place of the JSON"
        );
        return CommandLine
            .Command(
                "schedule",
                "Schedule a contact plan, and print the schedule as JSON.",
                "fsw schedule plan.txt --network network.toml",
                [planPath, .. options.All, name, format, .. algorithms.All, algorithms.WarmStart]
            )
            .Doing(given =>
            {
                var clock = Stopwatch.StartNew();
                algorithms.CheckOptions(given, given.GetRequiredValue(name));
                var contacts = options.Read(given, given.GetRequiredValue(planPath));
                var outcome = algorithms.Run(
                    given,
                    given.GetRequiredValue(name),
                    contacts,
                    options.Build(given, contacts),
                    clock
                );
                foreach (var shortfall in new Score(outcome.Schedule).Shortfalls)
                    Console.Error.WriteLine($"fsw: {shortfall}");
                if (given.GetValue(format) is { } agentFormat)
                {
                    ConvertCommand.Print(ScheduledContacts.Of(outcome.Schedule, contacts.Path), agentFormat);
                    return;
                }

                using var output = Console.OpenStandardOutput();
                ScheduleJson.Write(output, outcome.Schedule, outcome.WriteDetails);
            });
    }
}
