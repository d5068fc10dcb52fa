namespace Fsw.Scheduler.Plans;

/// <summary>The largest plan that any node takes. A node's memory budget may set a lower bar.</summary>
public static class PlanLimits
{
    public const int PackedBytes = 16 << 20;
    public const int Nodes = 2_000;
    public const int TerminalsPerNode = 16;
    public const int Windows = 1_000_000;

    /// <summary>Pins, outages, passes, carried links and the starting schedule, together.</summary>
    public const int ListedItems = 200_000;

    public const int EphemerisStates = 500_000;
    public const int HorizonS = 366 * 86400;
    public const int RangeS = 86400;
    public const long BudgetSteps = 10_000_000_000;
}
