using Fsw.Ground;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;

namespace Fsw.Cli.Inputs;

internal static class Solving
{
    /// <summary>Runs the flight scheduler in slices, which leave its result as it is, and shows how far it has come.</summary>
    public static Schedule WithProgress(PlanIndex index, string label)
    {
        using var bar = new ProgressBar(label);
        var scheduler = new LinkScheduler(index);
        for (
            long budgetSteps = Math.Max(1, index.Plan.BudgetSteps);
            !scheduler.IsDone;
            scheduler.Run(1000 + (budgetSteps / 100))
        )
        {
            bar.Show((double)scheduler.StepsDone / budgetSteps);
        }

        return scheduler.Best();
    }
}
