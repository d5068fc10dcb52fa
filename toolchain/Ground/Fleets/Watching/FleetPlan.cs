using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>The plan that a fleet flies, as it was scheduled and as the nodes have repaired it.</summary>
/// <param name="Start">Second 0 of the plan.</param>
/// <param name="PlannedLinks">In order of start.</param>
/// <param name="Links">The same after the repairs.</param>
public sealed record FleetPlan(
    uint Id,
    Instant Start,
    Instant End,
    IReadOnlyList<FleetLink> PlannedLinks,
    IReadOnlyList<FleetLink> Links
)
{
    /// <summary>The schedule with its plan, or null if only the links could be had.</summary>
    public Schedule? Planned { get; init; }

    /// <summary>Null when <see cref="Planned"/> is.</summary>
    public Schedule? Repaired { get; init; }

    /// <summary>How the links differ from the planned ones.</summary>
    public IReadOnlyList<FleetRepair> Repairs { get; init; } = [];

    /// <summary>Every burst of the plan.</summary>
    public IReadOnlyList<FleetBurst> Bursts { get; init; } = [];

    /// <summary>The links of the plans before, up to where each gave way, as far as the watcher saw them.</summary>
    public IReadOnlyList<FleetLink> EarlierLinks { get; init; } = [];
}

/// <summary>A link placed in time, on its sender's clock.</summary>
/// <param name="Link">In seconds from its plan's start.</param>
/// <param name="DataStart">When it should have lock.</param>
/// <param name="ShiftS">How much later the receiver holds it.</param>
public sealed record FleetLink(Link Link, Instant Start, Instant DataStart, Instant End, int ShiftS, double RateMbps);

/// <summary>A span that the nodes have added to the planned links, or cut from them.</summary>
public sealed record FleetRepair(bool IsAdded, Link Span, Instant Start, Instant End);

/// <summary>A burst, and what the repaired schedule does for it.</summary>
/// <param name="Number">Its place among the plan's bursts, from 0.</param>
/// <param name="Node">Where it appears.</param>
/// <param name="To">The spacecraft that it goes up to, or null for the ground.</param>
/// <param name="Arrival">Null if some of it never arrives.</param>
/// <param name="Risk">Why it may miss its deadline, or null if nothing says so.</param>
public sealed record FleetBurst(
    int Number,
    long Node,
    long? To,
    double Gbit,
    Instant At,
    Instant Due,
    Instant? Arrival,
    string? Risk
);
