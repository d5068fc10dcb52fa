using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Retargeting;

namespace Fsw.Scheduler.Packing;

/// <summary>The counts that a packed plan states in its header. All memory for the plan is sized from them.</summary>
/// <param name="ListedItems">Pins, outages, passes, rate limits, carried links and the starting schedule, together.</param>
/// <param name="EphemerisStates">An orbit or a site counts as one.</param>
public readonly record struct PlanSize(
    int Nodes,
    int Terminals,
    int Windows,
    int ListedItems,
    int HorizonS,
    int EphemerisStates
)
{
    /// <summary>The most links that a schedule has: one for every second window, and one for each hour of a terminal.</summary>
    public int LinkCapacity =>
        (int)Math.Min(1 << 21, 256L + (2L * ListedItems) + (Windows / 2) + ((long)Terminals * HorizonS / 3600));

    /// <summary>An upper estimate of the heap that it takes to unpack and schedule the plan.</summary>
    public long MemoryBytes =>
        (64 * 1024)
        + (Nodes * 1024L)
        + (Terminals * 512L)
        + (Windows * 320L)
        + (ListedItems * 1024L)
        + (LinkCapacity * 480L)
        + (EphemerisStates > 0 ? (EphemerisStates * 128L) + PositionTable.Bytes(Nodes, HorizonS) : 0);

    /// <summary>More than the body of any plan with these counts takes before compression.</summary>
    internal long MostBodyBytes =>
        1024 + (1024L * Nodes) + (48L * Windows) + (128L * ListedItems) + (96L * EphemerisStates);

    public static PlanSize Of(Plan plan) =>
        new(
            plan.Nodes.Count,
            plan.Nodes.Sum(node => node.Terminals),
            plan.Windows.Count,
            plan.Pins.Count
                + plan.Outages.Count
                + plan.Passes.Count
                + plan.CarriedLinks.Count
                + plan.StartingSchedule.Count
                + plan.RateLimits.Count,
            plan.HorizonS,
            plan.Nodes.Sum(node => node.Trajectory?.StateCount ?? 0)
        );

    internal void Check(long memoryBudgetBytes)
    {
        Within("nodes", Nodes, PlanLimits.Nodes);
        Within("terminals", Terminals, PlanLimits.Nodes * PlanLimits.TerminalsPerNode);
        Within("windows", Windows, PlanLimits.Windows);
        Within("pins, outages, passes, rate limits and listed links", ListedItems, PlanLimits.ListedItems);
        Within("ephemeris states", EphemerisStates, PlanLimits.EphemerisStates);
        Within("seconds to the horizon", HorizonS, PlanLimits.HorizonS);
        if (MemoryBytes > memoryBudgetBytes)
        {
            throw new InvalidDataException(
                $"the plan needs {MemoryBytes / 1048576.0:0.0} MiB of memory, budget {memoryBudgetBytes / 1048576.0:0.0} MiB"
            );
        }
    }

    private static void Within(string what, int count, int limit)
    {
        if (count < 0 || count > limit)
            throw new InvalidDataException($"{count:N0} {what}, limit {limit:N0}");
    }
}
