using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>
/// Gives a plan the state in which the schedule before it leaves the network. The cut is where the new plan starts,
/// in seconds from the previous plan's start.
/// </summary>
public static class RollingPlan
{
    private const int HalfYearS = PlanLimits.HorizonS / 2;

    /// <summary>A plan without an epoch starts where the previous one ends.</summary>
    public static Plan After(Schedule previous, Plan next) => After(previous, next, findNode: _ => null, stores: []);

    /// <param name="findNode">Gives a node of the network, for one that holds data and has no new window.</param>
    /// <param name="stores">What nodes have really held, in place of the forecast up to then.</param>
    internal static Plan After(
        Schedule previous,
        Plan next,
        Func<long, Node?> findNode,
        IEnumerable<StoreReading> stores
    )
    {
        if (previous.Plan.Model == PlanModel.Traffic && next.Model != PlanModel.Traffic)
        {
            throw new InvalidDataException(
                $"the plan before has the traffic model, and only that can take over its data; {TrafficKeys.Advice}"
            );
        }

        var epoch = next.Epoch ?? previous.Plan.Epoch?.PlusSeconds(previous.Plan.HorizonS);
        int cutS = CutS(previous.Plan, epoch);
        var handover = new Handover(previous, cutS, stores);
        var plan =
            next.Model == PlanModel.Traffic
                ? CarriedTraffic.Into(next, previous, handover, cutS, findNode)
                : next with
                {
                    Nodes = WithHeldData(next.Nodes, handover),
                };
        var carried = LinksToCarry(previous, plan, cutS).Select(link => previous.Carry(link, cutS));
        return plan with { Epoch = epoch, LockedAtStart = false, CarriedLinks = [.. carried] };
    }

    private static int CutS(Plan previous, Instant? nextEpoch)
    {
        double cutS = previous.HorizonS;
        if (nextEpoch is { } start && previous.Epoch is { } previousStart)
            cutS = start.SecondsSince(previousStart);
        if (cutS is <= 0 or > HalfYearS)
        {
            throw new InvalidDataException(
                $"the plan starts at {nextEpoch}, "
                    + $"expected a time in the half year after the previous plan's start, {previous.Epoch}"
            );
        }

        return (int)cutS;
    }

    /// <summary>Gives each relay what it holds at the cut.</summary>
    private static Node[] WithHeldData(IEnumerable<Node> nodes, Handover handover)
    {
        Node WithItsData(Node node) =>
            node.Role == NodeRole.Relay ? node with { HeldTbit = handover.HeldTbit(node.Id) } : node;

        return [.. nodes.Select(WithItsData)];
    }

    /// <summary>Each terminal's last link, and all whose light is on its way or that count against a laser.</summary>
    private static IEnumerable<TimedLink> LinksToCarry(Schedule previous, Plan next, int cutS)
    {
        var nodes = next.Nodes.ToDictionary(node => node.Id);
        var recent = previous.CarriedLinks.Concat(previous.Links).Where(timed => IsRecent(timed.Link, cutS));
        TimedLink[] begun = [.. recent.Where(timed => IsPossible(timed.Link, next, nodes))];
        var lastLinks = LastOfEachTerminal(begun, cutS);
        return begun.Where(timed =>
            lastLinks.Contains(timed)
            || timed.Link.EndS + timed.ShiftS >= cutS
            || CarriedTraffic.CountsAgainstLaser(timed.Link, nodes[timed.Link.Tx.Node], cutS)
        );
    }

    private static bool IsRecent(Link link, int cutS) => link.StartS < cutS && cutS - link.EndS < HalfYearS;

    /// <summary>Whether the new plan still has a link's terminals, in roles that allow it.</summary>
    private static bool IsPossible(Link link, Plan next, Dictionary<long, Node> nodes)
    {
        if (!nodes.TryGetValue(link.Tx.Node, out var sender) || link.Tx.Index >= sender.Terminals)
            return false;
        if (!nodes.TryGetValue(link.Rx.Node, out var receiver) || link.Rx.Index >= receiver.Terminals)
            return false;
        return next.AllowsLinks(sender, receiver);
    }

    /// <summary>For each terminal, the last link that it has finished by the cut, on its own clock.</summary>
    private static HashSet<TimedLink> LastOfEachTerminal(TimedLink[] links, int cutS)
    {
        int SentUntilS(TimedLink timed) => Math.Min(cutS, timed.Link.EndS);

        var sendings = links.Select(timed => new TerminalUse(timed.Link.Tx, SentUntilS(timed), timed));
        var receptions = links.Select(timed => new TerminalUse(timed.Link.Rx, SentUntilS(timed) + timed.ShiftS, timed));
        var finished = sendings.Concat(receptions).Where(use => use.EndS <= cutS);
        var lastUses = finished.GroupBy(use => use.Terminal).Select(uses => uses.MaxBy(use => use.EndS));
        return [.. lastUses.Select(use => use.Timed)];
    }

    private readonly record struct TerminalUse(TerminalId Terminal, int EndS, TimedLink Timed);
}
