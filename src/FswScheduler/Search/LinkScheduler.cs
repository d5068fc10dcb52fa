using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.TrafficMoves;

namespace Fsw.Scheduler.Search;

/// <summary>
/// The onboard scheduler. It runs the search that the plan's profile names, or, if this program lacks that profile,
/// takes the ground's links. The result depends on the plan alone, not on the processor or on how the work is sliced.
/// </summary>
public sealed class LinkScheduler
{
    private const long BaseBudgetSteps = 370_000;
    private const int WindowsInBaseBudget = 3600;
    private const long StepsPerFurtherWindow = 116;

    // Exactly one of the two is set.
    private readonly ISearch? _search;
    private readonly Schedule? _groundSchedule;

    /// <summary>Allocates all that the search needs.</summary>
    /// <exception cref="InvalidDataException">The links that the plan brings with it cannot be flown.</exception>
    public LinkScheduler(PlanIndex index)
    {
        var profile = SearchProfiles.Of(index.Plan);
        if (profile is null)
            _groundSchedule = GroundSchedule.InPlaceOfSearch(index);
        else
            _search = ISearch.For(index, profile, scope: null);
    }

    public bool IsDone => _search?.IsDone ?? true;

    public long StepsDone => _search?.Workspace.Work.Steps ?? 0;

    /// <summary>
    /// Under half a second of work on a server core for a day's plan, and more for each window beyond.
    /// </summary>
    public static long DefaultBudgetSteps(int windows) =>
        BaseBudgetSteps + (StepsPerFurtherWindow * Math.Max(0, windows - WindowsInBaseBudget));

    /// <summary>The work budget of a finished plan whose network file gives none.</summary>
    public static long DefaultBudgetSteps(Plan plan) =>
        plan.Model == PlanModel.Traffic ? TrafficBudget.DefaultSteps(plan) : DefaultBudgetSteps(plan.Windows.Count);

    /// <summary>Whether this program can compute a plan's schedule itself.</summary>
    public static bool HasProfileOf(Plan plan) => SearchProfiles.Of(plan) is not null;

    public static Schedule Solve(PlanIndex index)
    {
        var scheduler = new LinkScheduler(index);
        while (!scheduler.IsDone)
            scheduler.Run(PlanLimits.BudgetSteps);
        return scheduler.Best();
    }

    /// <summary>Works for about so many steps, or until done. It allocates nothing.</summary>
    public void Run(long steps) => _search?.Run(steps);

    /// <summary>The best schedule so far. It is legal at every moment.</summary>
    public Schedule Best() => _groundSchedule ?? _search!.Best();
}
