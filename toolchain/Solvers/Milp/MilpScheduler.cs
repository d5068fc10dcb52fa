using System.Diagnostics;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Bounds;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <param name="IncumbentTbit">The schedule's capacity, by the plan's rules.</param>
/// <param name="BoundTbit">The most capacity that a fair schedule on the graph's slots can have.</param>
public sealed record MilpResult(Schedule Schedule, double IncumbentTbit, double BoundTbit, bool IsFair)
{
    public double GapPercent => BoundTbit > 0 ? Math.Max(0, 100 * (1 - (IncumbentTbit / BoundTbit))) : 0;

    public override string ToString() =>
        $"incumbent {IncumbentTbit:0.000} Tbit{(IsFair ? "" : " (not fair)")}, bound {BoundTbit:0.000} Tbit, gap {GapPercent:0.00}%";
}

/// <summary>
/// Solves the paper's MILP. The solver alone finds little in minutes, so it is given one part of the model at a time
/// with the rest held fixed, and at last the whole, for a proof or a tighter bound.
/// </summary>
public sealed class MilpScheduler
{
    private const int LeastPartEdges = 120;
    private const int MostPartEdges = 1000;
    private const int StallParts = 150;
    private const int SmallWholeEdges = 300;

    // The time for a larger model is better spent on its parts.
    private const int MostWholeEdges = 6000;
    private const double WholeShare = 0.25;

    private const double LeastLackPrice = 0.05;
    private const double MostLackPrice = 1000;

    private readonly TimeExtendedGraph _graph;
    private readonly Action<MilpResult> _progress;
    private readonly CancellationToken _stop;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly double _flowBoundTbit;
    private double _fairBoundTbit = double.PositiveInfinity;
    private Candidate _bestOfAll;
    private Candidate? _bestFair;

    private MilpScheduler(TimeExtendedGraph graph, Candidate start, Action<MilpResult> progress, CancellationToken stop)
    {
        (_graph, _progress, _stop, _bestOfAll) = (graph, progress, stop, start);
        _flowBoundTbit = FlowBound.CapacityTbit(
            graph.Index,
            graph.Index.Plan.Windows.Select(window =>
                graph.Slots.LeadS(graph.Index.FindNode(window.Tx)!) is var leadS
                    ? window with
                    {
                        StartS = window.StartS + leadS,
                        EndS = window.EndS + leadS,
                    }
                    : window
            )
        );
        Offer(start);
    }

    /// <summary>A fair schedule, unless that would cost more than the plan allows.</summary>
    private Candidate Best =>
        _bestFair?.Score.CapacityTbit >= (1 - _graph.Index.Plan.FairnessMaxLoss) * _bestOfAll.Score.CapacityTbit
            ? _bestFair
            : _bestOfAll;

    private MilpResult Result =>
        new(
            Best.Schedule,
            Best.Score.CapacityTbit,
            Best.IsFair ? Math.Min(_flowBoundTbit, _fairBoundTbit) : _flowBoundTbit,
            Best.IsFair
        );

    /// <param name="warmStart">A schedule to start from, which is moved onto the slots.</param>
    /// <param name="progress">Hears the state of the search after each part.</param>
    /// <param name="stop">Ends the search with the best schedule so far.</param>
    public static MilpResult Solve(
        TimeExtendedGraph graph,
        TimeSpan limit,
        Schedule? warmStart,
        Action<MilpResult> progress,
        CancellationToken stop
    )
    {
        var search = new MilpScheduler(
            graph,
            warmStart is null ? new(graph, []) : Candidate.Nearest(graph, warmStart),
            progress,
            stop
        );
        if (graph.EdgeCount == 0)
            return search.Result;

        // A small model may be proven at once, and then there is no need to wait for the limit.
        if (
            graph.EdgeCount <= SmallWholeEdges
            && search.SolveWhole(TimeSpan.FromSeconds(Math.Min(10, WholeShare * limit.TotalSeconds)))
        )
        {
            return search.Result;
        }

        bool triesWhole = graph.EdgeCount <= MostWholeEdges;
        search.SolveParts(triesWhole ? (1 - WholeShare) * limit : limit, triesWhole ? StallParts : int.MaxValue);
        if (triesWhole)
            search.SolveWhole(limit);
        return search.Result;
    }

    /// <param name="patience">How many parts in a row may bring no better schedule.</param>
    private void SolveParts(TimeSpan until, int patience)
    {
        var random = new SeededRandom(_graph.Index.Plan.Seed);
        var current = Best;
        double mostEdges = LeastPartEdges,
            lackPrice = 0.5,
            partS = Math.Clamp(until.TotalSeconds / 30, 0.2, 3);
        for (
            int idle = 0;
            idle < patience && !_stop.IsCancellationRequested && until - _clock.Elapsed is { Ticks: > 0 } left;
            idle++
        )
        {
            var model = CapacityModel.Around(
                _graph,
                current,
                Neighbourhood.Draw(_graph, current, (int)mostEdges, random),
                lackPrice
            );
            var solution = TimedSolver.Quickly(
                model.Program,
                TimeSpan.FromSeconds(Math.Min(partS, left.TotalSeconds)),
                _stop
            );
            mostEdges = Math.Clamp(
                mostEdges * (solution is { IsOptimal: true } ? 1.05 : 0.95),
                LeastPartEdges,
                MostPartEdges
            );
            var next = solution is null ? current : new(_graph, model.ChosenIn(solution));
            double gain = next.Merit(lackPrice) - current.Merit(lackPrice);

            // Steps that gain nothing are taken too, because they open other ways on.
            if (gain > -1)
                current = next;
            double bestTbit = Best.Score.CapacityTbit;
            Offer(next);
            if (Math.Abs(Best.Score.CapacityTbit - bestTbit) > 1e-5 * bestTbit)
                idle = 0;

            // A high price on unfairness makes for many short links, so it rises only when the search is stuck or time is short.
            double rise =
                left < 0.35 * until ? 1.08
                : gain < 1 ? 1.02
                : 1;
            lackPrice = Math.Clamp(lackPrice * (current.IsFair ? 0.95 : rise), LeastLackPrice, MostLackPrice);
        }
    }

    /// <summary>Whether it has proven a schedule the best.</summary>
    private bool SolveWhole(TimeSpan until)
    {
        if (_stop.IsCancellationRequested || _clock.Elapsed >= until)
            return false;
        var model = CapacityModel.Whole(_graph, (_bestFair ?? _bestOfAll).Edges);
        if (TimedSolver.Thoroughly(model.Program, until - _clock.Elapsed, _stop) is not { } solution)
            return false;
        if (CapacityModel.IsNeverPessimistic(_graph.Index.Plan))
            _fairBoundTbit = Math.Min(_fairBoundTbit, model.BoundTbit(solution));
        var found = new Candidate(_graph, model.ChosenIn(solution));
        Offer(found);
        return solution.IsOptimal
            && found.IsFair
            && found.Score.CapacityTbit > 0.999 * model.BoundTbit(solution)
            && found.Score.CapacityTbit > 0;
    }

    private void Offer(Candidate candidate)
    {
        if (candidate.Merit(1) > _bestOfAll.Merit(1))
            _bestOfAll = candidate;
        if (candidate.IsFair && !(_bestFair?.Score.CapacityTbit >= candidate.Score.CapacityTbit))
            _bestFair = candidate;
        _progress(Result);
    }
}
