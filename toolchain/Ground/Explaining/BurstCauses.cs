using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>
/// Why a burst is not on time. If it could be, with the network to itself, the causes are what stands on that path. If
/// not, they are the limits without which it could.
/// </summary>
internal sealed class BurstCauses(Situation situation, PairCauses pairs, Burst burst)
{
    private static readonly Limit[] Limits =
    [
        new([CauseKind.Outage], plan => plan.Outages.Count > 0, plan => plan with { Outages = [] }),
        new(
            [CauseKind.Cloud],
            plan => plan.Windows.Any(window => window.Confidence < 1),
            plan => plan with { Windows = [.. plan.Windows.Select(window => window with { Confidence = 1 })] }
        ),
        new(
            [CauseKind.Laser],
            plan => plan.Nodes.Any(node => node.Laser is not null),
            plan => WithNodes(plan, node => node with { Laser = null })
        ),
        new(
            [CauseKind.RelayFull],
            plan => plan.Nodes.Any(node => node.Role == NodeRole.Relay && double.IsFinite(node.BufferTbit)),
            plan => WithNodes(plan, node => node with { BufferTbit = double.PositiveInfinity })
        ),
        new(
            [CauseKind.Sun, CauseKind.Gimbal],
            plan => plan.HasTrajectories,
            plan => WithNodes(plan, node => node with { Trajectory = null }) with { Passes = [] }
        ),
        new([CauseKind.MinLink], plan => plan.MinLinkS > 0, plan => plan with { MinLinkS = 0 }),
        new(
            [CauseKind.Rival, CauseKind.Frozen],
            plan => plan.Pins.Count > 0 || plan.FrozenUntilS > 0,
            plan => plan with { Pins = [], FrozenUntilS = 0 }
        ),
    ];

    private readonly BurstFate? _fate = situation.Bursts.FateOf(burst);

    private Wording Words => situation.Words;

    private int AtS => burst.Parts.Min(part => part.AtS);

    private TimeRange Time => new(AtS, Math.Max(AtS + 1, burst.DueS));

    /// <summary>What the burst got, with no causes.</summary>
    public Explanation Outline()
    {
        int number = situation.Bursts.NumberOf(burst);
        string route = $"{Words.Node(burst.Parts[0].Node)} to {(burst.To is { } to ? Words.Node(to) : "the ground")}";
        string times = $"there at {Words.Time(AtS)} and due at {Words.Time(burst.DueS)}";
        var carriers = situation.Trace.Sendings.Where(sending => ReferenceEquals(sending.Burst, burst));
        return new($"Burst {number} ({Wording.Gbit(burst.Gbit)} from {route}, {times}) {Outcome()}.")
        {
            Burst = number,
            Links = [.. carriers.Select(sending => sending.Link).Distinct().OrderBy(link => link.StartS)],
        };
    }

    public Explanation Explain()
    {
        if (_fate is { IsOnTime: true })
            return Outline();
        if (_fate is null)
            return Outline() with { Causes = [.. LeftOut()] };
        if (BurstPath.Find(situation, burst) is not { } path)
            return Outline() with { Causes = [NoPath(), .. LimitsInTheWay()] };

        var (pins, forced) = ToForce(path);
        return Outline() with { Causes = OnPath(pins, forced), Pins = pins };
    }

    private static Plan WithNodes(Plan plan, Func<Node, Node> change) =>
        plan with
        {
            Nodes = [.. plan.Nodes.Select(change)],
        };

    private string Outcome() =>
        _fate switch
        {
            { IsOnTime: true, ArrivalS: { } arrivalS } => $"is on time, at {Words.Time(arrivalS)}",
            { ArrivalS: { } arrivalS } => $"is {Wording.Duration(arrivalS - burst.DueS)} late",
            { ArrivedGbit: > 0 } => $"is not complete: {Wording.Gbit(_fate.ArrivedGbit)} arrive",
            _ => "never arrives",
        };

    private IEnumerable<Cause> LeftOut() =>
        from node in BurstNodes.Of(burst).Distinct()
        where situation.Index.FindNode(node) is null
        let text = $"the contact plan has no window for {Words.Node(node)}"
        select Cause.Over(Time, CauseKind.NoWindow, text) with
        {
            Node = node,
        };

    private Cause NoPath()
    {
        string text = DeadlineBound.Refute(situation, burst) is { } proof
            ? $"no path can meet the deadline: {proof}"
            : "the search finds no path that meets the deadline, even with no other data in the network";
        return Cause.Over(Time, CauseKind.Deadline, text);
    }

    /// <summary>
    /// Each limit whose removal is enough. Failing that all of them, and failing that the lack of windows.
    /// </summary>
    private List<Cause> LimitsInTheWay()
    {
        Limit[] present = [.. Limits.Where(limit => limit.IsIn(situation.Plan))];
        List<Cause> causes = [.. present.SelectMany(limit => InTheWayWithout([limit]))];
        if (causes.Count == 0 && present.Length > 1)
            causes.AddRange(InTheWayWithout(present));
        return causes.Count > 0 ? causes : [.. AtItsEnds()];
    }

    private IEnumerable<Cause> InTheWayWithout(Limit[] limits)
    {
        var plan = limits.Aggregate(situation.Plan, (eased, limit) => limit.Remove(eased));
        var kept = plan.Pins.Count > 0 || plan.FrozenUntilS > 0 ? Forcer.Untouchable(situation) : [];
        if (Amendments.TryMake(new(plan), kept) is not { } bare)
            return [];
        if (BurstPath.Find(new(bare, Words.Names), burst) is not { } path)
            return [];

        var kinds = limits.SelectMany(limit => limit.Kinds).ToHashSet();
        var causes = path.ShortestLinks.SelectMany(link => LimitsOn(link).Concat(Along(link).Where(IsFirm)));
        return causes.Where(cause => kinds.Contains(cause.Kind)).Distinct();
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

    private List<Cause> Along(Link link) => pairs.Of(new(link.Tx.Node, link.Rx.Node, new(link.StartS, link.EndS)));

    /// <summary>What keeps the burst's first hop, or an upward one's last, from having more time.</summary>
    private IEnumerable<Cause> AtItsEnds()
    {
        var hops = situation.PairsWithWindows.Where(pair => DeadlineBound.MayCarry(situation, burst, pair));
        var ends = hops.Where(pair => pair.Rx == burst.To || burst.Parts.Any(part => part.Node == pair.Tx));
        return ends.SelectMany(pair => pairs.Of(new(pair.Tx, pair.Rx, Time)))
            .Where(cause => cause.Kind <= CauseKind.TooShort);
    }

    /// <summary>The shortest links will not do if other bursts go first on them.</summary>
    private (Link[] Pins, WhatIf Forced) ToForce(BurstPath path)
    {
        var forcer = new Forcer(situation);
        var shortest = new WhatIf(situation, forcer.LayOver(path.ShortestLinks));
        if (Saves(shortest))
            return (path.ShortestLinks, shortest);

        var whole = new WhatIf(situation, forcer.LayOver(path.Links));
        return Saves(whole) ? (path.Links, whole) : (path.ShortestLinks, shortest);
    }

    private bool Saves(WhatIf whatIf) => whatIf.Saved.Any(saved => ReferenceEquals(saved, burst));

    private List<Cause> OnPath(Link[] pins, WhatIf forced)
    {
        List<Cause> causes =
        [
            .. pins.SelectMany(Along)
                .Where(cause => cause.Kind is CauseKind.Rival or CauseKind.Slew or CauseKind.Laser),
        ];
        if ((Overtaken(situation.Schedule) ?? (Saves(forced) ? null : Overtaken(forced.Schedule))) is { } overtaken)
            causes.Insert(0, overtaken);
        if (causes.Count > 0)
            return causes;

        var (kind, text) = (Saves(forced), forced.GainTbit > 0, forced.Worsened.FirstOrDefault()) switch
        {
            (false, _, _) => (
                CauseKind.NoWayOnward,
                "it has a path, but the schedule's other links lead it astray or delay that path"
            ),
            (_, _, { Constraint: WhatIf.BufferKey } full) => (
                CauseKind.RelayFull,
                $"its path would overfill {Words.Node(full.Node)}"
            ),
            (_, true, { Constraint: WhatIf.FairnessKey }) => (
                CauseKind.Fairness,
                "its path would take another source below its fair share"
            ),
            (_, true, _) => (CauseKind.Missed, "nothing is in the way of its path"),
            _ => (CauseKind.NoGain, $"with a weight of {burst.Weight}, being on time is not worth what its path costs"),
        };
        return [Cause.Over(Time, kind, text)];
    }

    /// <summary>Null unless the burst would be on time in a schedule but for other bursts.</summary>
    private Cause? Overtaken(Schedule schedule)
    {
        var alone = new Schedule(new(situation.Plan with { Bursts = [burst] }), schedule.PlainLinks());
        if (!new Score(alone).Traffic!.Bursts[0].IsOnTime)
            return null;

        var needed = new FlowTrace(alone)
            .Sendings.Where(sending => sending.Burst is not null)
            .Select(sending => sending.Link)
            .ToHashSet();
        var others = new FlowTrace(schedule).Sendings.Where(sending =>
            needed.Contains(sending.Link) && sending.StartS < burst.DueS && sending.EndS > AtS
        );
        Burst[] ahead =
        [
            .. others
                .Select(sending => sending.Burst)
                .OfType<Burst>()
                .Where(other => !ReferenceEquals(other, burst) && other.DueS <= burst.DueS)
                .Distinct(),
        ];
        string which = ahead.Length > 0 ? situation.Bursts.List(ahead) : "other bursts";
        return Cause.Over(Time, CauseKind.Overtaken, $"its links serve {which} first, in order of due");
    }

    /// <summary>Something that a plan may have, and that can keep a burst from its path.</summary>
    private sealed record Limit(CauseKind[] Kinds, Func<Plan, bool> IsIn, Func<Plan, Plan> Remove);
}
