using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>A link that gives way to a pin, with what is left of it.</summary>
public sealed record Displaced(Link Link, IReadOnlyList<Link> Left);

/// <summary>
/// What it costs to force some links. A cost is the fall in the schedule's value, so a gain is negative.
/// </summary>
/// <param name="InPlace">The schedule with the pins laid over it, and no change but to the links that give way.</param>
/// <param name="PinsText">The tables to add to the network file.</param>
public sealed record Forcing(IReadOnlyList<Link> Pins, Schedule InPlace, double InPlaceCostTbit, string PinsText)
{
    public IReadOnlyList<Displaced> GivesWay { get; init; } = [];

    /// <summary>What the search makes of the plan with the pins, or null if it was not run.</summary>
    public Schedule? Solved { get; init; }

    public double? SolvedCostTbit { get; init; }

    /// <summary>All of it but the pins' text, for the operator.</summary>
    public IReadOnlyList<string> Sentences { get; init; } = [];
}
