using Fsw.Astro;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Demands;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>
/// Links on demand. It watches what the node holds with a deadline, and when the schedule would miss one, proposes the
/// cheapest change that would not, within the ground's limit.
/// </summary>
internal sealed class Demander(RepairContext context, Proposer proposer, OutageTable outages)
{
    private const int PollS = 2;

    // A file comes in many bundles. The node waits while they keep coming, but not for longer than this.
    private const int MaxGatheringS = 30;

    // An outage, or a link that has not locked, can spoil a path without changing the view.
    private const int RecheckS = 60;

    // Room for the search and the stages of agreement, and after a proposal for the notices of the later hops.
    private const int SlackS = 20;

    // More deadlines than this wait for their turn.
    private const int MaxDemands = 8;

    private const int Percent = 100;
    private const int ShownDecimals = 3;

    private readonly HashSet<(long Destination, int DueS)> _toldUnmet = [];
    private volatile DemandJob? _job;
    private int _polledAtS = -PlanLimits.HorizonS;
    private double _heldMbit;
    private int? _growingSinceS;
    private (Schedule? View, int AtS) _checked;
    private int _quietUntilS = -PlanLimits.HorizonS;

    /// <summary>What waits with a deadline, in the order in which it is due.</summary>
    public Func<IReadOnlyList<Demand>> Held { get; set; } = () => [];

    /// <summary>When the plan starts, for the dates in events.</summary>
    public Instant Epoch { get; set; }

    public DemandPolicy Policy { get; set; } = DemandPolicy.Default;

    public ISlicedJob? Job => _job;

    /// <summary>How many times it has asked.</summary>
    public int Count { get; private set; }

    private int NowS => context.NowS;

    /// <summary>What a link's sender proposes for it: cuts of its own links, and yields of the receiver's.</summary>
    public static List<(ChangeKind Kind, Link Span)> ChangesFor(Clearance clearance, long sender)
    {
        List<(ChangeKind, Link)> changes = [];
        foreach (var add in clearance.Adds)
            changes.Add((ChangeKind.Add, add));
        foreach (var cut in clearance.Cuts)
            changes.Add((cut.Has(sender) ? ChangeKind.Cut : ChangeKind.Yield, cut));
        return changes;
    }

    public void Tick(AutonomyLevel level)
    {
        if (level < AutonomyLevel.Near || !Policy.IsEnabled || context.Peers.Count == 0)
        {
            _job = null;
            return;
        }

        if (_job is { IsDone: true } done)
            Finish(done);
        if (_job is not null || Math.Abs(NowS - _polledAtS) < PollS)
            return;

        _polledAtS = NowS;
        var held = Held();
        if (held.Count == 0)
            _toldUnmet.Clear();
        if (!IsGathering(held) && held.Count > 0 && IsCheckDue())
            Start(held, level);
    }

    private static double Shown(double value) => Math.Round(value, ShownDecimals);

    private bool IsGathering(IReadOnlyList<Demand> held)
    {
        double heldMbit = held.Count == 0 ? 0 : held.Sum(demand => demand.Mbit);
        bool hasGrown = heldMbit > _heldMbit;
        _heldMbit = heldMbit;
        _growingSinceS = hasGrown ? _growingSinceS ?? NowS : null;
        if (!hasGrown)
            return false;

        _checked = default;
        if (NowS - _growingSinceS < MaxGatheringS)
            return true;
        _growingSinceS = null;
        return false;
    }

    private bool IsCheckDue()
    {
        // The clock may have stepped back since the quiet began.
        bool isQuiet = NowS < _quietUntilS && _quietUntilS - NowS <= SlackS + (2 * context.LongestAnswerS);
        if (isQuiet || proposer.IsWaiting)
            return false;
        return !ReferenceEquals(_checked.View, context.View) || Math.Abs(NowS - _checked.AtS) >= RecheckS;
    }

    private void Start(IReadOnlyList<Demand> held, AutonomyLevel level)
    {
        _checked = (context.View, NowS);

        // What is due first goes first, even once it is late.
        List<Demand> demands = [];
        double aheadMbit = 0;
        foreach (var demand in held)
        {
            aheadMbit += demand.Mbit;
            if (demand.DueS > NowS && demands.Count < MaxDemands)
                demands.Add(demand with { Mbit = aheadMbit });
        }

        if (demands.Count == 0)
            return;
        context.Refused.RemoveAll(outage => outage.EndS < NowS);
        var scope = new DemandScope(context.Node, NowS + SlackS, context.Timing.AnswerBetweenS)
        {
            Partners = new HashSet<long>(context.PartnersAt(level)),
            Kept = context.KeptLinks(),
            Outages = [.. outages.All.Where(outage => outage.EndS > NowS)],
            Refused = [.. context.Refused],
        };
        _job = new(context.View, [.. demands], scope, NowS);
    }

    private void Finish(DemandJob job)
    {
        _job = null;
        foreach (var (demand, changes) in job.Missed)
        {
            if (changes is null)
                TellUnmet(demand, "no change that can still be agreed would be in time");
            else
                ProposeIfAllowed(demand, changes);
        }
    }

    private void ProposeIfAllowed(Demand demand, DemandChanges changes)
    {
        double limitTbit = Policy.LimitPercent / Percent * Math.Max(0, changes.OldValueTbit);
        double leftTbit = Math.Max(0, limitTbit - context.Book.DisplacedTbit);
        if (changes.CostTbit > leftTbit)
        {
            TellUnmet(
                demand,
                $"a link would cost {Shown(changes.CostTbit)} Tbit, and {Shown(leftTbit)} are left of the limit"
            );
            return;
        }

        List<(ChangeKind, Link)> proposed = [];
        foreach (var (link, clearance) in changes.Links)
        {
            if (link.Tx.Node == context.Node)
                proposed.AddRange(ChangesFor(clearance, context.Node));
            else
                proposed.Add((ChangeKind.Add, link));
        }

        bool isProposed = proposer.Propose(proposed);
        if (!isProposed)
            return;

        Count++;
        context.Displace(changes.CostTbit);
        _quietUntilS = NowS + SlackS + changes.Links.Max(made => AgreementS(made.Link));
        string links = string.Join(", ", changes.Links.Select(made => $"{made.Link}"));
        context.Raised.Add(
            RepairMessages.LinkDemanded.With(GbitOf(demand), DueOf(demand), links, Shown(changes.CostTbit))
        );
    }

    /// <summary>How long until this node has heard whether a link was made.</summary>
    private int AgreementS(Link link)
    {
        int askingS = link.Tx.Node == context.Node ? 0 : context.Timing.AnswerS(link.Tx.Node);
        return askingS + context.Timing.AnswerBetweenS(link.Tx.Node, link.Rx.Node);
    }

    private void TellUnmet(Demand demand, string cause)
    {
        bool isNews = _toldUnmet.Add((demand.Destination, demand.DueS));
        if (isNews)
            context.Raised.Add(RepairMessages.DemandUnmet.With(GbitOf(demand), DueOf(demand), cause));
    }

    private static double GbitOf(Demand demand) => Shown(demand.Mbit / Burst.MbitPerGbit);

    private Instant DueOf(Demand demand) => Epoch.PlusSeconds(demand.DueS);
}
