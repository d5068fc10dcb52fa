using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// The default work budget of a traffic plan: two or three seconds of a server core for a mission's day, and never
/// more than in proportion for a longer or a larger one.
/// </summary>
internal static class TrafficBudget
{
    private const double DayS = 86_400;

    // The base grows with the first few windows, so that a toy plan is not searched for seconds.
    private const long MinBaseSteps = 200_000;
    private const long BaseStepsPerWindow = 10_000;
    private const long MaxBaseSteps = 1_500_000;

    private const long StepsPerWindow = 100;
    private const double StepsPerBusyDay = 30_000;

    // A large plan's steps miss the cache more often, and the parts of it make up for each other's luck.
    private const double ManyBusyDays = 100;
    private const double PartBeyondMany = 0.25;

    public static long DefaultSteps(Plan plan)
    {
        long windows = plan.Windows.Count;
        long baseSteps = Math.Min(MaxBaseSteps, MinBaseSteps + (BaseStepsPerWindow * windows));

        // How long terminals can be busy is limited by their number, and by their windows.
        double terminalS = plan.Nodes.Sum(node => (double)node.Terminals) * plan.HorizonS;
        double windowS = plan.Windows.Sum(window => (double)window.EndS - window.StartS);
        double busyDays = Math.Min(terminalS, windowS) / DayS;
        busyDays = Math.Min(busyDays, ManyBusyDays + (PartBeyondMany * (busyDays - ManyBusyDays)));
        return Math.Min(
            PlanLimits.BudgetSteps,
            baseSteps + (StepsPerWindow * windows) + (long)(StepsPerBusyDay * busyDays)
        );
    }
}
