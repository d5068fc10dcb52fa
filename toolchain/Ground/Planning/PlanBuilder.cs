using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Ground.Planning;

/// <summary>
/// Joins a contact plan and a network into a plan, and leaves out the windows that cannot carry data toward the ground.
/// </summary>
internal static class PlanBuilder
{
    public static Plan Build(ContactPlan contacts, Network network)
    {
        Contact[] between = contacts.BetweenNodes();
        var nodes = FindNodes(between, contacts.Path, network);
        CheckHorizon(contacts);

        Contact[] useful = [.. between.Where(contact => nodes[contact.Tx].CanSendTo(nodes[contact.Rx]))];
        var rateLimits = PlanRates.Fill(nodes, useful, contacts.Path, network.Path);
        var windows = Window.Arrange(useful.Select(WindowOf));

        Node[] kept = WithoutSilentSources(nodes.Values, between);
        var keptIds = kept.Select(node => node.Id).ToHashSet();
        return network.Rules with
        {
            Epoch = contacts.Epoch,
            HorizonS = contacts.Contacts.Max(contact => contact.EndS),
            CoversField = network.Search == SearchTime.Covering,
            Nodes = kept,
            Windows = windows,
            RateLimits = rateLimits,
            Outages = [.. network.Rules.Outages.Where(outage => keptIds.Contains(outage.Node))],
            BudgetSteps = network.BudgetSteps ?? LinkScheduler.DefaultBudgetSteps(windows.Length),
        };
    }

    private static Dictionary<long, Node> FindNodes(Contact[] contacts, string planPath, Network network)
    {
        Dictionary<long, Node> nodes = [];
        foreach (var contact in contacts)
        {
            Add(contact.Tx, contact.Line);
            Add(contact.Rx, contact.Line);
        }

        return nodes;

        void Add(long id, int line)
        {
            if (nodes.ContainsKey(id))
                return;
            if (network.FindNode(id) is not { } node)
            {
                string known = string.Join(", ", network.Groups.Select(group => group.Ids));
                throw new InvalidDataException(
                    $"{planPath}:{line}: node {id} is not in {network.Path}, which has {known}"
                );
            }

            nodes.Add(id, node);
        }
    }

    private static void CheckHorizon(ContactPlan contacts)
    {
        var late = contacts.Contacts.FirstOrDefault(contact => contact.EndS > PlanLimits.HorizonS);
        if (late is null)
            return;
        throw new InvalidDataException(
            $"{contacts.Path}:{late.Line}: the contact ends at second {late.EndS}, limit {PlanLimits.HorizonS}; "
                + "give --until-s to use the first part"
        );
    }

    private static Window WindowOf(Contact contact)
    {
        // To the nearest second, and a half goes up.
        int rangeS = (int)Math.Floor((contact.RangeS ?? 0) + 0.5);
        return new(contact.Tx, contact.Rx, contact.StartS, contact.EndS, rangeS, contact.LineOfSight);
    }

    /// <summary>The nodes in order of id. A source that never could send has no claim to a share.</summary>
    private static Node[] WithoutSilentSources(IEnumerable<Node> nodes, Contact[] contacts)
    {
        var senders = contacts.Select(contact => contact.Tx).ToHashSet();
        var kept = nodes.Where(node => node.Role != NodeRole.Source || senders.Contains(node.Id));
        return [.. kept.OrderBy(node => node.Id)];
    }
}
