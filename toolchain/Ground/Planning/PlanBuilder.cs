using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Planning;

/// <summary>
/// Joins a contact plan and a network into a plan, and leaves out the windows in which its model has no links.
/// </summary>
internal static class PlanBuilder
{
    /// <param name="previous">The plan that this one follows on from, if any.</param>
    public static Plan Build(ContactPlan contacts, Network network, Plan? previous)
    {
        Contact[] between = contacts.BetweenNodes();
        var nodes = FindNodes(between, contacts.Path, network);
        CheckHorizon(contacts);
        if (previous is not null && network.Rules.Model == PlanModel.Traffic)
            AddHolders(previous, network, nodes);

        var rules = network.Rules with
        {
            Epoch = contacts.Epoch,
            HorizonS = contacts.Contacts.Max(contact => contact.EndS),
            CoversField = network.Search == SearchTime.Covering,
        };
        Contact[] useful = [.. between.Where(contact => rules.AllowsLinks(nodes[contact.Tx], nodes[contact.Rx]))];
        Dictionary<long, Node> rated = new(nodes);
        var rateLimits = PlanRates.Fill(rated, useful, contacts.Path, network.Path);

        Plan plan;
        if (rules.Model == PlanModel.Traffic)
        {
            plan = WithTraffic(rules, rated, useful.Select(contact => RatedWindowOf(contact, nodes)));
        }
        else
        {
            var windows = Window.Arrange(useful.Select(WindowOf));
            var kept = WithoutSilentSources(rated.Values, between);
            plan = rules with { Nodes = kept, Windows = windows, RateLimits = rateLimits };
        }

        var keptIds = plan.Nodes.Select(node => node.Id).ToHashSet();
        return plan with { Outages = [.. rules.Outages.Where(outage => keptIds.Contains(outage.Node))] };
    }

    /// <summary>A source that cannot send is kept: it still makes data, and it may receive some.</summary>
    private static Plan WithTraffic(Plan rules, Dictionary<long, Node> nodes, IEnumerable<Window> windows) =>
        rules with
        {
            Nodes = [.. nodes.Values.OrderBy(node => node.Id)],
            Windows = TrafficWindows.Arrange(windows, nodes),
            Bursts = [.. rules.Bursts.Where(burst => BurstNodes.Of(burst).All(nodes.ContainsKey))],
        };

    private static Dictionary<long, Node> FindNodes(Contact[] contacts, string planPath, Network network)
    {
        Dictionary<long, Node> nodes = [];
        foreach (var contact in contacts)
        {
            Add(contact.Tx, contact);
            Add(contact.Rx, contact);
        }

        return nodes;

        void Add(long id, Contact contact)
        {
            if (nodes.ContainsKey(id))
                return;
            if (network.FindNode(id) is not { } node)
            {
                string known = string.Join(", ", network.Groups.Select(group => group.Ids));
                throw new InvalidDataException(
                    $"{contact.PlaceIn(planPath)}: node {id} is not in {network.Path}, which has {known}"
                );
            }

            nodes.Add(id, node);
        }
    }

    /// <summary>A spacecraft that has no contact in one plan must still bring its data to the next.</summary>
    private static void AddHolders(Plan previous, Network network, Dictionary<long, Node> nodes)
    {
        var withStores = previous.Nodes.Where(node => node.Role == NodeRole.Relay || node.Production is not null);
        var withBursts = previous.Bursts.SelectMany(BurstNodes.Of);
        foreach (long id in withStores.Select(node => node.Id).Concat(withBursts))
        {
            if (network.FindNode(id) is { } node)
                nodes.TryAdd(id, node);
        }
    }

    private static void CheckHorizon(ContactPlan contacts)
    {
        var late = contacts.Contacts.FirstOrDefault(contact => contact.EndS > PlanLimits.HorizonS);
        if (late is null)
            return;
        throw new InvalidDataException(
            $"{late.PlaceIn(contacts.Path)}: the contact ends at second {late.EndS}, limit {PlanLimits.HorizonS}; "
                + "give --until-s to use the first part"
        );
    }

    private static Window WindowOf(Contact contact)
    {
        // To the nearest second, and a half goes up.
        int rangeS = (int)Math.Floor((contact.RangeS ?? 0) + 0.5);
        return new(contact.Tx, contact.Rx, contact.StartS, contact.EndS, rangeS, contact.LineOfSight);
    }

    private static Window RatedWindowOf(Contact contact, Dictionary<long, Node> nodes) =>
        WindowOf(contact) with
        {
            RateMbps = PlanRates.WindowMbps(contact, nodes),
            Confidence = contact.Confidence,
        };

    /// <summary>The nodes in order of id. A source that never could send has no claim to a share.</summary>
    private static Node[] WithoutSilentSources(IEnumerable<Node> nodes, Contact[] contacts)
    {
        var senders = contacts.Select(contact => contact.Tx).ToHashSet();
        var kept = nodes.Where(node => node.Role != NodeRole.Source || senders.Contains(node.Id));
        return [.. kept.OrderBy(node => node.Id)];
    }
}
