using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds;
using Fsw.Solvers.Graph;

namespace Fsw.Solvers.Milp;

/// <summary>The best schedules that the search has found, and the bounds that it has proven.</summary>
internal sealed class Incumbents
{
    // Schedules that may be unfair are ranked with a second of deficit costing a second of data.
    private const double RankingPenalty = 1;

    private readonly double _fairnessMaxLoss;
    private readonly Action<MilpResult> _progress;
    private readonly double _flowBoundTbit;
    private double _fairBoundTbit = double.PositiveInfinity;
    private Candidate _bestOfAll;
    private Candidate? _bestFair;

    /// <param name="progress">Is given the result so far after each offer, of which the start is the first.</param>
    public Incumbents(TimeExtendedGraph graph, Candidate start, Action<MilpResult> progress)
    {
        _fairnessMaxLoss = graph.Index.Plan.FairnessMaxLoss;
        _progress = progress;
        _bestOfAll = start;
        var windows = graph.Index.Plan.Windows.Select(window => OnSlotClock(graph, window));
        _flowBoundTbit = FlowBound.CapacityTbit(graph.Index, windows);
        Offer(start);
    }

    /// <summary>A fair schedule, unless that would cost more than the plan allows.</summary>
    public Candidate Best
    {
        get
        {
            double minFairTbit = (1 - _fairnessMaxLoss) * _bestOfAll.CapacityTbit;
            return _bestFair?.CapacityTbit >= minFairTbit ? _bestFair : _bestOfAll;
        }
    }

    /// <summary>A fair schedule at any cost, if one has been found.</summary>
    public Candidate Fairest => _bestFair ?? _bestOfAll;

    public MilpResult Result
    {
        get
        {
            var best = Best;
            double boundTbit = best.IsFair ? Math.Min(_flowBoundTbit, _fairBoundTbit) : _flowBoundTbit;
            return new(best.Schedule, best.CapacityTbit, boundTbit, best.IsFair);
        }
    }

    public void Offer(Candidate candidate)
    {
        if (candidate.ObjectiveS(RankingPenalty) > _bestOfAll.ObjectiveS(RankingPenalty))
            _bestOfAll = candidate;
        bool beatsBestFair = _bestFair is null || candidate.CapacityTbit > _bestFair.CapacityTbit;
        if (candidate.IsFair && beatsBestFair)
            _bestFair = candidate;
        _progress(Result);
    }

    /// <param name="boundTbit">What no fair schedule on the graph can exceed.</param>
    public void TightenFairBound(double boundTbit) => _fairBoundTbit = Math.Min(_fairBoundTbit, boundTbit);

    /// <summary>Moves a window by its sender's lead, so that all that share a slot also share a time.</summary>
    private static Window OnSlotClock(TimeExtendedGraph graph, Window window)
    {
        int leadS = graph.Slots.LeadS(graph.Index.SenderOf(window));
        return window with { StartS = window.StartS + leadS, EndS = window.EndS + leadS };
    }
}
