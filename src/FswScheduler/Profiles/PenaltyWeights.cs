namespace Fsw.Scheduler.Profiles;

/// <summary>
/// What the search charges beside the constraints' own prices, as multiples of the data that the same time is worth.
/// </summary>
internal sealed record PenaltyWeights
{
    /// <summary>For time by which a slew delays a pinned or carried link. No gain outweighs it.</summary>
    public required double Delay { get; init; }

    /// <summary>
    /// For each change that a repair makes, in acquisitions. It is high enough that merging two sources' links, at the
    /// cost of their shares, never pays.
    /// </summary>
    public required double Change { get; init; }

    /// <summary>
    /// For downlink time that a repair gives up. It is about the chance that the next one fails, so no small gain puts
    /// data at that risk.
    /// </summary>
    public required double Deferral { get; init; }

    /// <summary>
    /// Paid, not charged, for downlink time at the start of a round. Capacity that is to hand lets a relay take on more
    /// in one move.
    /// </summary>
    public required Tuned SpareDownlink { get; init; }

    /// <summary>The progress by which that payment has fallen to nothing.</summary>
    public required Tuned SpareDownlinkUntil { get; init; }
}
