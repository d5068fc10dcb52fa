using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Where a plan for the scheduler says something other than the contacts that it was built from.</summary>
public static class PlanCaveats
{
    public static IEnumerable<string> Of(Plan plan, ContactPlan contacts, Network network)
    {
        var nodes = plan.Nodes.ToDictionary(node => node.Id);
        var unrated = nodes.Keys.Where(id => network.FindNode(id) is { RateMbps: double.NaN }).ToHashSet();
        Contact[] useful = [.. contacts.Contacts.Where(contact => nodes.TryGetValue(contact.Tx, out var tx) && nodes.TryGetValue(contact.Rx, out var rx) && tx.CanSendTo(rx))];
        bool IsUnrated(Contact contact) => unrated.Contains(contact.Tx) && unrated.Contains(contact.Rx);
        double RateMbps(Contact contact) => Math.Min(nodes[contact.Tx].RateMbps, nodes[contact.Rx].RateMbps);
        string? Note(Func<Contact, bool> applies, Func<Contact, string> says) => Array.FindAll(useful, contact => applies(contact)) is [var first, ..] found
            ? $"{contacts.Path}:{first.Line}: {says(first)}{(found.Length > 1 ? $" (and {found.Length - 1} more)" : "")}"
            : null;

        return new[]
        {
            useful.Length == 0 ? $"{contacts.Path}: no contact leads from a source or a relay toward the ground; check the roles in {network.Path}" : null,
            Note(
                contact => IsUnrated(contact) && contact.RateBitsPerS is { } bitsPerS && double.IsFinite(bitsPerS) && RateMbps(contact) < bitsPerS / 1e6,
                contact => $"scheduled at {RateMbps(contact)} Mbit/s, not {contact.RateBitsPerS / 1e6}, since a node has one rate for all its links"),
            Note(contact => IsUnrated(contact) && contact.RateBitsPerS is double.PositiveInfinity, contact => $"an unlimited rate is scheduled at {RateMbps(contact)} Mbit/s; give its nodes a rate_mbps"),
            Note(contact => contact.Confidence < 1, contact => $"a contact with a confidence of {contact.Confidence} is scheduled as certain"),
            Note(contact => plan.LightTime && contact.RangeS is null && nodes[contact.Tx].Body != nodes[contact.Rx].Body, _ => "a contact between two bodies has no range, and is scheduled with no light time"),
        }.OfType<string>();
    }
}
