using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// An ideal planner on the ground, by which repair is judged. It learns of each fault and each spell of weather as that
/// starts, with its end, and of each unplanned burst as it appears. It then schedules the rest of the plan again.
/// </summary>
internal sealed class Oracle(Schedule first, FlightConditions conditions)
{
    private const long BudgetSteps = 300_000;

    private readonly HashSet<int> _newsTimesS =
    [
        .. conditions.Faults.Select(fault => fault.Outage.StartS),
        .. conditions.Weather?.Spells.Select(spell => spell.StartS) ?? [],
        .. conditions.UnplannedBursts.Select(AppearsS),
    ];
    private Schedule? _latest;

    /// <summary>The new schedule, or null if there is no news at this second.</summary>
    public Schedule? Replan(int nowS)
    {
        if (!_newsTimesS.Contains(nowS) || nowS >= first.Plan.HorizonS)
            return null;

        var latest = _latest ?? first;
        Outage[] outages = [.. conditions.Faults.Select(fault => fault.Outage).Where(outage => outage.StartS == nowS)];
        var kept = latest.Cut(latest.Within(outages));
        var plan = latest.Plan with
        {
            Outages = [.. latest.Plan.Outages, .. outages],
            Windows = KnownWindows(nowS),
            Bursts = [.. first.Plan.Bursts, .. conditions.UnplannedBursts.Where(burst => AppearsS(burst) <= nowS)],
            StartingSchedule = [.. kept.PlainLinks()],
            FrozenUntilS = nowS,
            BudgetSteps = BudgetSteps,

            // Repair keeps neither, so the oracle would be the weaker for keeping them.
            Fairness = 0,
            MaxWaitS = double.PositiveInfinity,
        };
        _latest = PackedFile.Solve(plan);
        return _latest;
    }

    private static int AppearsS(Burst burst) => burst.Parts.Min(part => part.AtS);

    private IReadOnlyList<Window> KnownWindows(int nowS)
    {
        if (conditions.Weather is not { } weather)
            return first.Plan.Windows;
        return [.. first.Plan.Windows.SelectMany(window => weather.AsKnown(window, spell => spell.StartS <= nowS))];
    }
}
