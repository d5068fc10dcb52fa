namespace Fsw.Scheduler.Search;

/// <summary>What the search charges for each fault, as a multiple of the data that the same time or volume is worth.</summary>
/// <param name="Spare">Paid, not charged, for downlink time. Capacity that is to hand lets a relay take on more in one move.</param>
/// <param name="Deficit">For time that a source lacks of its fair share.</param>
/// <param name="Wait">For time that a source waits beyond the limit.</param>
/// <param name="Overflow">For data that does not fit in a relay, which is lost at 1.</param>
internal readonly record struct Prices(double Spare, double Deficit, double Wait, double Overflow)
{
    /// <summary>For time by which a slew delays a pinned or carried link. No gain outweighs it.</summary>
    public const double Delay = 1000;

    /// <summary>For each change that a repair makes, in acquisitions. It is high enough that merging two sources' links, at the cost of their shares, never pays.</summary>
    public const double Change = 0.75;

    /// <summary>For downlink time that a repair gives up. It is about the chance that the next one fails, so no small gain puts data at that risk.</summary>
    public const double Deferral = 0.1;

    public static Prices Final => new(Spare: 0, Deficit: 10, Wait: 30, Overflow: 60);
}
