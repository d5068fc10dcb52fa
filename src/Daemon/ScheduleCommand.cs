using System.CommandLine;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Ttc.Dictionary;
using Fsw.UserInput;

namespace Fsw.Daemon;

/// <summary>fswd schedule: the flight scheduler, run once on a file.</summary>
internal static class ScheduleCommand
{
    private const long BytesPerMib = 1 << 20;
    private const int DefaultBudgetMib = 1024;
    private const int MaxBudgetMib = 1 << 20;

    public static Command Create()
    {
        var packed = new Argument<string>("packed") { Description = "A plan from \"fsw pack\"" };
        var budgetMib = CommandLine.Number(
            "--memory-budget-mib",
            "Refuse a plan that needs more memory",
            1,
            MaxBudgetMib,
            DefaultBudgetMib
        );
        var command = CommandLine.Command(
            "schedule",
            "Run the flight scheduler once, and print the schedule as JSON.",
            "fswd schedule day1.plan",
            packed,
            budgetMib
        );
        return command.Doing(given => Run(given.GetRequiredValue(packed), given.GetValue(budgetMib) * BytesPerMib));
    }

    private static void Run(string path, long memoryBudgetBytes)
    {
        byte[] file = InputFile.Named(path, () => InputFile.ReadBytes(path, PlanLimits.PackedBytes));
        var index = InputFile.Named(path, () => PackedPlan.Unpack(file, memoryBudgetBytes));
        var schedule = LinkScheduler.Solve(index);
        schedule.CheckDigest();
        if (!LinkScheduler.HasProfileOf(index.Plan))
        {
            var notice = Events.ProfileUnknown.With(PackedPlan.IdOf(file), index.Plan.SearchProfile);
            Console.Error.WriteLine($"fswd: {notice}");
        }

        var score = new Score(schedule);
        foreach (var shortfall in score.Shortfalls)
            Console.Error.WriteLine($"fswd: {shortfall}");
        using var output = Console.OpenStandardOutput();
        ScheduleJson.WriteScored(output, schedule, score, writeMore: null);
    }
}
