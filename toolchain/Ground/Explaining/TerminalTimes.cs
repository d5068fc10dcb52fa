using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Explaining;

/// <summary>What keeps one terminal from its partner in a run. Times are on the sender's clock.</summary>
internal sealed class TerminalTimes
{
    private readonly Situation _situation;
    private readonly Run _run;
    private readonly Node _node;
    private readonly Node _partner;
    private readonly Outage[] _outages;

    public TerminalTimes(Situation situation, Run run, Node node, int index, Node partner)
    {
        _situation = situation;
        _run = run;
        _node = node;
        _partner = partner;
        Id = new(node.Id, index);
        _outages =
        [
            .. situation.Plan.Outages.Where(outage => outage.Node == node.Id && (outage.Terminal ?? index) == index),
        ];

        var always = new TimeRange(-PlanLimits.LatestS, PlanLimits.LatestS);
        var unreached = situation.Plan.HasTrajectories ? always.Without(Passes) : [];
        Unable = [.. unreached.Concat(_outages.Select(TimeOf)).Select(ToSender).Where(run.Time.Overlaps)];

        var held = situation.LinksAt(Id).Select(timed => (timed, Time: ToSender(situation.HeldAt(timed, Id))));
        Held = [.. held.Where(each => each.Time.Overlaps(run.Time))];
    }

    public TerminalId Id { get; }

    /// <summary>When it is out, or its gimbal cannot follow the partner.</summary>
    public TimeRange[] Unable { get; }

    public (TimedLink Timed, TimeRange Time)[] Held { get; }

    public List<TimeRange> Blocked => TimeRange.Union(Unable.Concat(Held.Select(each => each.Time)));

    private IEnumerable<TimeRange> Passes =>
        _situation.Passes[(Id, Pass.PartnerKey(_node, _partner))].Select(pass => new TimeRange(pass.StartS, pass.EndS));

    private string Name => _situation.Words.Terminal(_node, Id.Index);

    /// <summary>When it is held by any link but one with a terminal, which a new link would only lengthen.</summary>
    public IEnumerable<TimeRange> HeldExceptWith(TerminalId tx, TerminalId rx) =>
        Held.Where(each => each.Timed.Link.Tx != tx || each.Timed.Link.Rx != rx).Select(each => each.Time);

    /// <summary>Its causes, as far as they fall in some times.</summary>
    public IEnumerable<Cause> CausesWithin(List<TimeRange> times)
    {
        var rivals = Held.Where(each => each.Timed.Link.Tx.Node != _run.Tx.Id || each.Timed.Link.Rx.Node != _run.Rx.Id);
        var causes = _outages
            .Select(OutageCause)
            .Concat(GimbalCauses(times))
            .Concat(rivals.Select(each => RivalCause(each.Timed, each.Time)));
        return causes.SelectMany(cause => (cause with { Node = Id.Node, Terminal = Id.Index }).Within(times));
    }

    private static TimeRange TimeOf(Outage outage) => new(outage.StartS, outage.EndS);

    private TimeRange ToSender(TimeRange time) => _run.ToSender(time, Id.Node);

    private Cause OutageCause(Outage outage)
    {
        var words = _situation.Words;
        string subject = outage.Terminal is null ? words.Node(Id.Node) : Name;
        string text = $"{subject} has an outage, {words.Span(outage.StartS, outage.EndS)}";
        return Cause.Over(ToSender(TimeOf(outage)), CauseKind.Outage, text);
    }

    private Cause RivalCause(TimedLink timed, TimeRange time)
    {
        var link = timed.Link;
        string which = _situation.IsPinned(link) ? "the pinned link" : "the link";
        if (link.StartS < 0)
            which = "the last plan's link";
        string text = $"{Name} is taken by {which} from {_situation.Words.Link(link)}";
        bool isReverse = link.Tx.Node == _run.Rx.Id && link.Rx.Node == _run.Tx.Id;
        if (isReverse && timed.WayBack().Count > 0)
            text += ", whose way back can carry upward data";
        return Cause.Over(time, CauseKind.Rival, text) with { Link = link };
    }

    private IEnumerable<Cause> GimbalCauses(List<TimeRange> times)
    {
        if (!_situation.Plan.HasTrajectories)
            return [];

        return from needed in _run.NeededAt(Id.Node)
            from gap in needed.Without(Passes)
            where times.Exists(ToSender(gap).Overlaps)
            from cause in LimitsIn(gap)
            select cause.During(ToSender(cause.Time));
    }

    /// <summary>
    /// The Sun and the elevation's travel may both be in the way. What neither explains is the azimuth.
    /// </summary>
    private List<Cause> LimitsIn(TimeRange gap)
    {
        var blind = _node with { Gimbal = _node.MountOf(Id.Index).Gimbal with { SunKeepOutDeg = 0 } };
        List<Cause> causes = [.. TimesOf(GimbalLimit.Sun, _node, gap), .. TimesOf(GimbalLimit.Elevation, blind, gap)];
        string text = $"at {Name}, the gimbal lacks the travel in azimuth, or the rate, to follow";
        return [.. causes, .. Cause.Over(gap, CauseKind.Gimbal, text).Outside(causes.Select(cause => cause.Time))];
    }

    /// <summary>
    /// Passes are found in steps, so a limit takes the step on each side of a look at which it holds.
    /// </summary>
    private IEnumerable<Cause> TimesOf(GimbalLimit limit, Node node, TimeRange gap)
    {
        (GimbalLimit Kind, string Text) LimitAt(int timeS) =>
            PassFinder.LimitAt(_situation.Plan, node, _partner, timeS, Id.Index);

        var looksS = Enumerable
            .Range(0, 1 + (gap.LengthS / PassFinder.StepS))
            .Select(step => gap.StartS + (step * PassFinder.StepS));
        int[] heldS = [.. looksS.Append(gap.EndS).Where(timeS => LimitAt(timeS).Kind == limit)];

        // The look for the next pass starts a second after the last has ended.
        var around = heldS.Select(timeS => new TimeRange(timeS - PassFinder.StepS, timeS + PassFinder.StepS + 1));
        foreach (var time in TimeRange.Intersection(TimeRange.Union(around), [gap]))
        {
            int middleS = heldS.MinBy(timeS => Math.Abs(timeS - time.StartS - (time.LengthS / 2)));
            var kind = limit == GimbalLimit.Sun ? CauseKind.Sun : CauseKind.Gimbal;
            yield return Cause.Over(time, kind, $"at {Name}, {LimitAt(middleS).Text}");
        }
    }
}
