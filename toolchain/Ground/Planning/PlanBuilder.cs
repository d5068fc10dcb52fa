using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Ground.Planning;

/// <summary>Joins a contact plan and a network into a plan, and leaves out the windows that cannot carry data toward the ground.</summary>
internal static class PlanBuilder
{
    public static Plan Build(ContactPlan contacts, Network network)
    {
        Contact[] between = contacts.BetweenNodes();
        var nodes = FindNodes(between, contacts.Path, network);
        if (contacts.Contacts.FirstOrDefault(contact => contact.EndS > PlanLimits.HorizonS) is { } late)
        {
            throw new InvalidDataException(
                $"{contacts.Path}:{late.Line}: the contact ends at second {late.EndS}, limit {PlanLimits.HorizonS}; give --until-s to use the first part"
            );
        }

        Contact[] useful = [.. between.Where(contact => nodes[contact.Tx].CanSendTo(nodes[contact.Rx]))];
        var rateLimits = PlanRates.Fill(nodes, useful, contacts.Path, network.Path);
        var windows = Window.Arrange(
            useful.Select(contact => new Window(
                contact.Tx,
                contact.Rx,
                contact.StartS,
                contact.EndS,
                (int)Math.Floor((contact.RangeS ?? 0) + 0.5),
                contact.LineOfSight
            ))
        );

        // A source that never could send has no claim to a share.
        var senders = between.Select(contact => contact.Tx).ToHashSet();
        Node[] kept =
        [
            .. nodes
                .Values.Where(node => node.Role != NodeRole.Source || senders.Contains(node.Id))
                .OrderBy(node => node.Id),
        ];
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
            foreach (long id in (ReadOnlySpan<long>)[contact.Tx, contact.Rx])
            {
                if (nodes.ContainsKey(id))
                    continue;
                nodes[id] = network.FindNode(id)
                    ?? throw new InvalidDataException(
                        $"{planPath}:{contact.Line}: node {id} is not in {network.Path}, which has {string.Join(", ", network.Groups.Select(group => group.Ids))}"
                    );
            }
        }

        return nodes;
    }
}
