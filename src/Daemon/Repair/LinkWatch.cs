using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>
/// Watches one terminal for a link that has failed. It lets the controller retry, and then asks the partner. One that
/// is coming means a blocked path. One that is not, or that does not answer, means that the link is dropped.
/// </summary>
internal sealed class LinkWatch(TerminalId terminal, RepairDesk desk, Proposer proposer, OutageBoard outages)
{
    // A fault that heals by itself has done so by then.
    private const int FaultRetryS = 60;

    private (Schedule View, TimedLink? Link, int UntilS) _current;
    private (TerminalId Partner, int AtS)? _lastLock;
    private (Link Span, int Number, int HeardS)? _question;

    // The question that has had no answer at all. It outlasts its link, since a silent partner will miss others.
    private (Link Span, int Number, int AskedS)? _unanswered;
    private int? _faultedAtS;
    private int _ableSinceS;

    public void Tick(TerminalStatus status)
    {
        if (_question is null)
            desk.Doubts.Remove(terminal.Index);
        _faultedAtS =
            status.State == PatState.Faulted ? _faultedAtS ?? desk.NowS
            : status.State is PatState.Tracking or PatState.Stowed ? null
            : _faultedAtS;
        if (_faultedAtS is not { } faultedAtS)
            outages.Clear(terminal.Node, terminal.Index, Certainty.Failed);
        else if (desk.NowS - faultedAtS >= FaultRetryS)
            outages.Suspect(terminal.Node, terminal.Index, Certainty.Failed, faultedAtS);

        if (
            _unanswered is var (span, number, askedS)
            && number != _question?.Number
            && !KeepAsking(span, number, askedS)
        )
        {
            _unanswered = null;
        }

        if (status.State == PatState.Faulted)
            _ableSinceS = desk.NowS;
        if (CurrentLink() is not { } timed || _faultedAtS is not null)
        {
            _question = null;
            return;
        }

        var (link, partner, shiftS) = (timed.Link, timed.Link.PartnerOf(terminal.Node), timed.ShiftAt(terminal.Node));
        if (status.State == PatState.Tracking && status.Partner == partner.Node)
        {
            (_lastLock, _question) = ((partner, desk.NowS), null);
            if (_unanswered?.Span.Has(partner.Node) == true)
                _unanswered = null;
            outages.Clear(link.Rx.Node, link.Rx.Index, Certainty.Suspected);
            return;
        }

        bool hadLock = _lastLock?.Partner == partner && _lastLock.Value.AtS >= link.StartS + shiftS;
        int missedAtS = hadLock ? _lastLock!.Value.AtS : (int)timed.DataStartS + shiftS;
        if (
            desk.NowS < Math.Max(missedAtS, _ableSinceS) + desk.Timing.RetryS(partner.Node)
            || !desk.Peers.Contains(partner.Node)
        )
        {
            return;
        }

        Ask(link with { StartS = hadLock ? missedAtS - shiftS : link.StartS }, hadLock);
    }

    /// <summary>Counts all its times from now, so that a start or a step of the clock is not taken for a long fault.</summary>
    public void Restart(int nowS) =>
        (_current, _lastLock, _question, _unanswered, _faultedAtS, _ableSinceS) = (
            default,
            null,
            null,
            null,
            null,
            nowS
        );

    public void Hear(PeerMessage answer)
    {
        if (_unanswered?.Number == answer.Number)
            _unanswered = null;
        if (
            _question is not var (span, number, _)
            || number != answer.Number
            || answer.From != span.PartnerOf(terminal.Node).Node
        )
        {
            return;
        }

        if (answer.Verb == Verb.NotComing)
        {
            Drop(span);
            return;
        }

        // Both ends point, so the light is blocked. Clouds lie over receivers.
        desk.Doubts.Remove(terminal.Index);
        _question = (span, number, Math.Max(_question.Value.HeardS, answer.SentS));
        outages.Suspect(span.Rx.Node, span.Rx.Index, Certainty.Suspected, span.StartS + (_current.Link?.ShiftS ?? 0));
    }

    private void Ask(Link span, bool hadLock)
    {
        if (_question?.Span.Overlaps(span) != true)
        {
            desk.Raised.Add(
                (hadLock ? RepairMessages.LockLost : RepairMessages.AcquisitionMissed).With(
                    terminal.Index,
                    span.PartnerOf(terminal.Node).Node
                )
            );
            Doubt(span);
        }

        // It goes on asking after an answer, because the partner may yet drop the link.
        var (_, number, heardS) = _question!.Value;
        if (!KeepAsking(span, number, heardS))
            Drop(span);
    }

    /// <summary>Repeats a question while its answer may still come, and says whether it may. After that the partner has failed.</summary>
    private bool KeepAsking(Link span, int number, int sinceS)
    {
        long partner = span.PartnerOf(terminal.Node).Node;
        if (desk.NowS < sinceS + desk.Timing.AnswerS(partner))
        {
            if (desk.IsDue(number, partner, sinceS))
                desk.Outbox.Add(new(desk.Node, partner, desk.NowS, Verb.Ask, desk.Node, number, 0, span));
            return true;
        }

        // Silence on the radio proves little about a link whose own agreement may have been lost there.
        if (InDoubtUntilS(span) is null)
            outages.Suspect(partner, null, Certainty.Failed, span.StartS);
        return false;
    }

    private void Drop(Link span)
    {
        (_question, _unanswered) = (null, null);
        proposer.Release(span with { EndS = Math.Min(span.EndS, InDoubtUntilS(span) ?? span.EndS) });
        desk.Cause ??= RepairCause.LinkFailed;
    }

    // A new source is as far away as the answer, so the search for one starts now. A station answers at once.
    private void Doubt(Link span)
    {
        _unanswered = _question = (span, desk.TakeNumber(), desk.NowS);
        if (
            span.Rx != terminal
            || !desk.Timing.IsFar(span.Tx.Node)
            || outages.Open(terminal.Node, terminal.Index, Certainty.Suspected) is not null
        )
        {
            return;
        }

        desk.Doubts[terminal.Index] = new(span.Tx.Node, span.Tx.Index, span.StartS, span.EndS);
        desk.Cause ??= RepairCause.LinkFailed;
    }

    /// <summary>The end of the change, if there is one, that could explain why the partner is missing. It may still come for what follows.</summary>
    private int? InDoubtUntilS(Link span)
    {
        var missed = span with { EndS = desk.NowS - (_current.Link?.ShiftAt(terminal.Node) ?? 0) };
        return desk
            .Book.Deals.Where(deal =>
                deal.Span.Overlaps(missed) && (deal.Kind == ChangeKind.Add || deal.State == DealState.Offered)
            )
            .Max(deal => (int?)deal.Span.EndS);
    }

    private TimedLink? CurrentLink()
    {
        if (ReferenceEquals(_current.View, desk.View) && desk.NowS < _current.UntilS)
            return _current.Link;
        var next = desk
            .View.Links.Where(timed =>
                (timed.Link.Tx == terminal || timed.Link.Rx == terminal)
                && timed.Link.EndS + timed.ShiftAt(terminal.Node) > desk.NowS
            )
            .MinBy(timed => timed.Link.StartS + timed.ShiftAt(terminal.Node));
        int shiftS = next?.ShiftAt(terminal.Node) ?? 0;
        _current =
            next is null ? (desk.View, null, int.MaxValue)
            : desk.NowS < next.Link.StartS + shiftS ? (desk.View, null, next.Link.StartS + shiftS)
            : (desk.View, next, next.Link.EndS + shiftS);
        return _current.Link;
    }
}
