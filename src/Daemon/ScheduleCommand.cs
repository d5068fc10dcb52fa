using System.CommandLine;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.UserInput;

namespace Fsw.Daemon;

internal static class ScheduleCommand
{
    public static Command Create()
    {
        var packed = new Argument<string>("packed") { Description = "A plan from \"fsw pack\"" };
        var memoryMib = CommandLine.Number(
            "--memory-budget-mib",
            "Refuse a plan that needs more memory",
            1,
            1 << 20,
            1024
        );
        return CommandLine
            .Command(
                "schedule",
                "Run the flight scheduler once, and print the schedule as JSON.",
                "fswd schedule day1.plan",
                packed,
                memoryMib
            )
            .Doing(given =>
            {
                string path = given.GetRequiredValue(packed);
                var index = InputFile.Named(path, () =>
                    PackedPlan.Unpack(
                        InputFile.ReadBytes(path, PlanLimits.PackedBytes),
                        (long)given.GetValue(memoryMib) << 20
                    )
                );
                var schedule = LinkScheduler.Solve(index);
                schedule.CheckDigest();
                foreach (var shortfall in new Score(schedule).Shortfalls)
                    Console.Error.WriteLine($"fswd: {shortfall}");
                using var output = Console.OpenStandardOutput();
                ScheduleJson.Write(output, schedule);
            });
    }
}
