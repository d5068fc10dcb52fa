using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Constraints;

/// <summary>
/// A soft constraint: one that the search meets as nearly as it can, and that is reported where it is missed. Each has
/// one file, with its settings, its check of a finished schedule and its <see cref="Penalty"/> in the search.
/// </summary>
internal abstract class Constraint
{
    /// <summary>
    /// A new one goes last. The order is that of packed settings, of reports and of the search's sums.
    /// </summary>
    public static IReadOnlyList<Constraint> All { get; } = [new Fairness(), new MaxWait(), new BufferLimit()];

    public virtual IReadOnlyList<Setting<Plan>> PlanSettings => [];

    public virtual IReadOnlyList<Setting<Node>> NodeSettings => [];

    /// <summary>The plan as a repair sees it. By default a repair heeds the constraint.</summary>
    public virtual Plan ForRepair(Plan plan) => plan;

    /// <summary>How a source misses it, or null. It is worked out from scratch, as a check on the search.</summary>
    public virtual Shortfall? ShortfallOf(SourceService source, Score score, Plan plan) => null;

    /// <summary>How a relay misses it, or null. It is worked out from scratch, as a check on the search.</summary>
    public virtual Shortfall? ShortfallOf(RelayLoad relay) => null;

    /// <summary>Null where the plan does not use it, so that it draws no random number and counts no work.</summary>
    public abstract Penalty? PenaltyIn(Workspace space);
}
