using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;

namespace Fsw.Ground.Explaining;

/// <summary>Turns a question about a pair, a node or a terminal into questions about pairs, and sums them up.</summary>
internal sealed class PairAnswers(Situation situation, PairCauses pairs, IReadOnlyList<Contact> contacts)
{
    private readonly ILookup<(long Tx, long Rx), TimeRange> _listed = contacts
        .Where(contact => contact.Tx != contact.Rx)
        .ToLookup(contact => (contact.Tx, contact.Rx), contact => new TimeRange(contact.StartS, contact.EndS));

    private readonly PinChoice _pins = new(situation);

    private Wording Words => situation.Words;

    /// <summary>Those of the plan and of the network file, in order. A vast range of ids is only a template.</summary>
    public IEnumerable<long> KnownNodes()
    {
        var ranges = (situation.Network?.Groups ?? [])
            .Select(group => group.Ids)
            .Where(ids => ids.Last - ids.First < PlanLimits.Nodes);
        var described = ranges.SelectMany(ids =>
            Enumerable.Range(0, (int)(ids.Last - ids.First) + 1).Select(at => ids.First + at)
        );
        return situation.Plan.Nodes.Select(node => node.Id).Union(described).Order();
    }

    public Explanation AtPair(long tx, long rx, int atS)
    {
        var held = situation.Schedule.Links.Where(timed => timed.Link.Tx.Node == tx && timed.Link.Rx.Node == rx);
        if (held.FirstOrDefault(timed => timed.Link.StartS <= atS && atS < timed.Link.EndS) is { } link)
            return LinkAccount.Explain(situation, link);

        var time = Around(tx, rx, atS);
        var causes = pairs.Of(new(tx, rx, time));
        return new($"{Words.Subject(tx)} has no link to {Words.Node(rx)} at {Words.Time(atS)}.")
        {
            Causes = causes,
            Pins = AsList(_pins.For(causes, PinChoice.UsualMaxS, atS)),
        };
    }

    public Explanation OfPair(long tx, long rx, int? startS, int? endS)
    {
        var time = Asked(startS, endS);
        Link[] links = [.. situation.LinksOf(tx, rx).Where(link => time.Overlaps(TimeOf(link)))];
        bool hasTimes = startS is not null || endS is not null;
        var causes = hasTimes ? pairs.Of(new(tx, rx, time)) : InWindows(tx, rx, time);
        string count = links.Length == 0 ? "no link" : Wording.Count(links.Length, "link");
        return new($"{Words.Subject(tx)} has {count} to {Words.Node(rx)} from {Words.Span(time.StartS, time.EndS)}.")
        {
            Links = links,
            Causes = causes,
            Pins = AsList(_pins.For(causes, hasTimes ? int.MaxValue : PinChoice.UsualMaxS)),
        };
    }

    public Explanation OfNode(long node, int? startS, int? endS)
    {
        var time = Asked(startS, endS);
        Link[] links =
        [
            .. situation.Schedule.PlainLinks().Where(link => link.Has(node) && time.Overlaps(TimeOf(link))),
        ];
        var (withWindows, without) = PairsOf(node, _ => time);

        // A node that has windows is not also told of every partner that it never sees.
        bool hasWindows = withWindows.Exists(pair => situation.RunsOf(pair.Tx, pair.Rx).Length > 0);
        var asked = hasWindows || pairs.Missing.Sky is null ? withWindows : [.. withWindows, .. without];
        List<Cause> causes = [.. asked.SelectMany(pair => InWindows(pair.Tx, pair.Rx, time))];
        if (asked.Count == 0)
            causes.Add(NoWindow(node, time));

        string count = links.Length == 0 ? "no link" : Wording.Count(links.Length, "link");
        return new($"{Words.Subject(node)} has {count} from {Words.Span(time.StartS, time.EndS)}.")
        {
            Node = node,
            Links = links,
            Causes = causes,
            Pins = links.Length == 0 ? AsList(_pins.For([.. WithAWayOnward(causes)], PinChoice.UsualMaxS)) : [],
        };
    }

    public Explanation OfTerminal(TerminalId terminal, int atS)
    {
        var (node, index) = terminal;
        var held = situation
            .LinksAt(terminal)
            .Select(timed => (timed, Time: situation.HeldAt(timed, terminal)))
            .ToArray();
        var moment = new TimeRange(atS, atS + 1);
        string name = Words.Terminal(situation.FindNode(node)!, index);
        if (held.FirstOrDefault(each => each.Time.Overlaps(moment)).timed is { } link)
        {
            if (link.Link.StartS < 0)
                return new($"The last plan's link from {Words.Link(link.Link)}, still holds {name}.") { Node = node };
            return LinkAccount.Explain(situation, link) with { Node = node };
        }

        var whole = new TimeRange(0, Math.Max(moment.EndS, situation.Plan.HorizonS));
        var idle = whole.Without(held.Select(each => each.Time)).First(moment.Overlaps);
        var causes = IdleCauses(terminal, idle, moment);
        return new($"There is no link at {name} from {Words.Span(idle.StartS, idle.EndS)}.")
        {
            Node = node,
            Notes = [.. NextLinkNote(terminal, atS)],
            Causes = causes,
            Pins = AsList(_pins.For(causes, PinChoice.UsualMaxS, atS, terminal)),
        };
    }

    private static TimeRange TimeOf(Link link) => new(link.StartS, link.EndS);

    private static Link[] AsList(Link? pin) => pin is { } link ? [link] : [];

    /// <summary>Nobody who asks only about a node would want a link forced to a dead end.</summary>
    private static IEnumerable<Cause> WithAWayOnward(List<Cause> causes)
    {
        var deadEnds = causes
            .Where(cause => cause.Kind == CauseKind.NoWayOnward)
            .ToLookup(cause => cause.Pair, cause => cause.Time);
        return causes.SelectMany(cause => cause.Outside(deadEnds[cause.Pair]));
    }

    private TimeRange Asked(int? startS, int? endS) =>
        new(startS ?? 0, endS ?? Math.Max(situation.Plan.HorizonS, (startS ?? 0) + 1));

    /// <summary>A pair's windows, with any that were listed and are not in the plan.</summary>
    private List<TimeRange> WindowsOf(long tx, long rx) =>
        TimeRange.Union(situation.RunsOf(tx, rx).Select(run => run.Time).Concat(_listed[(tx, rx)]));

    /// <summary>The window that holds a moment, or else the time between two, less the pair's links.</summary>
    private TimeRange Around(long tx, long rx, int atS)
    {
        var moment = new TimeRange(atS, atS + 1);
        var windows = WindowsOf(tx, rx);
        var gaps = new TimeRange(0, situation.Plan.HorizonS).Without(windows);
        var whole = windows.Concat(gaps).FirstOrDefault(moment.Overlaps, moment);
        return whole.Without(situation.LinksOf(tx, rx).Select(TimeOf)).First(moment.Overlaps);
    }

    /// <summary>The time between a pair's windows needs no cause, unless it has no window at all.</summary>
    private List<Cause> InWindows(long tx, long rx, TimeRange time)
    {
        var windows = TimeRange.Intersection(WindowsOf(tx, rx), [time]);
        return [.. windows.DefaultIfEmpty(time).SelectMany(window => pairs.Of(new(tx, rx, window)))];
    }

    /// <summary>The pairs that a node is or could be in, parted by whether they have a window in some time.</summary>
    private (List<(long Tx, long Rx)> With, List<(long Tx, long Rx)> Without) PairsOf(
        long node,
        Func<(long Tx, long Rx), TimeRange> timeOf
    )
    {
        var own = situation.FindNode(node)!;
        var placed = (pairs.Missing.Sky?.Nodes ?? []).Where(id => id != node).Select(id => situation.FindNode(id)!);
        var possible =
            from partner in placed
            from pair in new[] { (Tx: own, Rx: partner), (Tx: partner, Rx: own) }
            where situation.Plan.AllowsLinks(pair.Tx, pair.Rx)
            where pair.Tx.CanSendTo(pair.Rx) || LinkRule.RatesOf(situation.Network!.Links, pair.Tx, pair.Rx) is not null
            select (Tx: pair.Tx.Id, Rx: pair.Rx.Id);
        var known = situation
            .PairsWithWindows.Concat(_listed.Select(pair => pair.Key))
            .Where(pair => pair.Tx == node || pair.Rx == node);
        var hasWindow = known
            .Union(possible)
            .Order()
            .ToLookup(pair => WindowsOf(pair.Tx, pair.Rx).Exists(timeOf(pair).Overlaps));
        return ([.. hasWindow[true]], [.. hasWindow[false]]);
    }

    private Cause NoWindow(long node, TimeRange time) =>
        Cause.Over(time, CauseKind.NoWindow, $"the contact plan has no window for {Words.Node(node)}") with
        {
            Node = node,
        };

    /// <summary>What holds at one moment of a terminal's idle time, for each partner.</summary>
    private List<Cause> IdleCauses(TerminalId terminal, TimeRange idle, TimeRange moment)
    {
        long node = terminal.Node;
        var (withWindows, without) = PairsOf(node, pair => OnSendersClock(pair, moment));
        bool hasOrbits = pairs.Missing.Sky is not null || situation.Plan is { HasTrajectories: true, Sky: null };
        List<Cause> causes = [];
        foreach (var pair in withWindows.Count > 0 || !hasOrbits ? withWindows : without)
        {
            var focus = OnSendersClock(pair, moment);
            if (focus.StartS < 0)
                continue;

            var twin = situation.LinksOf(pair.Tx, pair.Rx).Where(link => TimeOf(link).Overlaps(focus));
            causes.AddRange(twin.Select(link => OnAnotherTerminal(link, node)));
            if (twin.Any())
                continue;

            var time = TimeRange.Intersection([Around(pair.Tx, pair.Rx, focus.StartS)], [OnSendersClock(pair, idle)])[
                0
            ];
            causes.AddRange(pairs.Of(new(pair.Tx, pair.Rx, time) { Focus = focus, Terminal = terminal }));
        }

        if (causes.Count > 0)
            return causes;

        var windows = without.SelectMany(pair =>
            WindowsOf(pair.Tx, pair.Rx).Select(time => Shifted(time, ShiftS(pair)))
        );
        return [NoWindow(node, idle.Without(windows).FirstOrDefault(moment.Overlaps, moment))];

        TimeRange OnSendersClock((long Tx, long Rx) pair, TimeRange time) => Shifted(time, -ShiftS(pair));

        int ShiftS((long Tx, long Rx) pair)
        {
            var runs = pair.Rx == node ? situation.RunsOf(pair.Tx, pair.Rx) : [];
            return (
                runs.LastOrDefault(run => run.Time.StartS + run.MinShiftS <= moment.StartS) ?? runs.FirstOrDefault()
            )?.MinShiftS
                ?? 0;
        }

        static TimeRange Shifted(TimeRange time, int byS) => new(time.StartS + byS, time.EndS + byS);
    }

    private Cause OnAnotherTerminal(Link link, long node)
    {
        string holder = Words.Terminal(situation.FindNode(node)!, link.EndOf(node).Index);
        var cause = Cause.Over(TimeOf(link), CauseKind.NoGain, $"the pair has its link on {holder}");
        return cause with { Pair = (link.Tx.Node, link.Rx.Node), Link = link };
    }

    private IEnumerable<string> NextLinkNote(TerminalId terminal, int atS) =>
        situation
            .LinksAt(terminal)
            .Where(timed => situation.HeldAt(timed, terminal).StartS > atS)
            .Take(1)
            .Select(timed => $"Its next link is from {Words.Link(timed.Link)}.");
}
