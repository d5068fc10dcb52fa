using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>
/// A time in which two terminals are both free and can point at each other. Why it has no link is found by laying one
/// there, with the rest of the schedule as it is, and scoring that.
/// </summary>
internal sealed class FreeTime
{
    // A link that joins its neighbour can change the slew into the next but one.
    private const int NeighboursEachSide = 2;

    // A gimbal's slew changes as its start moves, so the room for it is found in a few rounds.
    private const int MaxFittings = 12;

    // A long time under a laser limit is tried with several links, one after another.
    private const int MaxTriesPerPart = 8;
    private const int MaxHalvings = 6;
    private const double RoundingS = 1e-6;

    private readonly Situation _situation;
    private readonly Run _run;
    private readonly Reach _free;
    private readonly LaserBudget _laser;
    private readonly TimedLink[] _neighbours;

    // The most of the time that a link can have without delaying the next, and the whole link that it would be part of.
    private readonly (Link Link, TimedLink Whole)? _room;

    public FreeTime(Situation situation, Run run, Reach free, LaserBudget laser)
    {
        _situation = situation;
        _run = run;
        _free = free;
        _laser = laser;
        _neighbours = [.. NeighboursAt(free.Tx.Id).Union(NeighboursAt(free.Rx.Id))];
        _room = FindRoom();
    }

    public TimeRange Time => _free.Time;

    /// <summary>Null if there is time here to turn, to lock and to carry data.</summary>
    public Cause? LackOfRoom()
    {
        if (_room is not { Whole.Link: var whole })
            return NoTimeToLock(Time);

        int minS = _situation.Plan.MinLinkS;
        if (whole.EndS - whole.StartS >= minS)
            return null;

        string room = Wording.Duration(whole.EndS - whole.StartS);
        string text = $"other links leave room for only {room}, and min_link_s is {minS}";
        return Cause.Over(Time, CauseKind.MinLink, text);
    }

    /// <summary>The causes in a time that has room.</summary>
    /// <param name="settled">
    /// Times that need no link to be tried, since their cause is known or is not asked for.
    /// </param>
    public List<Cause> Causes(List<TimeRange> settled, Cause laserIsSpent)
    {
        List<Cause> causes = [];
        List<TimeRange> allowed = [];
        foreach (var usable in AllowedByLaser())
        {
            var served = WithSlews(usable);
            foreach (var part in served.Without(settled.Concat(allowed)))
                causes.AddRange(TryLinks(usable, part));
            allowed.Add(served);
        }

        causes.AddRange(laserIsSpent.During(Time).Outside(allowed));
        return causes;
    }

    private IEnumerable<TimedLink> NeighboursAt(TerminalId terminal)
    {
        int startS = Time.StartS + (terminal == _free.Rx.Id ? _run.MinShiftS : 0);
        var isLater = _situation
            .LinksAt(terminal)
            .Where(timed => timed.Link.StartS >= 0)
            .ToLookup(timed => timed.Link.StartS + timed.ShiftAt(terminal.Node) > startS);
        return isLater[false].TakeLast(NeighboursEachSide).Concat(isLater[true].Take(NeighboursEachSide));
    }

    private Schedule? AmongNeighbours(Link link) =>
        _situation.TryTiming(_neighbours.Select(timed => timed.Link).Append(link));

    private (Link, TimedLink)? FindRoom()
    {
        var link = _free.LinkOver(Time);
        for (int round = 0; round < MaxFittings && link.StartS < link.EndS; round++)
        {
            if (AmongNeighbours(link) is not { } timing)
                return null;

            var delaysS = timing.Links.Join(
                _neighbours,
                now => now.Link,
                old => old.Link,
                (now, old) => now.AcquiredS - old.AcquiredS
            );
            int delayS = (int)Math.Ceiling(delaysS.Append(0).Max() - RoundingS);
            if (delayS == 0)
                return AddsData(timing, link) ? (link, timing.Links.First(timed => timed.Link.Covers(link))) : null;
            link = link with { EndS = link.EndS - delayS };
        }

        return null;
    }

    private bool AddsData(Schedule timing, Link link)
    {
        var whole = timing.Links.First(timed => timed.Link.Covers(link));
        double beforeS = _neighbours.Where(timed => whole.Link.Covers(timed.Link)).Sum(timed => timed.EffectiveS);
        return whole.EffectiveS > beforeS + RoundingS;
    }

    /// <summary>The room, less any wait at its start for a slew, which needs no laser.</summary>
    private TimeRange Core()
    {
        var (link, whole) = _room!.Value;
        int readyS = (int)Math.Min(whole.SearchStartS, link.EndS - _run.MinLinkS);
        return new(Math.Max(link.StartS, readyS), link.EndS);
    }

    private IEnumerable<TimeRange> AllowedByLaser()
    {
        var (link, whole) = _room!.Value;
        var core = Core();
        if (_laser.Head(core) == core)
            return [core];

        // A link that is locked already, or that only starts sooner, needs no time for a search of its own.
        List<TimeRange> allowed = [];
        if (whole.SearchStartS < link.StartS - RoundingS)
            allowed.Add(_laser.Head(core));
        if (whole.Link.EndS > link.EndS)
            allowed.Add(_laser.Tail(core));

        var starts = _laser.Starts(core, _run.MinLinkS);
        var ofNewLinks = starts.Select(range => range with { EndS = range.EndS - 1 + _run.MinLinkS });
        return ofNewLinks.Concat(allowed.Where(time => time.LengthS > 0));
    }

    /// <summary>The slews into the room and out of it share the fate of the time next to them.</summary>
    private TimeRange WithSlews(TimeRange usable)
    {
        var core = Core();
        return new(
            usable.StartS == core.StartS ? Time.StartS : usable.StartS,
            usable.EndS == core.EndS ? Time.EndS : usable.EndS
        );
    }

    private IEnumerable<Cause> TryLinks(TimeRange usable, TimeRange part)
    {
        int minStepS = 1 + (part.LengthS / MaxTriesPerPart);
        for (int fromS = part.StartS; fromS < part.EndS; )
        {
            // It starts early enough to have lock when the part does.
            int startS = Math.Max(usable.StartS, Math.Min(fromS - (int)_run.SearchS, usable.EndS - _run.MinLinkS));
            int wantedEndS = Math.Min(usable.EndS, Math.Max(part.EndS, startS + _run.MinLinkS));
            var time = _laser.Head(new(startS, wantedEndS));
            int toS =
                time.EndS == wantedEndS
                    ? part.EndS
                    : Math.Clamp(time.EndS, Math.Min(part.EndS, fromS + minStepS), part.EndS);
            foreach (var cause in Try(_free.LinkOver(time), new(fromS, toS)))
                yield return cause;
            fromS = toS;
        }
    }

    private IEnumerable<Cause> Try(Link link, TimeRange part)
    {
        if (With(link) is not { } whatIf)
            return [NoTimeToLock(part)];

        var verdict = Verdicts.Of(_situation, _run, whatIf, link).During(part);
        bool breaksLimit = verdict.Kind is CauseKind.RelayFull or CauseKind.Fairness;
        return breaksLimit && ShorterThatGains(link) is { } missed ? [verdict, .. missed.Within([part])] : [verdict];
    }

    private Cause? ShorterThatGains(Link link)
    {
        int spareS = link.EndS - link.StartS - _run.MinLinkS;
        for (int halving = 1; halving <= MaxHalvings && spareS >> halving > 0; halving++)
        {
            var shorter = link with { EndS = link.StartS + _run.MinLinkS + (spareS >> halving) };
            if (With(shorter) is not { } whatIf)
                return null;
            if (Verdicts.Of(_situation, _run, whatIf, shorter) is { Kind: CauseKind.Missed } missed)
                return missed;
        }

        return null;
    }

    /// <summary>Null if the link would have no lock.</summary>
    private WhatIf? With(Link link)
    {
        var changed = _situation.Schedule.Add(link);
        return changed is not null && AddsData(changed, link) ? new(_situation, changed) : null;
    }

    private Cause NoTimeToLock(TimeRange part)
    {
        string free = $"both terminals are free for only {Wording.Duration(Time.LengthS)}";
        string search = $"a search of {Wording.Duration(_run.SearchS)}";
        string text =
            Time.LengthS <= _run.SearchS
                ? $"{free}, which is too little for {search}"
                : $"the slews from and to other links, and {search}, leave no time for data";
        return Cause.Over(part, CauseKind.Slew, text);
    }
}
