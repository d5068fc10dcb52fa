using Fsw.Ground;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;

namespace Fsw.Cli.Inputs;

internal static class Solving
{
    private const long SlicesPerBudget = 100;
    private const long MinSliceSteps = 1000;

    /// <summary>
    /// Runs the flight scheduler in slices, which leave its result as it is, and shows how far it has come.
    /// </summary>
    public static Schedule WithProgress(PlanIndex index, string label)
    {
        using var bar = ProgressBar.Start(label);
        var scheduler = new LinkScheduler(index);
        long budgetSteps = Math.Max(1, index.Plan.BudgetSteps);
        long sliceSteps = MinSliceSteps + (budgetSteps / SlicesPerBudget);
        while (!scheduler.IsDone)
        {
            bar.Show((double)scheduler.StepsDone / budgetSteps);
            scheduler.Run(sliceSteps);
        }

        return scheduler.Best();
    }
}
