using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Repair;

/// <summary>What a repair would change.</summary>
/// <param name="Yields">Time that stations would have to take from sources.</param>
/// <param name="Overrides">Time that is booked but lost to an outage, and that the added links need.</param>
public sealed record RepairChanges(Link[] Adds, Link[] Cuts, Link[] Yields, Link[] Overrides, double GainTbit);

/// <summary>
/// The scheduler's search, run by one node on the schedule as it knows it: the past is frozen, and each change has a
/// price.
/// </summary>
public sealed class LocalRepair
{
    /// <summary>About 50 ms on a desktop core.</summary>
    public const long BudgetSteps = 50_000;

    private readonly Schedule _booked;

    // The booked links, less the parts that are in outages.
    private readonly Link[] _expected;
    private readonly Dictionary<(TerminalId Tx, TerminalId Rx, int StartS), double> _expectedSearchS;
    private readonly RepairScope _scope;
    private readonly ISearch _search;
    private readonly double _expectedMbit;

    /// <param name="outages">Links in these are expected to carry nothing, though they are still booked.</param>
    public LocalRepair(Schedule booked, IReadOnlyList<Outage> outages, RepairScope scope, ulong seed)
    {
        var expected = booked.Cut(booked.Within(outages));
        _booked = booked;
        _scope = scope;
        _expected = [.. expected.PlainLinks()];
        _expectedSearchS = expected.Links.ToDictionary(PlaceOf, timed => timed.SearchStartS);

        var shut = scope.Refused.Concat(HeldDownlinks()).SelectMany(time => UnbookedParts(expected, time));
        Link[] pins = [.. booked.Plan.Pins.Where(pin => _expected.Any(link => link.Covers(pin)))];
        Link[] partlyKept = [.. _expected.Where(link => scope.Kept.Any(link.Overlaps))];
        Link[] kept = partlyKept.Without(partlyKept.Without(scope.Kept)).Without(pins);
        var plan = booked.Plan with
        {
            StartingSchedule = _expected,
            Outages = [.. booked.Plan.Outages, .. outages, .. shut],
            Pins = [.. pins, .. kept],
            BudgetSteps = BudgetSteps,
            Seed = seed,
        };
        foreach (var constraint in Constraint.All)
            plan = constraint.ForRepair(plan);

        // Partners agree to a repair's links and never compute them, so any profile will do where the plan's is
        // unknown.
        var profile = SearchProfiles.Of(plan) ?? SearchProfiles.NewestFor(plan.Model);
        _search = ISearch.For(new PlanIndex(plan), profile, scope);
        _expectedMbit = _search.BestValueMbit;
    }

    public bool IsDone => _search.IsDone;

    public void Run(long steps) => _search.Run(steps);

    public RepairChanges Changes()
    {
        var repaired = _search.Best();
        Link[] wanted = [.. repaired.Links.Select(WithoutNewWait)];
        Link[] adds = wanted.Where(IsOwn).Without(_expected);
        Link[] cuts = NeededCuts(repaired, dropped: _expected.Without(wanted), adds);
        return new(
            adds,
            Cuts: [.. cuts.Where(IsOwn)],
            Yields: [.. cuts.Where(link => !IsOwn(link))],
            Overrides: NeededOverrides(repaired, adds),
            GainTbit: (_search.BestValueMbit - _expectedMbit) / Plan.MbitPerTbit
        );
    }

    private static (TerminalId Tx, TerminalId Rx, int StartS) PlaceOf(TimedLink timed) =>
        (timed.Link.Tx, timed.Link.Rx, timed.Link.StartS);

    /// <summary>Time that is shut to new links must not make the ones that are there look lost.</summary>
    private static IEnumerable<Outage> UnbookedParts(Schedule expected, Outage shut)
    {
        // Only the times count here, so no span has terminals.
        static Link Span(int startS, int endS) => new(default, default, startS, endS);

        var booked =
            from timed in expected.Links
            where timed.Link.Has(shut.Node) && timed.Link.EndOf(shut.Node).Index == shut.Terminal
            let fromS = expected.HeldFromS(timed, timed.Link.EndOf(shut.Node))
            select Span(fromS, timed.Link.EndS + timed.ShiftAt(shut.Node));
        Link[] whole = [Span(shut.StartS, shut.EndS)];
        return whole.Without(booked).Select(part => shut with { StartS = part.StartS, EndS = part.EndS });
    }

    /// <summary>
    /// A link that has come to wait for its beacon starts when the wait is over. Its partner can then tell from the
    /// link's own times when the beacon must leave, whatever it knows of other links.
    /// </summary>
    private Link WithoutNewWait(TimedLink timed)
    {
        var link = timed.Link;
        if (_booked.Index.Leads.OfWindowS(timed.Window) == 0)
            return link;

        bool isExpected = _expectedSearchS.TryGetValue(PlaceOf(timed), out double expectedS);
        bool waitsAsBefore = isExpected && timed.SearchStartS <= expectedS + Schedule.RoundingS;
        var tx = _booked.Index.FindNode(link.Tx.Node)!;
        var rx = _booked.Index.FindNode(link.Rx.Node)!;
        bool isKept = isExpected && link.StartS < _scope.CutsFromS(tx, rx);
        if (waitsAsBefore || isKept)
            return link;

        int searchS = (int)Math.Min(link.EndS - 1, Math.Floor(timed.SearchStartS + Schedule.RoundingS));
        return link with { StartS = Math.Max(link.StartS, searchS) };
    }

    /// <summary>
    /// The times of this node's lost downlinks, with the slews into them. An outage may end sooner than expected, and a
    /// downlink is worth many times its terminal's time, so it is still tried.
    /// </summary>
    private IEnumerable<Outage> HeldDownlinks()
    {
        long node = _scope.Node;
        foreach (var timed in _booked.Links.Where(timed => IsOwn(timed.Link) && IsDownlink(timed.Link)))
        {
            int shiftS = timed.ShiftAt(node);
            Link[] whole = [timed.Link];
            foreach (var lost in whole.Without(_expected))
            {
                int fromS = lost.StartS + shiftS - _booked.LeadS(timed, lost.EndOf(node));
                int slewStartS = Math.Max(0, fromS - _booked.Index.LongestSlewS(node));
                yield return new(node, lost.EndOf(node).Index, slewStartS, lost.EndS + shiftS);
            }
        }
    }

    /// <summary>
    /// The search also drops links that it expects to gain nothing from. They cost nothing, and it may be wrong, so
    /// they stay unless they are in an added link's way, take its laser time, or could overflow this node.
    /// </summary>
    private Link[] NeededCuts(Schedule repaired, Link[] dropped, Link[] adds)
    {
        if (_booked.Index.FindNode(_scope.Node) is { Role: NodeRole.Relay, BufferTbit: < double.PositiveInfinity })
            return dropped;

        List<Link> inTheWay = [];
        foreach (var add in adds)
        {
            inTheWay.AddRange(BookedAround(repaired, add, add.Tx));
            inTheWay.AddRange(BookedAround(repaired, add, add.Rx));
        }

        return [.. dropped.Where(cut => inTheWay.Exists(cut.Overlaps) || adds.Any(add => SharesLaserTime(cut, add)))];
    }

    private bool SharesLaserTime(Link one, Link other)
    {
        if (one.Tx.Node != other.Tx.Node || _booked.Index.FindNode(one.Tx.Node)!.Laser is not { } laser)
            return false;
        return one.StartS < other.EndS + laser.InS && other.StartS < one.EndS + laser.InS;
    }

    /// <summary>
    /// A link that is only thought to be lost stays, in case it is not, unless its terminal is needed. No slew is worth
    /// a downlink.
    /// </summary>
    private Link[] NeededOverrides(Schedule repaired, Link[] adds)
    {
        Link[] lost = _booked.PlainLinks().Where(link => !IsDownlink(link)).Without(_expected);
        var needed = adds.SelectMany(add => BookedAround(repaired, add, add.EndOf(_scope.Node)));
        Link[] overrides = [];
        foreach (var held in needed)
        {
            foreach (var span in lost.Where(held.Overlaps))
            {
                // Two added links can need the same time, which is to be listed once.
                var part = span.ClippedTo(held.StartS, held.EndS);
                overrides = [.. overrides.Without([part]), part];
            }
        }

        return Link.Arrange(overrides);
    }

    /// <summary>What holds one of an added link's terminals, within a slew of its time or its beacon's.</summary>
    private IEnumerable<Link> BookedAround(Schedule repaired, Link add, TerminalId terminal)
    {
        var whole = repaired.Links.First(timed => timed.Link.Covers(add));
        int shiftS = whole.ShiftAt(terminal.Node);
        int slewS = _booked.Index.LongestSlewS(terminal.Node);
        int fromS = Math.Max(_scope.NowS, add.StartS + shiftS - repaired.LeadS(whole, terminal) - slewS);
        return _booked.Holding(terminal, fromS, add.EndS + shiftS + slewS);
    }

    private bool IsOwn(Link link) => link.Has(_scope.Node);

    private bool IsDownlink(Link link) => _booked.Index.FindNode(link.Tx.Node)!.Role == NodeRole.Relay;
}
