namespace Fsw.Scheduler.Profiles;

/// <summary>
/// What the search charges, beside the prices that stand with their constraints, as multiples of the data that
/// the same time is worth.
/// </summary>
internal sealed record PenaltyWeights
{
    /// <summary>For each second by which a source is short of its share.</summary>
    public required Curve Deficit { get; init; }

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

    /// <summary>
    /// Where the limit on waiting is shorter than so many acquisitions, a wait's price is higher in proportion. Each
    /// second beyond such a limit saves more, and at the usual price the search would heed it only once frozen.
    /// </summary>
    public double TightWaitAcquisitions { get; init; }

    /// <summary>
    /// Whether a plan's only source has no floor. It always has its share, and a floor would only keep it sending data
    /// that no downlink can take.
    /// </summary>
    public bool FreesLoneSource { get; init; }
}
