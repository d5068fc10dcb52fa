using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>Pins links, and says what that costs.</summary>
internal sealed class Forcer(Situation situation)
{
    private const int MaxDisplacedListed = 8;

    private Wording Words => situation.Words;

    /// <summary>What no pin may displace: the plan's own pins, and what is frozen.</summary>
    public static Link[] Untouchable(Situation situation) => Untouchable(situation.Schedule, situation.Plan);

    /// <summary>The same, by the pins and the frozen part of a plan that has been changed.</summary>
    public static Link[] Untouchable(Schedule schedule, Plan plan)
    {
        int untilS = plan.FrozenUntilS;
        Link[] links = [.. schedule.PlainLinks()];

        // A repaired schedule may have lost a pin.
        Link[] pins = [.. plan.Pins.Distinct().Where(pin => links.Any(link => link.Covers(pin)))];
        var frozen = links
            .Where(link => link.StartS < untilS)
            .Select(link => link with { EndS = Math.Min(link.EndS, untilS) });
        return [.. pins, .. frozen.Without(pins)];
    }

    /// <exception cref="InvalidDataException">The pins cannot be flown.</exception>
    public Forcing Force(IReadOnlyList<Link> pins, Func<Plan, Schedule>? solve)
    {
        var inPlace = LayOver(pins);
        Displaced[] givesWay = [.. FindDisplaced(inPlace.Schedule)];

        // A plan that is flown as it was packed has no search to run.
        bool isFixed = situation.Plan is { BudgetSteps: 0, StartingSchedule.Count: > 0 };
        var solved = solve is null || isFixed ? null : new WhatIf(situation, solve(Pinned(pins, inPlace.Schedule)));

        string subject = Wording.List(pins.Select(pin => $"{Words.Link(pin)},"));
        List<string> sentences = [$"Forcing {subject} {Price(inPlace)} if all other links stay{inPlace.SideEffects}."];
        sentences.AddRange(givesWay.Take(MaxDisplacedListed).Select(Describe));
        if (givesWay.Length > MaxDisplacedListed)
            sentences.Add($"In all, {givesWay.Length} links give way or give up time.");
        if (solved is not null)
            sentences.Add($"Pinned and scheduled afresh, it {Price(solved)}{solved.SideEffects}.");
        if (inPlace.GainTbit > 0 && !inPlace.Worsened.Any())
            sentences.Add("So this schedule is not the best: a pin, or more --budget-steps, would improve it.");
        else if (solved is { GainTbit: > 0 } && !solved.Worsened.Any())
            sentences.Add("That gain may be the new search's luck, and owe nothing to the pin.");

        return new(pins, inPlace.Schedule, 0 - inPlace.GainTbit, string.Join('\n', pins.Select(TableOf)))
        {
            GivesWay = givesWay,
            Solved = solved?.Schedule,
            SolvedCostTbit = 0 - solved?.GainTbit,
            Sentences = sentences,
        };
    }

    /// <summary>
    /// The schedule with some pins. The slew into a pin takes either its own time or that of the link before, whichever
    /// brings more bursts on time, or else is worth more.
    /// </summary>
    /// <exception cref="InvalidDataException">The pins cannot be flown.</exception>
    public WhatIf LayOver(IReadOnlyList<Link> pins)
    {
        Link[] inTheWay = [.. pins.SelectMany(pin => situation.Schedule.InTheWayOf(pin) ?? [])];
        var abutting = new WhatIf(situation, Replace(inTheWay, pins));
        Link[] inTheSlews = [.. pins.SelectMany(pin => InTheSlewInto(pin, abutting.Schedule))];
        if (inTheSlews.Length == 0)
            return abutting;

        WhatIf[] both = [abutting, new(situation, Replace([.. inTheWay, .. inTheSlews], pins))];
        return both.MaxBy(whatIf => (whatIf.Saved.Count(), whatIf.GainTbit))!;
    }

    /// <summary>The ends of the links that keep a pin's search from starting when the pin does.</summary>
    private static IEnumerable<Link> InTheSlewInto(Link pin, Schedule laid)
    {
        var timed = laid.Links.First(each => each.Link.Covers(pin));
        int waitS = (int)Math.Ceiling(timed.SearchStartS - pin.StartS);
        if (waitS <= 0)
            return [];

        return from terminal in new[] { pin.Tx, pin.Rx }
            let startS = pin.StartS + timed.ShiftAt(terminal.Node)
            from part in laid.Holding(terminal, startS - waitS, startS)
            where !timed.Link.Covers(part)
            select part;
    }

    /// <summary>The schedule with some pins, less some parts of links and whatever has the pins' laser time.</summary>
    private Schedule Replace(Link[] inTheWay, IReadOnlyList<Link> pins)
    {
        var schedule = situation.Schedule;
        var untouchable = Untouchable(situation);
        Link[] firm = [.. untouchable, .. pins.Without(untouchable)];

        // What is nearest to a pin is the last to claim laser time.
        var others = schedule.Cut(inTheWay).PlainLinks().Without(firm).OrderByDescending(DistanceS);
        List<Link> links = [.. firm];
        foreach (var link in others)
            links.Add(pins.Any(pin => pin.Tx.Node == link.Tx.Node) ? WithinLaserLimit(link, links) : link);

        var laid = new Schedule(situation.Index, links.Where(link => link.StartS < link.EndS));
        var before = schedule.PlainLinks().ToHashSet();
        var stubs = laid.Links.Where(timed =>
            !before.Contains(timed.Link) && !firm.Any(timed.Link.Covers) && IsStub(timed)
        );
        return laid.Cut(stubs.Select(timed => timed.Link));

        int DistanceS(Link link) => pins.Min(pin => Math.Max(pin.StartS - link.EndS, link.StartS - pin.EndS));
    }

    private string Price(WhatIf whatIf)
    {
        if (whatIf.GainTbit == 0)
            return "costs nothing";

        double valueTbit = Math.Abs(situation.Score.ValueTbit);
        string part = valueTbit > 0 ? $" ({Math.Abs(whatIf.GainTbit) / valueTbit:0.###%} of the value)" : "";
        return $"{(whatIf.GainTbit > 0 ? "gains" : "costs")} {Wording.Tbit(Math.Abs(whatIf.GainTbit))}{part}";
    }

    private bool IsStub(TimedLink timed) =>
        timed.EffectiveS == 0 || timed.Link.EndS - timed.Link.StartS < situation.Plan.MinLinkS;

    private Link WithinLaserLimit(Link link, List<Link> kept)
    {
        var spent = situation.Plan.CarriedLinks.Select(carried => carried.Link).Concat(kept);
        var laser = new LaserBudget(situation.Index.FindNode(link.Tx.Node)!, spent);
        return link with { EndS = laser.Head(new(link.StartS, link.EndS)).EndS };
    }

    private IEnumerable<Displaced> FindDisplaced(Schedule laid)
    {
        var after = laid.PlainLinks().ToLookup(link => (link.Tx, link.Rx));
        foreach (var link in situation.Schedule.PlainLinks())
        {
            Link[] whole = [link];
            var lost = whole.Without(after[(link.Tx, link.Rx)].Where(link.Overlaps));
            if (lost.Length > 0)
                yield return new(link, whole.Without(lost));
        }
    }

    private string Describe(Displaced displaced)
    {
        var (link, left) = displaced;
        int lostS = link.EndS - link.StartS - left.Sum(part => part.EndS - part.StartS);
        string fate = left.Count == 0 ? "gives way" : $"gives up {Wording.Duration(lostS)}";
        return $"The link from {Words.Link(link)}, {fate}.";
    }

    /// <summary>A plan that brings its own schedule must bring one that has the pins.</summary>
    private Plan Pinned(IReadOnlyList<Link> pins, Schedule inPlace)
    {
        var plan = situation.Plan;
        bool hasStart = plan.StartingSchedule.Count > 0;
        return plan with
        {
            Pins = [.. plan.Pins.Where(pin => inPlace.PlainLinks().Any(link => link.Covers(pin))), .. pins],
            StartingSchedule = hasStart ? [.. inPlace.PlainLinks()] : [],
            ExpectedDigest = null,
            GroundLinks = null,
        };
    }

    private string TableOf(Link pin) =>
        $"""
            [[pins]]  # {Words.Link(pin)}
            tx = {pin.Tx.Node}
            tx_terminal = {pin.Tx.Index}
            rx = {pin.Rx.Node}
            rx_terminal = {pin.Rx.Index}
            start = {pin.StartS}
            end = {pin.EndS}

            """;
}
