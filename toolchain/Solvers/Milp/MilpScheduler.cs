using System.Diagnostics;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>
/// Solves the paper's MILP. The solver alone finds little in minutes, so it is given one part of the model at a time
/// with the rest held fixed, and at last the whole, for a proof or a tighter bound.
/// </summary>
public sealed class MilpScheduler
{
    // A model this small may be proven at once, and then there is no need to wait for the limit.
    private const int MaxQuickProofEdges = 300;
    private const double MaxQuickProofS = 10;

    // The time for a larger model is better spent on its parts.
    private const int MaxWholeEdges = 6000;

    // The whole model gets this share of the time, and more if so many parts in a row have brought nothing.
    private const double WholeShare = 0.25;
    private const int MaxIdleParts = 150;

    // The model's optimum counts as the real one if the plan's rules give it this share of the model's bound.
    private const double ProvenShare = 0.999;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly TimeExtendedGraph _graph;
    private readonly Incumbents _incumbents;
    private readonly CancellationToken _stop;

    private MilpScheduler(TimeExtendedGraph graph, Candidate start, Action<MilpResult> progress, CancellationToken stop)
    {
        _graph = graph;
        _incumbents = new(graph, start, progress);
        _stop = stop;
    }

    /// <param name="warmStart">A schedule to start from, which is moved onto the slots.</param>
    /// <param name="progress">Is given the state of the search after each part.</param>
    /// <param name="stop">Ends the search with the best schedule so far.</param>
    public static MilpResult Solve(
        TimeExtendedGraph graph,
        TimeSpan limit,
        Schedule? warmStart,
        Action<MilpResult> progress,
        CancellationToken stop
    )
    {
        var start = warmStart is null ? new Candidate(graph, []) : Candidate.Nearest(graph, warmStart);
        var scheduler = new MilpScheduler(graph, start, progress, stop);
        scheduler.Search(limit);
        return scheduler._incumbents.Result;
    }

    private void Search(TimeSpan limit)
    {
        if (_graph.EdgeCount == 0)
            return;
        if (_graph.EdgeCount > MaxWholeEdges)
        {
            SolveParts(limit, maxIdleParts: int.MaxValue);
            return;
        }

        if (_graph.EdgeCount <= MaxQuickProofEdges)
        {
            double quickProofS = Math.Min(MaxQuickProofS, WholeShare * limit.TotalSeconds);
            bool isProven = SolveWhole(TimeSpan.FromSeconds(quickProofS));
            if (isProven)
                return;
        }

        SolveParts((1 - WholeShare) * limit, MaxIdleParts);
        SolveWhole(limit);
    }

    private void SolveParts(TimeSpan deadline, int maxIdleParts) =>
        new NeighbourhoodSearch(_graph, _incumbents, _clock, deadline, _stop).Run(maxIdleParts);

    /// <summary>Whether it has proven a schedule the best.</summary>
    private bool SolveWhole(TimeSpan deadline)
    {
        if (_stop.IsCancellationRequested || _clock.Elapsed >= deadline)
            return false;
        var model = CapacityModel.Whole(_graph, _incumbents.Fairest.Edges);
        var solution = TimedSolver.SolveThoroughly(model.Program, deadline - _clock.Elapsed, _stop);
        if (solution is null)
            return false;

        double boundTbit = model.BoundTbit(solution);
        if (CapacityModel.IsNeverPessimistic(_graph.Index.Plan))
            _incumbents.TightenFairBound(boundTbit);
        var found = new Candidate(_graph, model.ChosenIn(solution));
        _incumbents.Offer(found);

        bool meetsBound = found.CapacityTbit > 0 && found.CapacityTbit > ProvenShare * boundTbit;
        return solution.IsOptimal && found.IsFair && meetsBound;
    }
}
