using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Repair;

/// <summary>What a repair would change.</summary>
/// <param name="Yields">Time that stations would have to take from sources.</param>
/// <param name="Overrides">Time that is booked but lost to an outage, and that the added links need.</param>
public sealed record RepairChanges(Link[] Adds, Link[] Cuts, Link[] Yields, Link[] Overrides, double GainTbit);

/// <summary>The scheduler's search, run by one node on the schedule as it knows it: the past is frozen, and each change has a price.</summary>
public sealed class LocalRepair
{
    /// <summary>About 50 ms on a desktop core.</summary>
    public const long BudgetSteps = 50_000;

    private readonly Schedule _booked;
    private readonly Link[] _expected;
    private readonly RepairScope _scope;
    private readonly LinkScheduler _search;
    private readonly double _expectedMbit;

    /// <param name="outages">Links in these are expected to carry nothing, though they are still booked.</param>
    public LocalRepair(Schedule booked, IReadOnlyList<Outage> outages, RepairScope scope, ulong seed)
    {
        var expected = booked.Cut(booked.Within(outages));
        (_booked, _scope, _expected) = (booked, scope, [.. expected.PlainLinks()]);
        var shut = scope.Refused.Concat(HeldDownlinks()).SelectMany(time => UnbookedParts(expected, time));

        // Shares cannot be evened out by a node that sees only its own links.
        var plan = booked.Plan;
        _search = new(
            new(
                plan with
                {
                    StartingSchedule = _expected,
                    Outages = [.. plan.Outages, .. outages, .. shut],
                    Pins = [.. plan.Pins.Where(pin => _expected.Any(link => link.Covers(pin)))],
                    Fairness = 0,
                    MaxWaitS = double.PositiveInfinity,
                    BudgetSteps = BudgetSteps,
                    Seed = seed,
                }
            ),
            scope
        );
        _expectedMbit = _search.BestValueMbit;
    }

    public bool IsDone => _search.IsDone;

    public void Run(long steps) => _search.Run(steps);

    public RepairChanges Changes()
    {
        var repaired = _search.Best();
        bool IsOwn(Link link) => link.Has(_scope.Node);
        Link[] adds = [.. repaired.PlainLinks().Where(IsOwn).Without(_expected)];

        // The search also drops links that it expects to gain nothing from. They cost nothing, and it may be wrong.
        Link[] near = [.. adds.SelectMany(add => new[] { add.Tx, add.Rx }.SelectMany(end => Around(add, end)))];
        bool mayOverflow = double.IsFinite(_booked.Index.FindNode(_scope.Node)!.BufferTbit);
        Link[] cuts = [.. _expected.Without(repaired.PlainLinks()).Where(cut => mayOverflow || near.Any(cut.Overlaps))];

        // A link that is only thought to be lost stays, in case it is not, unless its terminal is needed. No slew is worth a downlink.
        Link[] lost = _booked.PlainLinks().Where(link => !IsDownlink(link)).Without(_expected);
        var overrides = adds.SelectMany(add => Around(add, add.EndOf(_scope.Node)))
            .SelectMany(held =>
                lost.Where(held.Overlaps)
                    .Select(span =>
                        span with
                        {
                            StartS = Math.Max(span.StartS, held.StartS),
                            EndS = Math.Min(span.EndS, held.EndS),
                        }
                    )
            );
        return new(
            adds,
            [.. cuts.Where(IsOwn)],
            [.. cuts.Where(link => !IsOwn(link))],
            Link.Arrange(overrides.Aggregate((Link[])[], (all, span) => [.. all.Without([span]), span])),
            (_search.BestValueMbit - _expectedMbit) / Plan.MbitPerTbit
        );

        // What holds one of an added link's terminals, in its time or within a slew of it.
        IEnumerable<Link> Around(Link add, TerminalId end)
        {
            int shiftS = repaired.Links.First(timed => timed.Link.Covers(add)).ShiftAt(end.Node),
                slewS = _booked.Index.LongestSlewS(end.Node);
            return _booked.Holding(end, Math.Max(_scope.NowS, add.StartS + shiftS - slewS), add.EndS + shiftS + slewS);
        }
    }

    // Time that is shut to new links must not make the ones that are there look lost.
    private static IEnumerable<Outage> UnbookedParts(Schedule expected, Outage shut)
    {
        var whole = new Link(default, default, shut.StartS, shut.EndS);
        var booked = expected
            .Links.Where(timed => timed.Link.Has(shut.Node) && timed.Link.EndOf(shut.Node).Index == shut.Terminal)
            .Select(timed =>
                whole with
                {
                    StartS = timed.Link.StartS + timed.ShiftAt(shut.Node),
                    EndS = timed.Link.EndS + timed.ShiftAt(shut.Node),
                }
            );
        return new[] { whole }.Without(booked).Select(part => shut with { StartS = part.StartS, EndS = part.EndS });
    }

    // An outage may end sooner than expected, and a downlink is worth many times its terminal's time, so it is still tried.
    private IEnumerable<Outage> HeldDownlinks() =>
        from timed in _booked.Links
        where timed.Link.Has(_scope.Node) && IsDownlink(timed.Link)
        from lost in new[] { timed.Link }.Without(_expected)
        let shiftS = timed.ShiftAt(_scope.Node)
        select new Outage(
            _scope.Node,
            lost.EndOf(_scope.Node).Index,
            Math.Max(0, lost.StartS + shiftS - _booked.Index.LongestSlewS(_scope.Node)),
            lost.EndS + shiftS
        );

    private bool IsDownlink(Link link) => _booked.Index.FindNode(link.Tx.Node)!.Role == NodeRole.Relay;
}
