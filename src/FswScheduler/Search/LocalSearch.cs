using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Search;

/// <summary>
/// The order of the search: greedy construction, then rounds of annealing until the plan's work budget is spent. A
/// round cools in stages, each with an equal part of the budget, and ends with a trim.
/// </summary>
internal sealed class LocalSearch : ISearch
{
    private readonly RoundTuning _tuning;
    private readonly Annealer _annealer;
    private readonly Trimmer _trimmer;
    private readonly BestSchedule _best;

    // Whether the search starts from a schedule that it was given.
    private readonly bool _hasStart;

    // Null once the construction is over.
    private GreedyBuilder? _builder;

    // Stages are counted through all rounds.
    private int _stage;
    private int _rounds;
    private long _annealingStartVisits;
    private long _stageEndVisits;

    /// <param name="scope">What a repair may change, or null for a whole plan.</param>
    /// <exception cref="InvalidDataException">The plan's pins or its starting schedule cannot be flown.</exception>
    public LocalSearch(PlanIndex index, SearchProfile profile, RepairScope? scope)
    {
        var given = GivenLinks.Of(index);
        Workspace = new(index, profile, scope);
        _tuning = profile.Rounds;
        _annealer = new(Workspace);
        _trimmer = new(Workspace);
        _best = new(Workspace, given);

        bool isRepair = scope is not null;
        _hasStart = isRepair || index.Plan.StartingSchedule.Count > 0;
        IsDone = _hasStart && index.Plan.BudgetSteps == 0;
        StartingState.Load(Workspace, given);
        if (IsDone)
            return;
        if (_hasStart)
            _best.OfferFinished();

        // A repair first fills the time that has come free, so that no larger change can pass on that gain.
        if (isRepair || !_hasStart)
            _builder = new(Workspace);
        else
            BeginAnnealing();
    }

    public Workspace Workspace { get; }

    public bool IsDone { get; private set; }

    /// <summary>What the best schedule so far delivers, less its charges.</summary>
    public double BestValueMbit => _best.ValueMbit;

    private int StageCount => _rounds * _tuning.Stages;

    private int StageInRound => _stage % _tuning.Stages;

    /// <summary>Works for about so many steps, or until done. It allocates nothing.</summary>
    public void Run(long steps)
    {
        var work = Workspace.Work;
        long sliceVisits = Math.Min(steps, PlanLimits.BudgetSteps) * WorkMeter.VisitsPerStep;
        long sliceEndVisits = work.Visits + sliceVisits;
        while (!IsDone && work.Visits < sliceEndVisits)
        {
            if (_builder is not null)
                Build(_builder);
            else if (work.Visits < _stageEndVisits)
                _annealer.TryMove();
            else
                EndStage();
        }
    }

    public Schedule Best() => new(Workspace.Index, _best.Links);

    private void Build(GreedyBuilder builder)
    {
        builder.Advance();
        if (builder.IsDone)
            BeginAnnealing();
    }

    private void BeginAnnealing()
    {
        if (_hasStart)
            _best.OfferUnfinished();
        else
            _best.TakeStandIn();
        _builder = null;

        // A small plan settles long before its budget is spent, and gains more from several attempts than from one.
        double links = Math.Max(1, Workspace.Timelines.EndLink - Workspace.Timelines.FirstLink);
        double roundSteps = _tuning.StepsPerLink * links * Math.Sqrt(links);
        _rounds = (int)Math.Clamp(Workspace.Index.Plan.BudgetSteps / roundSteps, 1, _tuning.MaxRounds);
        _annealingStartVisits = Workspace.Work.Visits;
        BeginStage();
    }

    private void BeginStage()
    {
        long budgetVisits = Workspace.Index.Plan.BudgetSteps * WorkMeter.VisitsPerStep;
        long annealingVisits = Math.Max(0, budgetVisits - _annealingStartVisits);
        _stageEndVisits = _annealingStartVisits + (annealingVisits * (_stage + 1) / StageCount);
        Workspace.Work.Reprice(Workspace.Index.Nodes.Length);

        int round = _stage / _tuning.Stages;
        bool isRefining = 2 * round >= _rounds;
        if (isRefining && StageInRound == 0)
            _best.Resume();

        double firstProgress = FirstProgress(isRefining);
        double progressSince = (1 - firstProgress) * StageInRound / (_tuning.Stages - 1);
        _annealer.CoolTo(firstProgress + progressSince);
    }

    private double FirstProgress(bool isRefining)
    {
        if (_hasStart)
            return _tuning.StartedProgress;
        return isRefining ? _tuning.RefiningProgress : 0;
    }

    private void EndStage()
    {
        _stage++;
        bool hasEndedRound = StageInRound == 0;
        if (hasEndedRound)
        {
            _trimmer.Trim();
            _best.OfferFinished();
        }
        else
        {
            _best.OfferUnfinished();
        }

        IsDone = _stage == StageCount;
        if (!IsDone)
            BeginStage();
    }
}
