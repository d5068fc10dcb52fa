namespace Fsw.Scheduler.Profiles;

/// <summary>A figure that is tuned for stations with time to spare and for crowded ones. A plan gets a blend.</summary>
/// <param name="SlowFactor">What the blend is multiplied by where downlinks are slow.</param>
internal readonly record struct Tuned(double Roomy, double Crowded, double SlowFactor = 1)
{
    public static Tuned Always(double value) => new(value, value);
}

/// <summary>
/// A figure over a round: slowly from its first value to the middle one, then in the freeze to the last.
/// </summary>
internal readonly record struct Curve(Tuned First, Tuned Middle, double Last);

/// <summary>The temperatures of a round, whose progress runs from 0, hot, to 1, frozen.</summary>
internal sealed record CoolingTuning
{
    /// <summary>The loss that is typically tolerated, counted in acquisitions, the cost of one more link.</summary>
    public required Curve Temperature { get; init; }

    /// <summary>How much hotter a round is at its very start.</summary>
    public required Tuned MeltingHeat { get; init; }

    /// <summary>The short melt settles which relay has which station. Most of the gain comes after it.</summary>
    public required Tuned MeltingUntil { get; init; }

    /// <summary>How much hotter a change to a downlink is at the start of a round.</summary>
    public required Tuned FirstDownlinkHeat { get; init; }

    /// <summary>How much hotter a change to a downlink is at the end of a round.</summary>
    public required Tuned LastDownlinkHeat { get; init; }

    /// <summary>The progress at which the freeze starts, given budget enough.</summary>
    public required Tuned LatestFreeze { get; init; }

    public required double EarliestFreeze { get; init; }

    /// <summary>
    /// Shares even out only in the freeze, and all sources are cut back for one that is left short. So a small budget
    /// freezes early, to leave this many steps for each node.
    /// </summary>
    public required double FreezingStepsPerNode { get; init; }

    /// <summary>What the relays can take in, over what the stations can, at which crowding begins.</summary>
    public required double RoomyLoad { get; init; }

    /// <summary>The load at which crowding is complete.</summary>
    public required double CrowdedLoad { get; init; }

    /// <summary>The crowded figures were tuned with downlinks this much faster than the sources.</summary>
    public required double TunedRateRatio { get; init; }

    /// <summary>
    /// Downlinks that are at most this much faster than the sources are slow. They take hours, so each change to one
    /// moves far more data than an acquisition costs.
    /// </summary>
    public double SlowRateRatio { get; init; } = 1;
}
