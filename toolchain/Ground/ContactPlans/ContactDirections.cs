using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans;

/// <summary>Gives a direction to accesses, which say only that two nodes see each other.</summary>
public static class ContactDirections
{
    /// <summary>
    /// Each access leads toward the ground. It leads the other way too where the traffic model has a use for that:
    /// between relays, and upward if a burst or a pin goes up.
    /// </summary>
    public static ContactPlan ByRoles(ContactPlan plan, Network network)
    {
        if (!plan.Contacts.Any(contact => contact.HasNoDirection))
            return plan;

        var ids = plan.Contacts.SelectMany(contact => new[] { contact.Tx, contact.Rx }).Distinct();
        var nodes = ids.ToDictionary(id => id, network.FindNode);
        var roles = nodes.ToDictionary(node => node.Key, node => node.Value?.Role);
        var rules = network.Rules;
        bool hasUplinks =
            rules.Bursts.Any(burst => burst.To is not null)
            || rules.Pins.Any(pin => network.FindNode(pin.Tx.Node)?.Role > network.FindNode(pin.Rx.Node)?.Role);

        var downward = RepeatedContacts.Joined(plan with { Contacts = [.. plan.Contacts.Select(Downward)] });
        return WithReverses(WithRates(downward, nodes), GoesBothWays);

        Contact Downward(Contact contact) =>
            contact.HasNoDirection && roles[contact.Tx] > roles[contact.Rx] ? Reversed(contact) : contact;

        bool GoesBothWays(Contact contact)
        {
            if (!contact.HasNoDirection || rules.Model != PlanModel.Traffic)
                return false;
            return roles[contact.Tx] == roles[contact.Rx] ? roles[contact.Tx] == NodeRole.Relay : hasUplinks;
        }
    }

    internal static ContactPlan BothWays(ContactPlan plan) => WithReverses(plan, _ => true);

    /// <summary>An orbit tool knows no rates. If the nodes have none either, an access is unlimited.</summary>
    private static ContactPlan WithRates(ContactPlan plan, Dictionary<long, Node?> nodes)
    {
        bool LacksRate(Contact contact) =>
            contact is { HasNoDirection: true, RateBitsPerS: null }
            && nodes[contact.Tx] is { RateMbps: double.NaN }
            && nodes[contact.Rx] is { RateMbps: double.NaN };
        Contact Rated(Contact contact) =>
            LacksRate(contact) ? contact with { RateBitsPerS = double.PositiveInfinity } : contact;

        Contact[] unrated = [.. plan.Contacts.Where(LacksRate)];
        if (unrated is not [var first, ..])
            return plan;
        const string Message = "neither the access nor its nodes have a rate, so it is taken as unlimited";
        return plan with
        {
            Contacts = [.. plan.Contacts.Select(Rated)],
            Notes = [.. plan.Notes, LineNote.Of(first.Path ?? plan.Path, first.Line, Message, unrated.Length)],
        };
    }

    /// <summary>Adds the reverse of some contacts, unless the plan has it. All then have a direction.</summary>
    private static ContactPlan WithReverses(ContactPlan plan, Predicate<Contact> goesBothWays)
    {
        var listed = plan.Contacts.Select(KeyOf).ToHashSet();
        List<Contact> contacts = [];
        foreach (var contact in plan.Contacts)
        {
            var directed = contact with { HasNoDirection = false };
            contacts.Add(directed);
            var reverse = Reversed(directed);
            if (goesBothWays(contact) && listed.Add(KeyOf(reverse)))
                contacts.Add(reverse);
        }

        return plan with
        {
            Contacts = contacts,
        };
    }

    private static (long Tx, long Rx, int StartS, int EndS) KeyOf(Contact contact) =>
        (contact.Tx, contact.Rx, contact.StartS, contact.EndS);

    private static Contact Reversed(Contact contact) =>
        contact with
        {
            Tx = contact.Rx,
            Rx = contact.Tx,
            LineOfSight = contact.LineOfSight.IsZero ? contact.LineOfSight : -contact.LineOfSight,
        };
}
