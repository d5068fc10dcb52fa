using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.TrafficMoves;

namespace Fsw.Scheduler.Search;

/// <summary>A search under way. Each model has its own.</summary>
internal interface ISearch
{
    Workspace Workspace { get; }

    bool IsDone { get; }

    /// <summary>The value of the best schedule so far, less its charges.</summary>
    double BestValueMbit { get; }

    /// <param name="scope">What a repair may change, or null for a whole plan.</param>
    /// <exception cref="InvalidDataException">The plan's pins or its starting schedule cannot be flown.</exception>
    static ISearch For(PlanIndex index, SearchProfile profile, RepairScope? scope) =>
        profile.Model == PlanModel.Traffic
            ? new TrafficSearch(index, profile, scope)
            : new LocalSearch(index, profile, scope);

    /// <summary>Works for about so many steps, or until done. It allocates nothing.</summary>
    void Run(long steps);

    Schedule Best();
}
