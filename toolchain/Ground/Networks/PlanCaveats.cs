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
        Contact[] useful =
        [
            .. contacts.Contacts.Where(contact =>
                nodes.TryGetValue(contact.Tx, out var tx)
                && nodes.TryGetValue(contact.Rx, out var rx)
                && tx.CanSendTo(rx)
            ),
        ];
        bool IsUnrated(Contact contact) => unrated.Contains(contact.Tx) && unrated.Contains(contact.Rx);
        var limitsMbps = plan.RateLimits.ToDictionary(limit => (limit.Tx, limit.Rx), limit => limit.RateMbps);
        double NodesMbps(Contact contact) => Math.Min(nodes[contact.Tx].RateMbps, nodes[contact.Rx].RateMbps);
        double RateMbps(Contact contact) => limitsMbps.GetValueOrDefault((contact.Tx, contact.Rx), NodesMbps(contact));
        string? Note(Func<Contact, bool> applies, Func<Contact, string> says) =>
            Array.FindAll(useful, contact => applies(contact)) is [var first, ..] found
                ? $"{contacts.Path}:{first.Line}: {says(first)}{(found.Length > 1 ? $" (and {found.Length - 1} more)" : "")}"
                : null;

        return new[]
        {
            useful.Length == 0
                ? $"{contacts.Path}: no contact leads from a source or a relay toward the ground; check the roles in {network.Path}"
                : null,
            Note(
                contact =>
                    contact.RateBitsPerS is { } bitsPerS
                    && double.IsFinite(bitsPerS)
                    && RateMbps(contact) < Math.Min(NodesMbps(contact), bitsPerS / 1e6),
                contact =>
                    $"scheduled at {RateMbps(contact)} Mbit/s, not {contact.RateBitsPerS / 1e6}, since all links of one pair run at the rate of its slowest contact"
            ),
            Note(
                contact => IsUnrated(contact) && contact.RateBitsPerS is double.PositiveInfinity,
                contact => $"an unlimited rate is scheduled at {RateMbps(contact)} Mbit/s; give its nodes a rate_mbps"
            ),
            Note(
                contact => contact.Confidence < 1,
                contact => $"a contact with a confidence of {contact.Confidence} is scheduled as certain"
            ),
            Note(
                contact => plan.LightTime && contact.RangeS is null && nodes[contact.Tx].Body != nodes[contact.Rx].Body,
                _ => "a contact between two bodies has no range, and is scheduled with no light time"
            ),
        }.OfType<string>();
    }
}
