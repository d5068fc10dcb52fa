using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Demands;

/// <summary>Data that a node holds, and that is wanted somewhere by a second.</summary>
/// <param name="Destination">A node of the plan. Any other number stands for any station.</param>
public readonly record struct Demand(long Destination, int DueS, double Mbit)
{
    internal bool EndsAt(Node node, PlanIndex index) =>
        node.Id == Destination || (node.Role == NodeRole.Ground && index.FindNode(Destination) is null);

    /// <summary>Only relays pass data on.</summary>
    internal bool MayPass(Node node, PlanIndex index) => node.Role == NodeRole.Relay || EndsAt(node, index);
}
