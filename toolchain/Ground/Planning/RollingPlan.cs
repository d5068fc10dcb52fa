using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Planning;

/// <summary>Gives a plan the state in which the schedule before it leaves the network.</summary>
public static class RollingPlan
{
    /// <summary>A plan without an epoch starts where the previous one ends.</summary>
    public static Plan After(Schedule previous, Plan next)
    {
        var epoch = next.Epoch ?? previous.Plan.Epoch?.PlusSeconds(previous.Plan.HorizonS);
        double sinceS =
            epoch is { } start && previous.Plan.Epoch is { } before
                ? start.SecondsSince(before)
                : previous.Plan.HorizonS;
        if (sinceS is <= 0 or > PlanLimits.HorizonS / 2)
        {
            throw new InvalidDataException(
                $"the plan starts at {epoch}, expected a time in the half year after the previous plan's start, {previous.Plan.Epoch}"
            );
        }

        int cutS = (int)sinceS;
        var heldTbit = new Score(previous).Relays.ToDictionary(
            load => load.Relay.Id,
            load => load.HeldMbitAt(cutS) / Plan.MbitPerTbit
        );
        return next with
        {
            Epoch = epoch,
            LockedAtStart = false,
            Nodes =
            [
                .. next.Nodes.Select(node =>
                    node.Role == NodeRole.Relay ? node with { HeldTbit = heldTbit.GetValueOrDefault(node.Id) } : node
                ),
            ],
            CarriedLinks = [.. StillRelevant(previous, next, cutS).Select(link => previous.Carry(link, cutS))],
        };
    }

    /// <summary>Each terminal's last link, and every link whose light is still on its way.</summary>
    private static IEnumerable<TimedLink> StillRelevant(Schedule previous, Plan next, int cutS)
    {
        var nodes = next.Nodes.ToDictionary(node => node.Id);
        bool Exists(TerminalId terminal) =>
            nodes.TryGetValue(terminal.Node, out var node) && terminal.Index < node.Terminals;
        TimedLink[] begun =
        [
            .. previous
                .CarriedLinks.Concat(previous.Links)
                .Where(timed =>
                    timed.Link.StartS < cutS
                    && timed.Link.EndS - cutS > -PlanLimits.HorizonS / 2
                    && Exists(timed.Link.Tx)
                    && Exists(timed.Link.Rx)
                    && nodes[timed.Link.Tx.Node].CanSendTo(nodes[timed.Link.Rx.Node])
                ),
        ];
        var lastOfEach = begun
            .Select(timed => (Terminal: timed.Link.Tx, EndS: Math.Min(cutS, timed.Link.EndS), Timed: timed))
            .Concat(
                begun.Select(timed =>
                    (Terminal: timed.Link.Rx, EndS: Math.Min(cutS, timed.Link.EndS) + timed.ShiftS, Timed: timed)
                )
            )
            .Where(use => use.EndS <= cutS)
            .GroupBy(use => use.Terminal)
            .Select(uses => uses.MaxBy(use => use.EndS).Timed)
            .ToHashSet();
        return begun.Where(timed => lastOfEach.Contains(timed) || timed.Link.EndS + timed.ShiftS >= cutS);
    }
}
