using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The proposing side of the agreement protocol. All of its transitions are here.</summary>
internal sealed class Proposer(RepairDesk desk)
{
    /// <summary>Whether a repair of this node's may still be answered. A partner that is making room may have to ask Mars.</summary>
    public bool IsWaiting =>
        desk.Book.Deals.Exists(deal =>
            deal.Origin == desk.Node
            && deal.State is DealState.Queued or DealState.Offered or DealState.Awaited or DealState.Accepted
            && desk.NowS
                < deal.OpenedS
                    + (2 * (deal.State == DealState.Awaited ? desk.LongestAnswerS : desk.Timing.AnswerS(deal.Partner)))
        );

    /// <summary>Opens the changes of one repair, unless any is too soon for its partner to answer.</summary>
    public bool Propose(IReadOnlyList<(ChangeKind Kind, Link Span)> changes)
    {
        long PartnerOf(ChangeKind kind, Link span) =>
            kind == ChangeKind.Yield ? span.Rx.Node : span.PartnerOf(desk.Node).Node;
        if (
            changes.Any(change =>
                PartnerOf(change.Kind, change.Span) is var partner
                && (!desk.Peers.Contains(partner) || change.Span.StartS < desk.NowS + desk.Timing.AnswerS(partner))
            )
        )
        {
            return false;
        }

        int repair = desk.Book.NextNumber;
        foreach (var (kind, span) in changes)
        {
            desk.Record(
                new(desk.Node, desk.TakeNumber(), PartnerOf(kind, span), kind, span, default, desk.NowS, repair),
                DealState.Queued
            );
        }

        return true;
    }

    /// <summary>Cuts a span that has failed, at once, and tells the partner until it has heard.</summary>
    public void Release(Link span)
    {
        var deal = desk.Record(
            new(desk.Node, desk.TakeNumber(), span.PartnerOf(desk.Node).Node, ChangeKind.Cut, span, default, desk.NowS),
            DealState.Released
        );
        desk.Amend(deal, desk.View.Cut(span));
    }

    public void Hear(PeerMessage answer)
    {
        if (desk.Find(desk.Node, answer.Number) is not { } deal || deal.Partner != answer.From)
            return;
        switch (answer.Verb, deal.State)
        {
            case (Verb.Accept, DealState.Offered or DealState.Awaited) when deal.Kind == ChangeKind.Add:
                desk.Record(deal, DealState.Accepted);
                break;
            case (Verb.Accept, DealState.Offered):
                desk.Record(deal, DealState.Done);
                if (deal.Kind == ChangeKind.Cut)
                    desk.Amend(deal, desk.View.Cut(deal.Span));
                break;
            case (Verb.Accept or Verb.Refuse, DealState.Released):
                desk.Record(deal, DealState.Done);
                break;
            case (Verb.Accept, DealState.Dead) when deal.Kind == ChangeKind.Add:
                desk.Send(deal.Partner, Verb.Withdraw, deal);
                break;
            case (Verb.Wait, DealState.Offered):
                desk.Record(deal, DealState.Awaited);
                break;
            case (Verb.Refuse, DealState.Offered or DealState.Awaited):
                Fail(deal, "refused");
                break;
        }
    }

    public void Tick()
    {
        foreach (
            int number in desk
                .Book.Deals.Where(deal =>
                    deal.Origin == desk.Node && deal.State is not (DealState.Done or DealState.Dead)
                )
                .Select(deal => deal.Number)
        )
        {
            Advance(desk.Find(desk.Node, number)!);
        }
    }

    // Room at a station is asked for first, then near links, and only then is Mars troubled: the first two are answered in seconds.
    private int StageOf(Deal deal) =>
        deal.Kind == ChangeKind.Yield ? 0
        : deal.Kind == ChangeKind.Add && !desk.Timing.IsFar(deal.Partner) ? 1
        : 2;

    private void Advance(Deal deal)
    {
        bool isBooked = deal.State is DealState.Booked or DealState.Released,
            mustPrecedeStart = !isBooked && (deal.Kind != ChangeKind.Cut || deal.State == DealState.Queued);
        if (deal.State == DealState.Dead)
            return;
        if (
            mustPrecedeStart
            && (
                desk.NowS >= deal.Span.StartS
                || (
                    StageOf(deal) < 2
                    && deal.State == DealState.Offered
                    && desk.NowS > deal.OpenedS + (4 * desk.Timing.AnswerS(deal.Partner))
                )
            )
        )
        {
            Fail(deal, "not agreed in time");
            return;
        }

        if (deal.State == DealState.Queued && !IsHeldBack(deal))
            deal = desk.Record(deal, DealState.Offered);
        if (deal.State == DealState.Accepted && desk.ViewWith(deal.Span) is { } view)
            desk.Amend(deal = desk.Record(deal, DealState.Booked), view);
        if (deal.State == DealState.Booked && desk.NowS > deal.Span.StartS + desk.Timing.MarginS(deal.Partner))
        {
            desk.Record(deal, DealState.Done);
        }
        else if (
            deal.State is not (DealState.Queued or DealState.Accepted)
            && desk.IsDue(
                deal.Number,
                deal.Partner,
                deal.State == DealState.Booked ? ConfirmingFromS(deal) : deal.OpenedS
            )
        )
        {
            desk.Send(deal.Partner, deal.State == DealState.Booked ? Verb.Confirm : Verb.Propose, deal);
        }
    }

    // Confirmations thin out like all repeats, and come fast again just before the link starts.
    private int ConfirmingFromS(Deal deal) =>
        desk.NowS > deal.Span.StartS - desk.Timing.MarginS(deal.Partner) ? desk.NowS : deal.OpenedS;

    private bool IsHeldBack(Deal deal) =>
        desk.Book.Deals.Exists(other =>
            (other.Origin, other.Repair) == (deal.Origin, deal.Repair)
            && StageOf(other) < StageOf(deal)
            && other.State is DealState.Queued or DealState.Offered
        );

    /// <summary>Gives a change up, with the parts of its repair that have not gone out, and asks for another repair.</summary>
    private void Fail(Deal deal, string cause)
    {
        foreach (
            var other in desk.Book.Deals.Where(other =>
                other == deal
                || (other.Origin, other.Repair, other.State) == (deal.Origin, deal.Repair, DealState.Queued)
            )
        )
        {
            desk.Record(other, DealState.Dead);
        }

        if (deal.Kind == ChangeKind.Add && deal.State != DealState.Queued)
            desk.Send(deal.Partner, Verb.Withdraw, deal);
        if (deal.Kind != ChangeKind.Cut)
            desk.Refused.Add(new(deal.Partner, deal.Span.EndOf(deal.Partner).Index, deal.Span.StartS, deal.Span.EndS));
        desk.Raised.Add(RepairMessages.ChangeFailed.With(deal.Kind, deal.Span, cause));
        desk.Cause ??= RepairCause.ChangeFailed;
    }
}
