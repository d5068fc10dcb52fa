using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>The rates that the windows of a traffic plan give.</summary>
internal static class WindowRates
{
    /// <summary>The parts of [from, to) in which one node has a window to another, in time order.</summary>
    public static List<RateStretch> Between(PlanIndex index, long tx, long rx, double fromS, double toS)
    {
        List<RateStretch> stretches = [];
        int pair = index.FindPair(index.NodeIndex(tx, "a link"), index.NodeIndex(rx, "a link"));
        if (pair < 0 || fromS >= toS)
            return stretches;
        int first = index.NextWindow(pair, (int)fromS);
        if (first < 0)
            return stretches;

        for (int at = first; at < index.Pairs[pair].EndWindow; at++)
        {
            var window = index.Plan.Windows[at];
            if (window.StartS >= toS)
                break;

            double startS = Math.Max(fromS, window.StartS);
            double endS = Math.Min(toS, window.EndS);
            double nodesMbps = index.RateMbps(
                index.Nodes[index.Pairs[pair].TxNode],
                index.Nodes[index.Pairs[pair].RxNode]
            );
            double rateMbps = Math.Min(nodesMbps, window.RateMbps);
            Append(stretches, new(startS, endS, rateMbps, window.Confidence));
        }

        return stretches;
    }

    /// <summary>Whether a link's data goes toward the ground. That of a link between relays does.</summary>
    public static bool LeadsDown(PlanIndex index, Link link) =>
        index.FindNode(link.Tx.Node)!.Role <= index.FindNode(link.Rx.Node)!.Role;

    private static void Append(List<RateStretch> stretches, RateStretch next)
    {
        if (stretches.Count > 0)
        {
            var last = stretches[^1];
            bool isAlike = last.RateMbps == next.RateMbps && last.Confidence == next.Confidence;
            if (isAlike && last.EndS == next.StartS)
            {
                stretches[^1] = last with { EndS = next.EndS };
                return;
            }
        }

        stretches.Add(next);
    }
}
