using System.Diagnostics;
using Fsw.Astro.Arithmetic;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Milp;

/// <summary>Large neighbourhood search: solves one part of the model at a time, with the rest held fixed.</summary>
/// <param name="deadline">On <paramref name="clock"/>.</param>
internal sealed class NeighbourhoodSearch(
    TimeExtendedGraph graph,
    Incumbents incumbents,
    Stopwatch clock,
    TimeSpan deadline,
    CancellationToken stop
)
{
    // Parts grow while the solver proves them optimal, and shrink when it does not.
    private const int MinPartEdges = 120;
    private const int MaxPartEdges = 1000;
    private const double PartGrowth = 1.05;
    private const double PartShrinkage = 0.95;

    // One part may take a thirtieth of the time, within these limits.
    private const int PartTimeDivisor = 30;
    private const double MinPartS = 0.2;
    private const double MaxPartS = 3;

    // A change of the objective below this, in seconds at the unit rate, is neither a gain nor a loss.
    private const double NegligibleS = 1;

    // A change of the best capacity below this share of it is no progress.
    private const double NegligibleShare = 1e-5;

    // The penalty for each second that a source lacks of its share, and its factors after each part.
    private const double FirstPenalty = 0.5;
    private const double MinPenalty = 0.05;
    private const double MaxPenalty = 1000;
    private const double PenaltyFallWhenFair = 0.95;
    private const double PenaltyRiseWhenStuck = 1.02;
    private const double PenaltyRiseWhenLate = 1.08;

    // It is late when less than this share of the time is left.
    private const double LateShare = 0.35;

    private readonly SeededRandom _random = new(graph.Index.Plan.Seed);
    private Candidate _current = incumbents.Best;
    private double _partEdges = MinPartEdges;
    private double _deficitPenalty = FirstPenalty;

    /// <param name="maxIdleParts">How many parts in a row may bring no better schedule.</param>
    public void Run(int maxIdleParts)
    {
        int idleParts = 0;
        while (idleParts < maxIdleParts && !stop.IsCancellationRequested)
        {
            var timeLeft = deadline - clock.Elapsed;
            if (timeLeft <= TimeSpan.Zero)
                return;

            double bestBeforeTbit = incumbents.Best.CapacityTbit;
            Step(timeLeft);
            double changeTbit = Math.Abs(incumbents.Best.CapacityTbit - bestBeforeTbit);
            if (changeTbit > NegligibleShare * bestBeforeTbit)
                idleParts = 0;
            idleParts++;
        }
    }

    private void Step(TimeSpan timeLeft)
    {
        var next = SolveOnePart(timeLeft);
        double gainS = next.ObjectiveS(_deficitPenalty) - _current.ObjectiveS(_deficitPenalty);

        // Steps that gain nothing are taken too, because they open other ways on.
        if (gainS > -NegligibleS)
            _current = next;
        incumbents.Offer(next);

        double factor = PenaltyFactor(gainS, timeLeft);
        _deficitPenalty = Math.Clamp(_deficitPenalty * factor, MinPenalty, MaxPenalty);
    }

    /// <summary>Gives the current candidate again if the solver finds nothing.</summary>
    private Candidate SolveOnePart(TimeSpan timeLeft)
    {
        var part = Neighbourhood.Draw(graph, _current, (int)_partEdges, _random);
        var model = CapacityModel.Around(graph, _current, part, _deficitPenalty);
        double partS = Math.Clamp(deadline.TotalSeconds / PartTimeDivisor, MinPartS, MaxPartS);
        var limit = TimeSpan.FromSeconds(Math.Min(partS, timeLeft.TotalSeconds));
        var solution = TimedSolver.SolveQuickly(model.Program, limit, stop);

        double factor = solution is { IsOptimal: true } ? PartGrowth : PartShrinkage;
        _partEdges = Math.Clamp(_partEdges * factor, MinPartEdges, MaxPartEdges);
        return solution is null ? _current : new(graph, model.ChosenIn(solution));
    }

    // A high penalty makes for many short links, so it rises only when the search is stuck or time is short.
    private double PenaltyFactor(double gainS, TimeSpan timeLeft)
    {
        if (_current.IsFair)
            return PenaltyFallWhenFair;
        if (timeLeft < LateShare * deadline)
            return PenaltyRiseWhenLate;
        return gainS < NegligibleS ? PenaltyRiseWhenStuck : 1;
    }
}
