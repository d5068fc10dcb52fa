using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Networks;

/// <summary>
/// Takes the rates of nodes that have no rate_mbps from the contact plan. Each gets that of its fastest contact, and
/// each slower pair a limit.
/// </summary>
internal static class PlanRates
{
    /// <summary>What HDTN's routing assumes of an unlimited contact.</summary>
    public const double UnlimitedMbps = 1000;

    private const double MinMbps = 1e-6;
    private const double MaxMbps = 1e9;

    /// <param name="nodes">Where a rate is NaN, it is replaced.</param>
    /// <param name="useful">The contacts in which the model has links.</param>
    public static RateLimit[] Fill(Dictionary<long, Node> nodes, Contact[] useful, string planPath, string networkPath)
    {
        var fastestMbps = nodes.Values.Where(LacksRate).ToDictionary(node => node.Id, _ => MinMbps);
        SortedDictionary<(long Tx, long Rx), double> slowestMbps = [];
        foreach (var contact in useful)
        {
            var sender = nodes[contact.Tx];
            var receiver = nodes[contact.Rx];
            if (!LacksRate(sender) && !LacksRate(receiver))
                continue;
            if (RateMbps(contact, sender, receiver) is not { } mbps)
            {
                throw new InvalidDataException(
                    $"{contact.PlaceIn(planPath)}: the contact has no rate, "
                        + $"and {networkPath} has no rate_mbps for node {contact.Tx} or {contact.Rx}"
                );
            }

            if (LacksRate(sender))
                fastestMbps[sender.Id] = Math.Max(fastestMbps[sender.Id], mbps);
            if (LacksRate(receiver))
                fastestMbps[receiver.Id] = Math.Max(fastestMbps[receiver.Id], mbps);
            var pair = (contact.Tx, contact.Rx);
            slowestMbps[pair] = Math.Min(mbps, slowestMbps.GetValueOrDefault(pair, mbps));
        }

        foreach (var (id, mbps) in fastestMbps)
            nodes[id] = nodes[id] with { RateMbps = mbps };

        var limits = slowestMbps.Select(pair => new RateLimit(pair.Key.Tx, pair.Key.Rx, pair.Value));
        return [.. limits.Where(limit => IsBelowBothNodes(limit, nodes))];
    }

    /// <summary>
    /// A contact's rate as a window of the traffic model has it. It is infinite where the nodes alone set the rate.
    /// </summary>
    /// <param name="nodes">As the network file gives them, before <see cref="Fill"/>.</param>
    public static double WindowMbps(Contact contact, IReadOnlyDictionary<long, Node> nodes)
    {
        if (contact.RateBitsPerS is { } bitsPerS && double.IsFinite(bitsPerS))
            return Math.Min(bitsPerS / DataUnits.BitsPerMbit, MaxMbps);
        bool isUnlimited = LacksRate(nodes[contact.Tx]) && LacksRate(nodes[contact.Rx]);
        return isUnlimited ? UnlimitedMbps : double.PositiveInfinity;
    }

    private static bool LacksRate(Node node) => double.IsNaN(node.RateMbps);

    /// <summary>The contact's own rate, or else that of the node which has one. Null if nothing gives one.</summary>
    private static double? RateMbps(Contact contact, Node sender, Node receiver)
    {
        if (contact.RateBitsPerS is { } bitsPerS && double.IsFinite(bitsPerS))
            return Math.Clamp(bitsPerS / DataUnits.BitsPerMbit, MinMbps, MaxMbps);
        if (!LacksRate(sender))
            return sender.RateMbps;
        if (!LacksRate(receiver))
            return receiver.RateMbps;
        return contact.RateBitsPerS is null ? null : UnlimitedMbps;
    }

    private static bool IsBelowBothNodes(RateLimit limit, Dictionary<long, Node> nodes) =>
        limit.RateMbps < Math.Min(nodes[limit.Tx].RateMbps, nodes[limit.Rx].RateMbps);
}
