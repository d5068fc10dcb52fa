using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>
/// Decides when a relay or a station repairs its schedule, runs the search, and hands its changes on to be agreed.
/// </summary>
internal sealed class Repairer
{
    // Room for the search and the first stages of agreement, before the last proposal must be in time.
    private const int NearSlackS = 20;
    private const int FarSlackS = 60;

    // The room that a cut is given, once the search is over.
    private const int CutSlackS = NearSlackS / 2;

    // One repair's news reaches the others before they start their own.
    private const int SpacingS = 15;

    // Repairs that keep being refused are tried less and less often.
    private const int MaxSpacingS = 960;

    // A repair must win at least what the slowest node sends in this time.
    private const int MinGainS = 200;

    // A repair that is put off leaves in hand two answers from the furthest peer, one for a refusal and one for
    // another try, and this much more.
    private const int AnswersInHand = 2;
    private const int PutOffSlackS = 600;

    // The soonest that an optimistic repair expects a cloud to have gone.
    private const int OptimisticClearingS = 3600;

    // A search's seed is the node's number, plus the time shifted by this much.
    private const int SeedTimeShiftBits = 20;

    private readonly RepairContext _context;
    private readonly Proposer _proposer;
    private readonly OutageTable _outages;
    private readonly Func<double?> _heldMbit;
    private readonly Node _own;
    private readonly BufferMonitor _buffer;
    private volatile RepairJob? _job;
    private RepairCause _jobCause;
    private bool _optimisticRepairIsDue;
    private int _startedAtS = -SpacingS;
    private int _backoffS = SpacingS;
    private int? _putOffUntilS;

    public Repairer(RepairContext context, Proposer proposer, OutageTable outages, Func<double?> heldMbit)
    {
        _context = context;
        _proposer = proposer;
        _outages = outages;
        _heldMbit = heldMbit;
        _own = context.View.Index.FindNode(context.Node)!;
        _buffer = new BufferMonitor(_own, context, outages, heldMbit);
    }

    public ISlicedJob? Job => _job;

    /// <summary>How many repairs it has proposed.</summary>
    public int Count { get; private set; }

    private int NowS => _context.NowS;

    private PeerTiming Timing => _context.Timing;

    public void Tick(AutonomyLevel level)
    {
        if (_own.Role == NodeRole.Source || level < AutonomyLevel.Near)
        {
            _job = null;
            return;
        }

        if (_job?.Changes is { } changes)
            Finish(changes);
        _buffer.Tick();
        if (NowS >= _putOffUntilS)
            _context.WantRepair(_jobCause);

        RepairCause? wanted = _context.Cause;
        if (wanted is null && _optimisticRepairIsDue)
            wanted = _jobCause;
        if (wanted is { } cause && MayStart(cause))
            Start(cause, level);
    }

    /// <summary>Under the traffic model a node's rate is only a cap, and it sends as fast as its best link.</summary>
    private static double SlowestMbps(Schedule view)
    {
        double slowestMbps = view.Plan.Nodes.Min(node => node.RateMbps);
        if (view.Plan.Model != PlanModel.Traffic)
            return slowestMbps;

        var carrying = view.Links.Where(timed => timed.LeadsDown && timed.RateMbps > 0);
        var bestMbps = carrying.GroupBy(timed => timed.Link.Tx.Node).Select(own => own.Max(timed => timed.RateMbps));
        return bestMbps.Append(slowestMbps).Min();
    }

    private bool MayStart(RepairCause cause)
    {
        if (_job is not null)
            return false;

        // Only a repair that follows a failed change backs off.
        int spacingS = cause == RepairCause.ChangeFailed ? _backoffS : SpacingS;
        if (Math.Abs(NowS - _startedAtS) < spacingS)
            return false;
        return !_proposer.IsWaiting;
    }

    private void Start(RepairCause cause, AutonomyLevel level)
    {
        Invariant.Check(_job is null, "a repair starts while the search of another is running");
        bool isOptimistic = _context.Cause is null;
        _context.ClearCause();
        _jobCause = cause;
        _startedAtS = NowS;
        _putOffUntilS = null;
        _backoffS = cause == RepairCause.ChangeFailed ? Math.Min(2 * _backoffS, MaxSpacingS) : SpacingS;
        _context.Refused.RemoveAll(outage => outage.EndS < NowS);

        // Data that a cautious repair leaves stranded is worth a try at a station that may be clear by then.
        var cautious = _outages.All;
        var optimistic = _outages.EndingSuspicionsBy(NowS + OptimisticClearingS);
        _optimisticRepairIsDue = !isOptimistic && _own.Role == NodeRole.Relay && !optimistic.SequenceEqual(cautious);

        var assumed = isOptimistic ? optimistic : cautious;
        Outage[] outages = [.. assumed, .. _context.Doubts.Values];
        var scope = ScopeAt(level);
        ulong seed = (ulong)(_context.Node + ((long)NowS << SeedTimeShiftBits));
        Outage[] sure = [.. _context.Book.SureOutages.Select(known => known.Outage)];
        _job = new RepairJob(_context.View, outages, scope, seed) { SureOutages = sure };
    }

    private RepairScope ScopeAt(AutonomyLevel level)
    {
        bool isFull = level == AutonomyLevel.Full;
        long[] partners = _context.PartnersAt(level);
        bool mayAskForYields = isFull && _own.Role == NodeRole.Relay;
        var stations = partners.Where(peer => mayAskForYields && IsStation(peer));

        // A station must agree its cut with the other planet before it can accept the downlink.
        int farAgreementS = _context.Peers.Select(EarliestChangeS).DefaultIfEmpty().Max() - NowS;
        int EarliestYieldS(long station) => EarliestChangeS(station) + farAgreementS + Timing.MarginS(station);

        var earliestChangeS = partners.ToDictionary(peer => peer, EarliestChangeS);
        var earliestYieldS = stations.ToDictionary(station => station, EarliestYieldS);
        return new RepairScope(_context.Node, NowS, earliestChangeS, earliestYieldS)
        {
            // This node books a link, and so lights its beacon, only once the partner's acceptance has come.
            EarliestReceptionS = partners.ToDictionary(
                peer => peer,
                peer => earliestChangeS[peer] + Timing.BeaconLeadS(peer)
            ),
            HeldMbit = _heldMbit(),
            Kept = _context.KeptLinks(),
            Refused = [.. _context.Refused],
        };
    }

    private int EarliestChangeS(long peer)
    {
        int slackS = Timing.IsFar(peer) ? FarSlackS : NearSlackS;
        return NowS + Timing.AnswerS(peer) + slackS;
    }

    private bool IsStation(long peer) => _context.View.Index.FindNode(peer)!.Role == NodeRole.Ground;

    private void Finish(RepairChanges changes)
    {
        _job = null;
        if (IsTooSmall(changes))
            return;

        _putOffUntilS = PutOffUntilS(changes);
        if (_putOffUntilS is null)
            Propose(changes);
        else
            _optimisticRepairIsDue = false;
    }

    private bool IsTooSmall(RepairChanges changes)
    {
        double slowestMbps = SlowestMbps(_context.View);
        return changes.Adds.Length == 0 || changes.GainTbit * Plan.MbitPerTbit < MinGainS * slowestMbps;
    }

    // An outage of unknown length may be over before its repair is due, and a link that has been cut for it stays cut.
    private int? PutOffUntilS(RepairChanges changes)
    {
        var ofUnknownLength = _context.Book.Outages.Where(known => known.Certainty != Certainty.Announced);
        if (!ofUnknownLength.Any(known => known.Outage.EndS > NowS))
            return null;

        Link[] spans = [.. changes.Adds, .. changes.Cuts, .. changes.Yields, .. changes.Overrides];
        int firstS = spans.Min(span => span.StartS);
        int untilS = firstS - (AnswersInHand * _context.LongestAnswerS) - PutOffSlackS;
        return untilS > NowS + PutOffSlackS ? untilS : null;
    }

    private void Propose(RepairChanges changes)
    {
        // Time that is surely lost is released. Time that is only suspected to be lost is cut like any other.
        Link[] unwanted = [.. changes.Cuts, .. changes.Overrides];
        var needingAgreement = unwanted.Without(SurelyLostSpans());
        var cuts = needingAgreement.Select(PartInTimeToAgree).Where(span => span.StartS < span.EndS);
        bool isProposed = _proposer.Propose([
            .. changes.Yields.Select(span => (ChangeKind.Yield, span)),
            .. changes.Adds.Select(span => (ChangeKind.Add, span)),
            .. cuts.Select(span => (ChangeKind.Cut, span)),
        ]);
        if (!isProposed)
        {
            _context.WantRepair(_jobCause);
            return;
        }

        Count++;
        int cutCount = changes.Cuts.Length + changes.Yields.Length;
        double gainTbit = Math.Max(0, changes.GainTbit);
        _context.Raised.Add(RepairMessages.RepairProposed.With(_jobCause, changes.Adds.Length, cutCount, gainTbit));
        foreach (var span in unwanted.Without(needingAgreement))
            _proposer.Release(span);
    }

    private Link[] SurelyLostSpans()
    {
        // A node that is silent cannot accept a cut, however late in the day that is.
        var outages = _context.Book.SureOutages.Select(known =>
            _context.IsSilence(known) ? known.Outage with { EndS = PlanLimits.HorizonS } : known.Outage
        );
        return _context.View.Within(outages);
    }

    /// <summary>The part of a cut that is far enough ahead for its partner to answer. It may be empty.</summary>
    private Link PartInTimeToAgree(Link span)
    {
        long partner = span.PartnerOf(_context.Node).Node;
        int earliestS = NowS + Timing.AnswerS(partner) + CutSlackS;
        return span with { StartS = Math.Max(span.StartS, earliestS) };
    }
}
