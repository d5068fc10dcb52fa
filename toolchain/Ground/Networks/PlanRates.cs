using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>Takes the rates of nodes that have no rate_mbps from the contact plan. Each gets that of its fastest contact, and each slower pair a limit.</summary>
internal static class PlanRates
{
    /// <summary>What HDTN's routing assumes of an unlimited contact.</summary>
    public const double UnlimitedMbps = 1000;

    private const double LeastMbps = 1e-6,
        MostMbps = 1e9;

    /// <param name="nodes">Where a rate is not a number, it is replaced.</param>
    /// <param name="useful">The contacts that lead toward the ground.</param>
    public static RateLimit[] Fill(Dictionary<long, Node> nodes, Contact[] useful, string planPath, string networkPath)
    {
        var open = nodes
            .Values.Where(node => double.IsNaN(node.RateMbps))
            .ToDictionary(node => node.Id, _ => LeastMbps);
        SortedDictionary<(long Tx, long Rx), double> slowestMbps = [];
        foreach (var contact in useful.Where(contact => open.ContainsKey(contact.Tx) || open.ContainsKey(contact.Rx)))
        {
            bool bothOpen = open.ContainsKey(contact.Tx) && open.ContainsKey(contact.Rx);
            if (bothOpen && contact.RateBitsPerS is null)
            {
                throw new InvalidDataException(
                    $"{planPath}:{contact.Line}: the contact has no rate, and {networkPath} has no rate_mbps for node {contact.Tx} or {contact.Rx}"
                );
            }

            double mbps =
                contact.RateBitsPerS is { } bitsPerS && double.IsFinite(bitsPerS)
                    ? Math.Clamp(bitsPerS / 1e6, LeastMbps, MostMbps)
                : bothOpen ? UnlimitedMbps
                : nodes[open.ContainsKey(contact.Tx) ? contact.Rx : contact.Tx].RateMbps;
            foreach (long id in new[] { contact.Tx, contact.Rx }.Where(open.ContainsKey))
                open[id] = Math.Max(open[id], mbps);
            slowestMbps[(contact.Tx, contact.Rx)] = Math.Min(
                mbps,
                slowestMbps.GetValueOrDefault((contact.Tx, contact.Rx), mbps)
            );
        }

        foreach (var (id, mbps) in open)
            nodes[id] = nodes[id] with { RateMbps = mbps };
        return
        [
            .. slowestMbps
                .Select(pair => new RateLimit(pair.Key.Tx, pair.Key.Rx, pair.Value))
                .Where(limit => limit.RateMbps < Math.Min(nodes[limit.Tx].RateMbps, nodes[limit.Rx].RateMbps)),
        ];
    }
}
