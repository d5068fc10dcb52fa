using Fsw.Astro;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>
/// What is known of a fleet at one moment. Nothing in it changes. The plan, and each list but the nodes, is the same
/// object as in the snapshot before unless its content has changed, so a reader can skip what it already has.
/// </summary>
/// <param name="Now">By the nodes' clocks, or by the ground's until one has answered.</param>
/// <param name="Nodes">In the order of the fleet file.</param>
/// <param name="Plan">The plan that most nodes fly, or null while none is known.</param>
/// <param name="Flown">By terminal, and then in time order.</param>
/// <param name="Events">In time order.</param>
/// <param name="Commands">Those sent through the watcher, the oldest first.</param>
public sealed record FleetSnapshot(
    Instant Now,
    IReadOnlyList<NodeView> Nodes,
    FleetPlan? Plan,
    IReadOnlyList<FlownInterval> Flown,
    IReadOnlyList<FleetOutage> Outages,
    IReadOnlyList<FleetEvent> Events,
    IReadOnlyList<FleetCommand> Commands
)
{
    /// <summary>What the watcher itself lacks or cannot do, for the operator to read.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}
