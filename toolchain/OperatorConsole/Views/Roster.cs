using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;

namespace Fsw.OperatorConsole.Views;

/// <param name="Role">Empty where the plan is not known.</param>
/// <param name="View">Null for a node that the plan has and the fleet file lacks.</param>
internal sealed record Member(long Id, string Name, string Role, int Terminals, NodeView? View);

/// <summary>The nodes that the page shows: the fleet file's in its order, and then the plan's others.</summary>
internal static class Roster
{
    public static List<Member> Of(Fleet fleet, FleetSnapshot snapshot)
    {
        var views = snapshot.Nodes.ToDictionary(view => view.Node.Id);
        var planned = snapshot.Plan?.Planned?.Plan.Nodes.ToDictionary(node => node.Id) ?? [];
        var linked = TerminalsWithLinks(snapshot.Plan);
        var others = planned.Keys.Concat(linked.Keys).Order();
        return [.. snapshot.Nodes.Select(view => view.Node.Id).Union(others).Select(MemberOf)];

        Member MemberOf(long id)
        {
            var view = views.GetValueOrDefault(id);
            var node = planned.GetValueOrDefault(id);
            int[] counts = [node?.Terminals ?? 0, view?.Status?.Terminals.Count ?? 0, linked.GetValueOrDefault(id)];
            string role = node is null ? "" : node.Role.ToString().ToLowerInvariant();
            return new(id, fleet.Names.NameOrNumber(id), role, counts.Max(), view);
        }
    }

    /// <summary>By node, how many terminals it must have for its links.</summary>
    private static Dictionary<long, int> TerminalsWithLinks(FleetPlan? plan)
    {
        Dictionary<long, int> counts = [];
        if (plan is null)
            return counts;

        var links = plan.PlannedLinks.Concat(plan.Links).Concat(plan.EarlierLinks);
        foreach (var (node, index) in links.SelectMany(placed => new[] { placed.Link.Tx, placed.Link.Rx }))
            counts[node] = Math.Max(counts.GetValueOrDefault(node), index + 1);
        return counts;
    }
}
