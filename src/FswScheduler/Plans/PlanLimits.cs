namespace Fsw.Scheduler.Plans;

/// <summary>The largest plan that any node takes. A node's memory budget may set a lower bar.</summary>
public static class PlanLimits
{
    public const int PackedBytes = 16 << 20;
    public const int Nodes = 2_000;
    public const int TerminalsPerNode = 16;
    public const int Windows = 1_000_000;

    /// <summary>Pins, outages, passes, rate limits, carried links and the starting schedule, together.</summary>
    public const int ListedItems = 200_000;
    public const int EphemerisStates = 500_000;
    public const int HorizonS = 366 * DayS;
    public const int RangeS = DayS;
    public const long BudgetSteps = 10_000_000_000;
    public const double MinRateMbps = 1e-6;
    public const double MaxRateMbps = 1e9;
    public const double MinSlewDegPerS = 1e-3;
    public const double MaxSlewDegPerS = 1e9;
    public const int Bursts = 10_000;
    public const double MinBurstGbit = 1e-9;
    public const double MaxBurstGbit = 1e9;
    public const double MaxBurstWeight = 1e6;

    /// <summary>The last second that a plan may name. A receiver's time or a deadline can pass the horizon.</summary>
    public const int LatestS = 2 * HorizonS;

    internal const int GroundLinks = 200_000;
    internal const int BurstParts = 100_000;
    internal const int ProductionSteps = 500_000;
    internal const int FittedTerms = 2_000_000;

    private const int DayS = 86_400;
}
