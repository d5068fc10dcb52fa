using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>
/// Format 1 always means the oldest search, which can fall far short under a limit on waiting or on a buffer. But a
/// format 1 plan can carry a schedule, and every daemon flies one that comes with no work budget as it is. So the
/// ground can hand up what the newest search finds.
/// </summary>
public static class HandedUpSchedule
{
    // Well beyond what another seed changes, so that a plan which the oldest search suits is packed as it always was.
    private const double ClearGain = 0.05;

    /// <summary>The newest search's schedule for the same plan, or null unless that is clearly better.</summary>
    /// <param name="oldest">What a format 1 plan's own search has given.</param>
    public static Schedule? InPlaceOf(Schedule oldest, Func<PlanIndex, Schedule> solve)
    {
        var plan = oldest.Plan;
        if (plan.BudgetSteps == 0 || !HasLimits(plan))
            return null;

        var newest = solve(new(PlanFormat.ForFormat(plan, PlanFormat.Newest)));
        return IsClearlyBetter(new(newest), new(oldest)) ? newest : null;
    }

    /// <summary>The plan for which every search gives a schedule unchanged.</summary>
    public static Plan Carrying(Plan plan, Schedule schedule) =>
        plan with
        {
            StartingSchedule = [.. schedule.PlainLinks()],
            BudgetSteps = 0,
        };

    private static bool HasLimits(Plan plan) =>
        plan.MaxWaitS < plan.HorizonS || plan.Nodes.Any(node => double.IsFinite(node.BufferTbit));

    private static bool IsClearlyBetter(Score newest, Score oldest)
    {
        bool missesNothingNew = Misses(newest).IsSubsetOf(Misses(oldest));
        if (newest.LinkCount == 0 || !missesNothingNew)
            return false;

        bool aloneMeetsAll = newest.Shortfalls.Count == 0 && oldest.Shortfalls.Count > 0;
        return aloneMeetsAll || newest.DeliveredTbit > (1 + ClearGain) * oldest.DeliveredTbit;
    }

    private static HashSet<(string Constraint, long Node)> Misses(Score score) =>
        [.. score.Shortfalls.Select(shortfall => (shortfall.Constraint, shortfall.Node))];
}
