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
    private readonly Annealer _annealer;
    private readonly Trimmer _trimmer;
    private readonly BestSchedule _best;

    // Whether the search starts from a schedule that it was given.
    private readonly bool _hasStart;

    // Null once the construction is over.
    private GreedyBuilder? _builder;

    private Stages _stages;
    private int _stageNumber;
    private Stage _stage;

    /// <param name="scope">What a repair may change, or null for a whole plan.</param>
    /// <exception cref="InvalidDataException">The plan's pins or its starting schedule cannot be flown.</exception>
    public LocalSearch(PlanIndex index, SearchProfile profile, RepairScope? scope)
    {
        var given = GivenLinks.Of(index);
        bool isRepair = scope is not null;
        Workspace = new(index, profile.TunedFor(index, isRepair), scope);
        _annealer = new(Workspace, new Cooling(Workspace));
        _trimmer = new(Workspace);
        _best = new(Workspace, given);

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
            else if (work.Visits < _stage.EndVisits)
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
        _stages = new(Workspace, _hasStart);
        BeginStage();
    }

    private void BeginStage()
    {
        _stage = _stages[_stageNumber];
        Workspace.Work.Reprice(Workspace.Index.Nodes.Length);
        if (_stage.ResumesBest)
            _best.Resume();
        _annealer.CoolTo(_stage.Progress);
    }

    private void EndStage()
    {
        if (_stage.EndsRound)
        {
            _trimmer.Trim();
            _best.OfferFinished();
        }
        else
        {
            _best.OfferUnfinished();
        }

        _stageNumber++;
        IsDone = _stageNumber == _stages.Count;
        if (!IsDone)
            BeginStage();
    }
}
