using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Search;

/// <summary>
/// The onboard scheduler: greedy construction, then local repair until the plan's work budget is spent. The result
/// depends on the plan alone, not on the processor or on how the work is sliced.
/// </summary>
public sealed class LinkScheduler
{
    private const int StagesPerRound = 256;

    // A round takes this many steps times the links to the power 1.5, since each link has more places in a larger plan.
    private const int RoundSteps = 300;

    // The later half of the rounds warm the best schedule again, to this part of the way down, and do not melt it.
    private const double RefiningProgress = 0.5;

    // Heat would melt a schedule that the search was given, so it joins the cooling further down still.
    private const double StartedProgress = 0.6;

    private readonly Workspace _space;
    private readonly Annealer _annealer;
    private readonly Trimmer _trimmer;
    private readonly BestSchedule _best;
    private readonly bool _hasStart;
    private GreedyBuilder? _builder;
    private int _stage;
    private int _stages;
    private long _searchStartVisits;
    private long _stageEndVisits;

    /// <summary>Allocates all that the search needs.</summary>
    /// <exception cref="InvalidDataException">The plan's pins or its starting schedule cannot be flown.</exception>
    public LinkScheduler(PlanIndex index)
        : this(index, null) { }

    internal LinkScheduler(PlanIndex index, RepairScope? scope)
    {
        var given = GivenLinks.Of(index);
        _space = new(index, scope);
        (_annealer, _trimmer, _best) = (new(_space), new(_space), new(_space, given));
        _hasStart = index.Plan.StartingSchedule.Count > 0 || scope is not null;
        IsDone = _hasStart && index.Plan.BudgetSteps == 0;
        StartingState.Load(_space, given);
        if (_hasStart && !IsDone)
            _best.OfferFinished();

        // A repair first fills the time that has come free, so that no larger change can pass on that gain.
        _builder = _hasStart && scope is null ? null : new(_space);
        if (_builder is null && !IsDone)
            BeginSearch();
    }

    public bool IsDone { get; private set; }

    public long StepsDone => _space.Work.Steps;

    /// <summary>What the best schedule so far delivers, less its charges.</summary>
    internal double BestValueMbit => _best.ValueMbit;

    internal Workspace Workspace => _space;

    /// <summary>Under half a second of work on a server core for a day's plan of up to 3,600 windows, and more for each window beyond.</summary>
    public static long DefaultBudgetSteps(int windows) => 370_000 + (116L * Math.Max(0, windows - 3600));

    public static Schedule Solve(PlanIndex index)
    {
        var scheduler = new LinkScheduler(index);
        while (!scheduler.IsDone)
            scheduler.Run(PlanLimits.BudgetSteps);
        return scheduler.Best();
    }

    /// <summary>Works for about so many steps, or until done. It allocates nothing.</summary>
    public void Run(long steps)
    {
        var work = _space.Work;
        long sliceEndVisits = work.Visits + (Math.Min(steps, PlanLimits.BudgetSteps) * WorkMeter.VisitsPerStep);
        while (!IsDone && work.Visits < sliceEndVisits)
        {
            if (_builder is not null)
            {
                if (!_builder.Advance())
                    BeginSearch();
            }
            else if (work.Visits < _stageEndVisits)
            {
                _annealer.TryMove();
            }
            else
            {
                NextStage();
            }
        }
    }

    /// <summary>The best schedule so far. It is legal at every moment.</summary>
    public Schedule Best() => new(_space.Index, _best.Links);

    private void BeginSearch()
    {
        if (_hasStart)
            _best.OfferUnfinished();
        else
            _best.TakeStandIn();
        _builder = null;

        // A small plan settles long before its budget is spent, and gains more from several attempts than from one.
        double links = Math.Max(1, _space.Timelines.EndLink - _space.Timelines.FirstLink);
        _stages =
            StagesPerRound
            * (int)Math.Clamp(_space.Index.Plan.BudgetSteps / (RoundSteps * links * Math.Sqrt(links)), 1, 64);
        _searchStartVisits = _space.Work.Visits;
        BeginStage();
    }

    private void NextStage()
    {
        if (++_stage % StagesPerRound == 0)
        {
            _trimmer.FitBuffers();
            _space.Ledger.Reprice(Prices.Final);
            _trimmer.DropIdleLinks();
            _trimmer.LevelShares();
            _best.OfferFinished();
        }
        else
        {
            _best.OfferUnfinished();
        }

        IsDone = _stage == _stages;
        if (!IsDone)
            BeginStage();
    }

    private void BeginStage()
    {
        long searchVisits = Math.Max(0, (_space.Index.Plan.BudgetSteps * WorkMeter.VisitsPerStep) - _searchStartVisits);
        _stageEndVisits = _searchStartVisits + (searchVisits * (_stage + 1) / _stages);
        _space.Work.Visit(8 * _space.Index.Nodes.Length);
        bool refines = 2 * (_stage / StagesPerRound) >= _stages / StagesPerRound;
        if (refines && _stage % StagesPerRound == 0)
            _best.Resume();
        double fromProgress =
            _hasStart ? StartedProgress
            : refines ? RefiningProgress
            : 0;
        _annealer.CoolTo(fromProgress + ((1 - fromProgress) * (_stage % StagesPerRound) / (StagesPerRound - 1)));
    }
}
