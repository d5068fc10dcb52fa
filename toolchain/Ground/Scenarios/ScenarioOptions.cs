using Fsw.Astro;

namespace Fsw.Ground.Scenarios;

/// <summary>What can be chosen of the paper's case study.</summary>
public sealed record ScenarioOptions
{
    public int Sources { get; init; } = 8;

    /// <summary>Null for one relay to every eight sources, as in the paper.</summary>
    public int? Relays { get; init; }

    /// <summary>
    /// By default a month after the opposition of 2027: Mars is near the paper's 100 million km, and its view of the
    /// Earth is clear of the Sun.
    /// </summary>
    public Instant Epoch { get; init; } = DefaultEpoch;

    public int DurationS { get; init; } = (int)TimeSpan.SecondsPerDay;

    /// <summary>The lowest that a station looks.</summary>
    public double ElevationMaskDeg { get; init; } = 10;

    /// <summary>Whether the relays orbit Mars, and not the Earth.</summary>
    public bool RelaysAtMars { get; init; }

    /// <summary>
    /// The orbits are phased from here whatever the plan's epoch, so that one day's scenario follows another's.
    /// </summary>
    internal static Instant DefaultEpoch => Instant.From(new(2027, 3, 20, 0, 0, 0, TimeSpan.Zero));
}
