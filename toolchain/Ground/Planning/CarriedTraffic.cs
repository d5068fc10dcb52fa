using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>Gives a traffic plan the data that the schedule before it has left stored or on its way.</summary>
internal static class CarriedTraffic
{
    /// <param name="findNode">The network's node of some id, or null.</param>
    public static Plan Into(Plan next, Schedule previous, Handover handover, int cutS, Func<long, Node?> findNode)
    {
        // A node with no window in the new plan keeps its data, and links to it still count against a laser limit.
        List<Node> nodes = [.. next.Nodes];
        foreach (long id in NodesThatMatter(previous, handover, next, cutS).Except(next.Nodes.Select(node => node.Id)))
        {
            if (findNode(id) is { } listed)
                nodes.Add(listed with { RateMbps = previous.Index.FindNode(id)!.RateMbps });
        }

        var withData = next with { Nodes = [.. nodes.OrderBy(node => node.Id).Select(WithItsData)] };
        return withData with { Bursts = CarriedBursts.Join(previous.Plan, handover, withData, cutS) };

        Node WithItsData(Node node)
        {
            if (node.Role == NodeRole.Ground)
                return node;

            var holding = node with { HeldTbit = handover.HeldTbit(node.Id) };
            if (node.Role == NodeRole.Source)
                return holding;

            var sent = handover.InFlight.Where(light => light.Relay == node.Id);
            var sentEarlier = CarriedProduction.FromEarlierPlans(previous, node, cutS);
            return holding with { Production = CarriedProduction.With(node.Production, [.. sent, .. sentEarlier]) };
        }
    }

    /// <summary>Whether a link that has begun by the cut takes some of what its sender's laser limit allows.</summary>
    public static bool CountsAgainstLaser(Link link, Node? sender, int cutS) =>
        sender?.Laser is { } limit && link.StartS < cutS && link.EndS > cutS - limit.InS;

    private static HashSet<long> NodesThatMatter(Schedule previous, Handover handover, Plan next, int cutS)
    {
        var senders = next.Nodes.ToDictionary(node => node.Id);
        var links = previous.CarriedLinks.Concat(previous.Links).Select(timed => timed.Link);
        var counting = links.Where(link => CountsAgainstLaser(link, senders.GetValueOrDefault(link.Tx.Node), cutS));
        Burst[] bursts = [.. handover.Bursts.OfType<Burst>()];
        return
        [
            .. previous.Plan.Nodes.Select(node => node.Id).Where(node => handover.HeldTbit(node) > 0),
            .. handover.InFlight.Select(light => light.Relay),
            .. bursts.SelectMany(burst => burst.Parts).Select(part => part.Node),
            .. bursts.Select(burst => burst.To).OfType<long>(),
            .. counting.Select(link => link.Rx.Node),
        ];
    }
}
