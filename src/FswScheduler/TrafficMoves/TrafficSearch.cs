using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// The order of the traffic search: greedy construction, then rounds of annealing until the plan's work budget is
/// spent. A round cools in stages. In each stage the focus goes once round the plan, and gives each part a turn.
/// </summary>
internal sealed class TrafficSearch : ISearch
{
    private const int StagesOfOneRound = 192;
    private const int StagesOfEachOfMany = 32;

    private readonly RoundTuning _tuning;
    private readonly Focus _focus;
    private readonly TrafficAnnealer _annealer;
    private readonly Trimmer _trimmer;
    private readonly BestSchedule _best;

    // Whether the search starts from a schedule that it was given.
    private readonly bool _hasStart;

    // Null once the construction is over.
    private TrafficBuilder? _builder;

    private int _rounds;
    private int _stages;

    // Turns are counted through all rounds.
    private int _turn;
    private long _annealingStartVisits;
    private long _turnEndVisits;

    /// <param name="scope">What a repair may change, or null for a whole plan.</param>
    /// <exception cref="InvalidDataException">The plan's pins or its starting schedule cannot be flown.</exception>
    public TrafficSearch(PlanIndex index, SearchProfile profile, RepairScope? scope)
    {
        var given = GivenLinks.Of(index);
        Workspace = new(index, profile, scope);
        var flow = (TrafficFlow)Workspace.Flow;
        _tuning = profile.Rounds;
        _focus = new(Workspace);
        var sampler = new TrafficSampler(Workspace, flow, _focus);
        _annealer = new(Workspace, flow, sampler, _focus);
        _trimmer = new(Workspace);
        _best = new(Workspace, given);

        _hasStart = scope is not null || index.Plan.StartingSchedule.Count > 0;
        IsDone = _hasStart && index.Plan.BudgetSteps == 0;
        if (IsDone)
            return;

        StartingState.Load(Workspace, given);
        if (scope is { HeldMbit: { } heldMbit })
            flow.Correct(index.NodeIndex(scope.Node, "the repair"), scope.NowS, heldMbit);
        if (!_hasStart)
        {
            _builder = new(Workspace, flow, sampler);
            return;
        }

        _best.OfferFinished();
        BeginAnnealing();
    }

    public Workspace Workspace { get; }

    public bool IsDone { get; private set; }

    public double BestValueMbit => _best.ValueMbit;

    private int TurnsPerRound => _stages * _focus.PartCount;

    public void Run(long steps)
    {
        var work = Workspace.Work;
        long sliceVisits = Math.Min(steps, PlanLimits.BudgetSteps) * WorkMeter.VisitsPerStep;
        long sliceEndVisits = work.Visits + sliceVisits;
        while (!IsDone && work.Visits < sliceEndVisits)
        {
            if (_builder is not null)
                Build(_builder);
            else if (work.Visits < _turnEndVisits)
                _annealer.TryMove();
            else
                EndTurn();
        }
    }

    public Schedule Best() => new(Workspace.Index, _best.Links);

    private void Build(TrafficBuilder builder)
    {
        builder.Advance();
        if (!builder.IsDone)
            return;

        _builder = null;
        _best.TakeStandIn();
        BeginAnnealing();
    }

    private void BeginAnnealing()
    {
        // A small plan settles long before its budget is spent, and gains more from several attempts than from one.
        double links = Math.Max(Workspace.Index.Nodes.Length, Workspace.Timelines.LinkCount);
        double roundSteps = _tuning.StepsPerLink * Math.Max(1, links * Math.Sqrt(links));
        _rounds = (int)Math.Clamp(Workspace.Index.Plan.BudgetSteps / roundSteps, 1, _tuning.MaxRounds);
        _stages = Math.Max(StagesOfEachOfMany, StagesOfOneRound / _rounds);
        _annealingStartVisits = Workspace.Work.Visits;
        BeginTurn();
    }

    private void BeginTurn()
    {
        long budgetVisits = Workspace.Index.Plan.BudgetSteps * WorkMeter.VisitsPerStep;
        long annealingVisits = Math.Max(0, budgetVisits - _annealingStartVisits);
        double partDone = (_turn + 1.0) / (_rounds * TurnsPerRound);
        _turnEndVisits = _annealingStartVisits + (long)(annealingVisits * partDone);

        var (round, turnInRound) = Math.DivRem(_turn, TurnsPerRound);
        var (stage, part) = Math.DivRem(turnInRound, _focus.PartCount);
        _focus.MoveTo(part);
        if (part == 0)
            BeginStage(round, stage);
    }

    private void BeginStage(int round, int stage)
    {
        Workspace.Work.Reprice(Workspace.Index.Nodes.Length);
        bool isRefining = 2 * round >= _rounds;
        if (isRefining && stage == 0)
            _best.Resume();

        double firstProgress = isRefining ? _tuning.RefiningProgress : 0;
        if (_hasStart)
            firstProgress = _tuning.StartedProgress;
        _annealer.CoolTo(firstProgress + ((1 - firstProgress) * stage / (_stages - 1)));
    }

    private void EndTurn()
    {
        _turn++;
        if (_turn % TurnsPerRound == 0)
        {
            _trimmer.Trim();
            _best.OfferFinished();
        }
        else if (_turn % _focus.PartCount == 0)
        {
            _best.OfferUnfinished();
        }

        IsDone = _turn == _rounds * TurnsPerRound;
        if (!IsDone)
            BeginTurn();
    }
}
