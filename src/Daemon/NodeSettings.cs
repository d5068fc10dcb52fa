namespace Fsw.Daemon;

/// <param name="AxisRateDegPerS">How fast each axis turns under a plan that describes no gimbal, or null for the plan's slew rate.</param>
public sealed record TerminalSettings(double? AxisRateDegPerS = null);

/// <summary>What the flight logic needs to know of its node.</summary>
public sealed record NodeSettings(long Node, IReadOnlyList<TerminalSettings> Terminals)
{
    public const int DefaultMemoryBudgetMib = 64;

    /// <summary>The most that one plan may take to unpack and schedule.</summary>
    public long MemoryBudgetBytes { get; init; } = (long)DefaultMemoryBudgetMib << 20;
}
