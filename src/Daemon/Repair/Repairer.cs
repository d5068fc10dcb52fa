using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Scoring;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>Decides when a relay or a station repairs its schedule, runs the search, and hands its changes on to be agreed.</summary>
internal sealed class Repairer(RepairDesk desk, Proposer proposer, OutageBoard outages, Func<double?> heldMbit)
{
    // Room for the search and the first stages of agreement, before the last proposal must be in time.
    private const int NearSlackS = 20;
    private const int FarSlackS = 60;

    // One repair's news reaches the others before they start their own.
    private const int SpacingS = 15;

    // Repairs that keep being refused are tried less and less often.
    private const int LongestSpacingS = 960;

    // A repair must win at least what the slowest node sends in this time.
    private const int LeastGainS = 200;

    // What a repair that waits leaves in hand, beyond two answers from the furthest peer: one for a refusal, and one for another try.
    private const int WaitingSlackS = 600;

    // The soonest that a cloud is hoped to have gone.
    private const int HopeS = 3600;

    private const int BufferCheckS = 300;

    // A buffer is far from its forecast when it is off by what a source sends in this time.
    private const int BufferToleranceS = 300;

    private readonly Node _own = desk.View.Index.FindNode(desk.Node)!;
    private volatile RepairJob? _job;
    private RepairCause _jobCause;
    private bool _hopeIsDue;
    private int _startedAtS = -SpacingS;
    private int _spacingS = SpacingS;
    private int? _waitingUntilS;
    private int _bufferCheckedAtS;
    private double _knownSurplusMbit;

    public ISlicedJob? Job => _job;

    public int Count { get; private set; }

    public void Tick(AutonomyLevel level)
    {
        if (_own.Role == NodeRole.Source || level < AutonomyLevel.Near)
        {
            _job = null;
            return;
        }

        if (_job?.Changes is { } changes)
            Finish(changes);
        if (_own.Role == NodeRole.Relay && Math.Abs(desk.NowS - _bufferCheckedAtS) >= BufferCheckS)
            CheckBuffer();
        if (desk.NowS >= _waitingUntilS)
            desk.Cause ??= _jobCause;
        if (
            (desk.Cause ?? (_hopeIsDue ? _jobCause : null)) is not { } cause
            || _job is not null
            || Math.Abs(desk.NowS - _startedAtS) < (cause == RepairCause.ChangeFailed ? _spacingS : SpacingS)
            || proposer.IsWaiting
        )
        {
            return;
        }

        _spacingS = cause == RepairCause.ChangeFailed ? Math.Min(2 * _spacingS, LongestSpacingS) : SpacingS;

        // Data that a cautious repair leaves stranded is worth a try at a station that may be clear by then.
        bool hopes = desk.Cause is null;
        _hopeIsDue =
            !hopes
            && _own.Role == NodeRole.Relay
            && !outages.EndingSuspicionsBy(desk.NowS + HopeS).SequenceEqual(outages.All);
        (_jobCause, _startedAtS, _waitingUntilS, desk.Cause) = (cause, desk.NowS, null, null);
        desk.Refused.RemoveAll(outage => outage.EndS < desk.NowS);
        _job = new(
            desk.View,
            [.. hopes ? outages.EndingSuspicionsBy(desk.NowS + HopeS) : outages.All, .. desk.Doubts.Values],
            Scope(level),
            (ulong)(desk.Node + ((long)desk.NowS << 20))
        );
    }

    private RepairScope Scope(AutonomyLevel level)
    {
        var timing = desk.Timing;
        int FromS(long peer) => desk.NowS + timing.AnswerS(peer) + (timing.IsFar(peer) ? FarSlackS : NearSlackS);
        long[] partners =
        [
            .. desk.Peers.Where(peer => (level == AutonomyLevel.Full || !timing.IsFar(peer)) && !IsSilent(peer)),
        ];
        var yielding = partners.Where(peer =>
            level == AutonomyLevel.Full
            && _own.Role == NodeRole.Relay
            && desk.View.Index.FindNode(peer)!.Role == NodeRole.Ground
        );

        // A station must agree its cut with Mars before it can accept the downlink.
        int farS = desk.Peers.Select(FromS).DefaultIfEmpty().Max() - desk.NowS;
        return new(
            desk.Node,
            desk.NowS,
            partners.ToDictionary(peer => peer, FromS),
            yielding.ToDictionary(peer => peer, peer => FromS(peer) + farS + timing.MarginS(peer))
        )
        {
            HeldMbit = heldMbit(),
            Refused = [.. desk.Refused],
        };
    }

    private bool IsSilence(KnownOutage known) =>
        known is { Certainty: Certainty.Failed, Outage.Terminal: null } && known.Outage.EndS > desk.NowS;

    private bool IsSilent(long peer) =>
        desk.Book.Outages.Exists(known => known.Outage.Node == peer && IsSilence(known));

    private void CheckBuffer()
    {
        _bufferCheckedAtS = desk.NowS;
        if (heldMbit() is not { } measuredMbit)
            return;
        var expected = desk.View.Cut(desk.View.Within(outages.All));
        double surplusMbit =
            measuredMbit - new Score(expected).Relays.First(load => load.Relay.Id == desk.Node).HeldMbitAt(desk.NowS);
        double toleranceMbit =
            BufferToleranceS
            * expected
                .Links.Where(timed => timed.Link.Rx.Node == desk.Node)
                .Select(timed => timed.RateMbps)
                .DefaultIfEmpty(_own.RateMbps)
                .Max();

        // A surplus that has drained away needs no repair.
        if (Math.Abs(surplusMbit) <= toleranceMbit)
            _knownSurplusMbit = 0;
        if (Math.Abs(surplusMbit - _knownSurplusMbit) <= toleranceMbit)
            return;
        _knownSurplusMbit = surplusMbit;
        desk.Cause ??= RepairCause.Buffer;
    }

    // An outage of unknown length may be over before its repair is due, and a link that has been cut for it stays cut.
    private int? WaitingUntilS(RepairChanges changes)
    {
        if (!desk.Book.Outages.Exists(known => known.Certainty != Certainty.Announced && known.Outage.EndS > desk.NowS))
            return null;
        int firstS = changes
            .Adds.Concat(changes.Cuts)
            .Concat(changes.Yields)
            .Concat(changes.Overrides)
            .Min(span => span.StartS);
        int untilS = firstS - (2 * desk.LongestAnswerS) - WaitingSlackS;
        return untilS > desk.NowS + WaitingSlackS ? untilS : null;
    }

    private void Finish(RepairChanges changes)
    {
        _job = null;
        if (
            changes.Adds.Length == 0
            || changes.GainTbit * Plan.MbitPerTbit < LeastGainS * desk.View.Plan.Nodes.Min(node => node.RateMbps)
        )
        {
            return;
        }

        _waitingUntilS = WaitingUntilS(changes);
        _hopeIsDue &= _waitingUntilS is null;
        if (_waitingUntilS is not null)
            return;

        // A node that is silent cannot accept a cut, however late in the day that is.
        var failed = desk.Book.SureOutages.Select(known =>
            IsSilence(known) ? known.Outage with { EndS = PlanLimits.HorizonS } : known.Outage
        );
        Link[] unwanted = [.. changes.Cuts, .. changes.Overrides],
            doubtful = unwanted.Without(desk.View.Within(failed));

        // Time that is only suspected to be lost can be cut no sooner than any other.
        var agreed = doubtful.Select(span =>
            span with
            {
                StartS = Math.Max(
                    span.StartS,
                    desk.NowS + desk.Timing.AnswerS(span.PartnerOf(desk.Node).Node) + (NearSlackS / 2)
                ),
            }
        );
        bool isProposed = proposer.Propose([
            .. changes.Yields.Select(span => (ChangeKind.Yield, span)),
            .. changes.Adds.Select(span => (ChangeKind.Add, span)),
            .. agreed.Where(span => span.StartS < span.EndS).Select(span => (ChangeKind.Cut, span)),
        ]);
        if (!isProposed)
        {
            desk.Cause ??= _jobCause;
            return;
        }

        Count++;
        desk.Raised.Add(
            RepairMessages.RepairProposed.With(
                _jobCause,
                changes.Adds.Length,
                changes.Cuts.Length + changes.Yields.Length,
                Math.Max(0, changes.GainTbit)
            )
        );
        foreach (var span in unwanted.Without(doubtful))
            proposer.Release(span);
    }
}
