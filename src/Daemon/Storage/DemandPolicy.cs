namespace Fsw.Daemon.Storage;

/// <summary>What the ground lets a node do for data that the schedule would bring in late.</summary>
/// <param name="LimitPercent">How much of a plan's value all its requests under that plan may displace.</param>
internal sealed record DemandPolicy(bool IsEnabled, double LimitPercent)
{
    public const double MaxLimitPercent = 100;

    public static DemandPolicy Default { get; } = new(IsEnabled: true, LimitPercent: 5);

    /// <summary>What both allow.</summary>
    public DemandPolicy And(DemandPolicy other) =>
        new(IsEnabled && other.IsEnabled, Math.Min(LimitPercent, other.LimitPercent));
}
