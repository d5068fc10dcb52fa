using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>How long a terminal takes to turn from one link to the next.</summary>
internal abstract class SlewModel
{
    /// <summary>The longest turn between two directions.</summary>
    public const double HalfTurnDeg = 180;

    /// <summary>Whether a slew's length depends on when it is, and not only on its two windows.</summary>
    public abstract bool DependsOnTime { get; }

    public static SlewModel For(PlanIndex index) =>
        index.Plan.HasTrajectories ? new GimbalSlews(index) : new LineOfSightSlews(index);

    /// <summary>After a pause of this length, a node's terminal is ready for any link.</summary>
    public abstract double LongestS(int node);

    /// <param name="freeAtS">When the link in <paramref name="fromWindow"/> ends, on the terminal's clock.</param>
    /// <param name="startS">When the link in <paramref name="toWindow"/> starts, on that clock.</param>
    /// <param name="visits">What the answer has cost, as the search counts work.</param>
    public abstract double DurationS(
        int terminal,
        int fromWindow,
        int freeAtS,
        int toWindow,
        int startS,
        out int visits
    );
}
