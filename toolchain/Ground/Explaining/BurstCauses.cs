using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Explaining;

/// <summary>
/// Why a burst is not on time. If it could be, with the network to itself, the causes are what stands on that path. If
/// not, <see cref="BurstLimits"/> finds them.
/// </summary>
internal sealed class BurstCauses(Situation situation, PairCauses pairs, Burst burst)
{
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
            return new BurstLimits(situation, pairs, burst, Time).AddTo(Outline());

        var (pins, forced) = ToForce(path);
        return Outline() with { Causes = OnPath(pins, forced), Pins = pins };
    }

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

    /// <summary>The shortest links will not do if other bursts go first on them.</summary>
    private (Link[] Pins, WhatIf Forced) ToForce(BurstPath path)
    {
        var forcer = new Forcer(situation);
        var shortest = forcer.LayOver(path.ShortestLinks);
        if (Saves(shortest))
            return (path.ShortestLinks, shortest);

        var whole = forcer.LayOver(path.Links);
        return Saves(whole) ? (path.Links, whole) : (path.ShortestLinks, shortest);
    }

    private bool Saves(WhatIf whatIf) => whatIf.Saved.Any(saved => ReferenceEquals(saved, burst));

    private List<Cause> OnPath(Link[] pins, WhatIf forced)
    {
        List<Cause> causes =
        [
            .. pins.SelectMany(pairs.Along)
                .Where(cause => cause.Kind is CauseKind.Rival or CauseKind.Slew or CauseKind.Laser),
        ];
        var overtaken = Overtaken(situation.Schedule) ?? (Saves(forced) ? null : Overtaken(forced.Schedule));
        if (overtaken is not null)
            return [overtaken, .. causes];
        if (!Saves(forced))
        {
            string text = "even with its path pinned, other links take it first, to where it has no way on in time";
            return [.. causes, Cause.Over(Time, CauseKind.NoWayOnward, text)];
        }

        return causes.Count > 0 ? causes : [WhyNotTaken(forced)];
    }

    /// <summary>For a path that no link stands on.</summary>
    private Cause WhyNotTaken(WhatIf forced)
    {
        if (forced.Worsened.FirstOrDefault(shortfall => shortfall.Constraint == WhatIf.BufferKey) is { } full)
        {
            return Cause.Over(Time, CauseKind.RelayFull, $"its path would overfill {Words.Node(full.Node)}") with
            {
                Node = full.Node,
            };
        }

        if (forced.GainTbit <= 0)
            return Cause.Over(Time, CauseKind.NoGain, $"at a weight of {burst.Weight}, being on time gains nothing");
        if (forced.Worsened.Any(shortfall => shortfall.Constraint == WhatIf.FairnessKey))
            return Cause.Over(Time, CauseKind.Fairness, "its path would take a source below its fair share");
        return Cause.Over(Time, CauseKind.Missed, "nothing is in the way of its path");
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
}
