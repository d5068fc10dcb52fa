using Fsw.Scheduler.Profiles;

namespace Fsw.Scheduler.Search;

/// <summary>One step of a round's temperature.</summary>
/// <param name="Progress">From 0, hot, to 1, frozen.</param>
/// <param name="EndVisits">The count of work at which it ends.</param>
/// <param name="ResumesBest">Whether it starts from the best schedule so far, and not from the working one.</param>
internal readonly record struct Stage(double Progress, long EndVisits, bool ResumesBest, bool EndsRound);

/// <summary>
/// How the work that the construction has left is split. The first rounds melt the schedule, the later half warm the
/// best one again, and a profile may end with a short cold round that mends what the last trim has broken.
/// </summary>
internal readonly struct Stages
{
    private readonly RoundTuning _tuning;
    private readonly bool _hasStart;
    private readonly int _rounds;
    private readonly long _startVisits;
    private readonly long _roundsVisits;
    private readonly long _polishVisits;

    /// <param name="hasStart">Whether the search starts from a schedule that it was given.</param>
    public Stages(Workspace space, bool hasStart)
    {
        _tuning = space.Profile.Rounds;
        _hasStart = hasStart;
        long budgetSteps = space.Index.Plan.BudgetSteps;

        // A small plan settles long before its budget is spent, and gains more from several attempts than from one.
        double links = Math.Max(1, space.Timelines.EndLink - space.Timelines.FirstLink);
        double roundSteps = Math.Max(_tuning.MinSteps, _tuning.StepsPerLink * links * Math.Sqrt(links));
        _rounds = (int)Math.Clamp(budgetSteps / roundSteps, 1, _tuning.MaxRounds);

        _startVisits = space.Work.Visits;
        long leftVisits = Math.Max(0, (budgetSteps * WorkMeter.VisitsPerStep) - _startVisits);
        _polishVisits = (long)(leftVisits * _tuning.Polish.BudgetPart);
        _roundsVisits = leftVisits - _polishVisits;
    }

    public int Count => RoundsStages + _tuning.Polish.Stages;

    private int RoundsStages => _rounds * _tuning.Stages;

    /// <summary>Stages are counted through all rounds.</summary>
    public Stage this[int stage] => stage < RoundsStages ? OfRounds(stage) : OfPolish(stage - RoundsStages);

    private static double Progress(double firstProgress, int stage, int stages) =>
        firstProgress + ((1 - firstProgress) * stage / (stages - 1));

    private Stage OfRounds(int stage)
    {
        var (round, inRound) = Math.DivRem(stage, _tuning.Stages);
        bool isRefining = 2 * round >= _rounds;
        return new(
            Progress(FirstProgress(isRefining), inRound, _tuning.Stages),
            EndVisits: _startVisits + (_roundsVisits * (stage + 1) / RoundsStages),
            ResumesBest: isRefining && inRound == 0,
            EndsRound: inRound == _tuning.Stages - 1
        );
    }

    private Stage OfPolish(int stage)
    {
        var polish = _tuning.Polish;
        return new(
            Progress(polish.FirstProgress, stage, polish.Stages),
            EndVisits: _startVisits + _roundsVisits + (_polishVisits * (stage + 1) / polish.Stages),
            ResumesBest: stage == 0,
            EndsRound: stage == polish.Stages - 1
        );
    }

    private double FirstProgress(bool isRefining)
    {
        if (_hasStart)
            return _tuning.StartedProgress;
        return isRefining ? _tuning.RefiningProgress : 0;
    }
}
