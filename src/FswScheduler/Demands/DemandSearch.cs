using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Scheduler.Demands;

/// <summary>The new links by which a demand would be on time.</summary>
/// <param name="Links">From the first hop to the last, each with what must change for it.</param>
/// <param name="CostTbit">What the schedule's value falls by, without the demand itself. It is never negative.</param>
/// <param name="OldValueTbit">The schedule's value before.</param>
public sealed record DemandChanges(
    IReadOnlyList<(Link Link, Clearance Clearance)> Links,
    double CostTbit,
    double OldValueTbit
);

/// <summary>
/// Finds the cheapest change to a schedule that brings a demand in on time. A rough cost picks a few paths, and the
/// plan's own objective then prices each. Every step prices one.
/// </summary>
public sealed class DemandSearch
{
    private const int MaxPricedPaths = 6;

    private readonly Schedule _booked;
    private readonly Schedule _expected;
    private readonly Demand _demand;
    private readonly DemandScope _scope;
    private readonly int _nowS;
    private readonly Carriage _carriage;
    private readonly Queue<TimedHop[]> _paths = [];
    private bool _hasSought;
    private double? _oldValueTbit;
    private double _bestRankTbit = double.PositiveInfinity;

    public DemandSearch(Schedule booked, Demand demand, DemandScope scope, int nowS)
    {
        _booked = booked;
        _demand = demand;
        _scope = scope;
        _nowS = nowS;
        _expected = WithoutOutages(booked);
        _carriage = new(_expected, demand, nowS);
        IsMetAlready = _carriage.Delivers(scope.Node, nowS);
    }

    /// <summary>Whether the schedule brings it in on time as it stands.</summary>
    public bool IsMetAlready { get; }

    public bool IsDone => IsMetAlready || (_hasSought && _paths.Count == 0);

    /// <summary>Null while no change is known that would do.</summary>
    public DemandChanges? Best { get; private set; }

    public void Step()
    {
        if (_paths.TryDequeue(out var path))
            Price(path);
        else if (!IsDone)
            FindPaths();
    }

    private void FindPaths()
    {
        _hasSought = true;
        var finder = new PathFinder(_carriage, new(_expected, _demand, _scope), new(_booked, _demand, _scope));
        foreach (var path in finder.Paths(_scope.Node, _nowS).Take(MaxPricedPaths))
            _paths.Enqueue(path);
    }

    private void Price(TimedHop[] path)
    {
        var cuts = path.SelectMany(hop => hop.Clearance.Cuts);
        var adds = path.SelectMany(hop => hop.Clearance.Adds);
        if (Amendments.TryMake(_booked.Index, [.. _booked.PlainLinks().Without(cuts), .. adds]) is not { } changed)
            return;
        changed = WithoutOutages(changed);
        if (!new Carriage(changed, _demand, _nowS).Delivers(_scope.Node, _nowS))
            return;

        _oldValueTbit ??= new Score(_expected).ValueTbit;
        double costTbit = _oldValueTbit.Value - new Score(changed).ValueTbit;
        double rankTbit = costTbit + (path.Sum(hop => hop.RiskMbit) / Plan.MbitPerTbit);
        if (rankTbit >= _bestRankTbit)
            return;
        _bestRankTbit = rankTbit;
        Best = new([.. path.Select(hop => (hop.Link, hop.Clearance))], Math.Max(0, costTbit), _oldValueTbit.Value);
    }

    private Schedule WithoutOutages(Schedule schedule) =>
        schedule.Within(_scope.Outages) is { Length: > 0 } lost ? schedule.Cut(lost) : schedule;
}
