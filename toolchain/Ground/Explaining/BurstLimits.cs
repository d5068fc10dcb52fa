using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;

namespace Fsw.Ground.Explaining;

/// <summary>For a burst that has no path: the limits without which it would have one.</summary>
/// <param name="time">From when it appears until it is due.</param>
internal sealed class BurstLimits(Situation situation, PairCauses pairs, Burst burst, TimeRange time)
{
    private static readonly Limit[] Limits =
    [
        new([CauseKind.Outage], "outages", plan => plan.Outages.Count > 0, plan => plan with { Outages = [] }),
        new(
            [CauseKind.Cloud],
            "confidences under 1",
            plan => plan.Windows.Any(window => window.Confidence < 1),
            plan => plan with { Windows = [.. plan.Windows.Select(window => window with { Confidence = 1 })] }
        ),
        new(
            [CauseKind.Laser],
            "laser limits",
            plan => plan.Nodes.Any(node => node.Laser is not null),
            plan => WithNodes(plan, node => node with { Laser = null })
        ),
        new(
            [CauseKind.RelayFull],
            "the sizes of relays' buffers",
            plan => plan.Nodes.Any(node => node.Role == NodeRole.Relay && double.IsFinite(node.BufferTbit)),
            plan => WithNodes(plan, node => node with { BufferTbit = double.PositiveInfinity })
        ),
        new(
            [CauseKind.Sun, CauseKind.Gimbal],
            "the gimbals' limits",
            plan => plan.HasTrajectories,
            plan => WithNodes(plan, node => node with { Trajectory = null }) with { Passes = [] }
        ),
        new([CauseKind.MinLink], "min_link_s", plan => plan.MinLinkS > 0, plan => plan with { MinLinkS = 0 }),
        new([CauseKind.Rival], "pins", plan => plan.Pins.Count > 0, plan => plan with { Pins = [] }),
        new(
            [CauseKind.Frozen],
            "the frozen part",
            plan => plan.FrozenUntilS > 0,
            plan => plan with { FrozenUntilS = 0 }
        ),
    ];

    private Wording Words => situation.Words;

    /// <summary>
    /// Names each limit whose removal is enough, or else several together, or else the lack of windows.
    /// </summary>
    public Explanation AddTo(Explanation outline)
    {
        Limit[] present = [.. Limits.Where(limit => limit.IsIn(situation.Plan))];
        Cause[] causes = [.. present.SelectMany(limit => InTheWayWithout([limit]))];
        string note = "It could be on time but for what follows. To take away any one kind of cause is enough.";
        if (causes.Length == 0 && present.Length > 1)
        {
            causes = [.. InTheWayWithout(Fewest(present))];
            note = "It could be on time but for all that follows.";
        }

        if (causes.Length == 0)
            return outline with { Causes = [NoPath(), .. AtItsEnds()] };
        return outline with { Notes = [note], Causes = [NoPath(), .. causes] };
    }

    private static Plan WithNodes(Plan plan, Func<Node, Node> change) =>
        plan with
        {
            Nodes = [.. plan.Nodes.Select(change)],
        };

    private Cause NoPath()
    {
        string text = DeadlineBound.Refute(situation, burst) is { } proof
            ? $"no path can meet the deadline: {proof}"
            : "the search finds no path that meets the deadline, even with no other data in the network";
        return Cause.Over(time, CauseKind.Deadline, text);
    }

    /// <summary>
    /// Leaves out each limit that can stay while the others go. It gives none if even all are too few.
    /// </summary>
    private Limit[] Fewest(Limit[] limits)
    {
        if (PathWithout(limits) is null)
            return [];

        var needed = limits;
        foreach (var limit in limits)
        {
            Limit[] others = [.. needed.Where(other => other != limit)];
            if (PathWithout(others) is not null)
                needed = others;
        }

        return needed;
    }

    private BurstPath? PathWithout(Limit[] limits)
    {
        if (limits.Length == 0)
            return null;

        var plan = limits.Aggregate(situation.Plan, (eased, limit) => limit.Remove(eased));
        var kept = Forcer.Untouchable(situation.Schedule, plan);
        return Amendments.TryMake(new(plan), kept) is { } bare ? BurstPath.Find(new(bare, Words.Names), burst) : null;
    }

    private IEnumerable<Cause> InTheWayWithout(Limit[] limits)
    {
        if (PathWithout(limits) is not { } path)
            return [];

        return limits.SelectMany(limit => CausesOf(limit, path));
    }

    /// <summary>A limit may bind only the time that the path spends in turning and locking.</summary>
    private Cause[] CausesOf(Limit limit, BurstPath path)
    {
        Cause[] On(Link[] links) =>
            [
                .. links
                    .SelectMany(link => LimitsOn(link).Concat(pairs.Along(link).Where(IsFirm)))
                    .Where(cause => limit.Kinds.Contains(cause.Kind)),
            ];

        if (On(path.ShortestLinks) is [_, ..] causes)
            return causes;
        return On(path.Links) is [_, ..] wider
            ? wider
            : [Cause.Over(time, limit.Kinds[^1], $"it is held back by {limit.Name}")];
    }

    /// <summary>Whether a cause would stand whatever the search chose. Those of a whole link are told apart.</summary>
    private bool IsFirm(Cause cause) =>
        cause.Kind switch
        {
            CauseKind.Rival => situation.IsPinned(cause.Link!.Value),
            CauseKind.Cloud or CauseKind.Laser or CauseKind.RelayFull or CauseKind.MinLink => false,
            _ => true,
        };

    /// <summary>The limits that slow a link of the path, or shorten it.</summary>
    private IEnumerable<Cause> LimitsOn(Link link)
    {
        var tx = situation.FindNode(link.Tx.Node)!;
        var rx = situation.FindNode(link.Rx.Node)!;
        var windows = situation.RunsOf(tx.Id, rx.Id).SelectMany(run => run.Windows);
        foreach (var window in windows.Where(window => window.Confidence < 1))
        {
            string text = $"the window's confidence is {window.Confidence:0.###}, which lowers its expected rate";
            foreach (var part in Whole(CauseKind.Cloud, null, text).Within([new(window.StartS, window.EndS)]))
                yield return part;
        }

        if (tx.Laser is { } laser)
        {
            string allowance = $"{Wording.Duration(laser.OnS)} in any {Wording.Duration(laser.InS)}";
            yield return Whole(CauseKind.Laser, tx, $"the laser of {Words.Node(tx.Id)} may be on for only {allowance}");
        }

        if (rx.Role == NodeRole.Relay && rx.BufferTbit * Plan.MbitPerTbit < burst.Gbit * Burst.MbitPerGbit)
        {
            string size = Wording.Tbit(rx.BufferTbit);
            yield return Whole(CauseKind.RelayFull, rx, $"the buffer of {Words.Node(rx.Id)} holds only {size}");
        }

        int minS = situation.Plan.MinLinkS;
        if (link.EndS - link.StartS < minS)
            yield return Whole(CauseKind.MinLink, null, $"the path needs a link shorter than min_link_s, {minS}");

        Cause Whole(CauseKind kind, Node? at, string text) =>
            new(kind, link.StartS, link.EndS, text) { Pair = (tx.Id, rx.Id), Node = at?.Id };
    }

    /// <summary>What keeps the burst's first hop, or an upward one's last, from having more time.</summary>
    private IEnumerable<Cause> AtItsEnds()
    {
        var hops = situation.PairsWithWindows.Where(pair => DeadlineBound.MayCarry(situation, burst, pair));
        var ends = hops.Where(pair => pair.Rx == burst.To || burst.Parts.Any(part => part.Node == pair.Tx));
        return ends.SelectMany(pair => pairs.Of(new(pair.Tx, pair.Rx, time))).Where(cause => cause.TakesTime);
    }

    /// <summary>Something that a plan may have, and that can keep a burst from its path.</summary>
    private sealed record Limit(CauseKind[] Kinds, string Name, Func<Plan, bool> IsIn, Func<Plan, Plan> Remove);
}
