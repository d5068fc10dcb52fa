using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The proposing side of the agreement protocol. All of its transitions are here.</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>It moves only the changes that this node has numbered.</item>
/// <item>The view changes only once the partner has accepted. The exception is a release, which cuts one of this
/// node's own links that has failed.</item>
/// <item>An add is confirmed only while it is booked here, and withdrawn only once it is dead here.</item>
/// <item>No add is offered or booked for a terminal that is ordered to park.</item>
/// <item>A change that is in the view is never given up.</item>
/// </list>
/// </remarks>
internal sealed class Proposer(RepairContext context)
{
    // The next repair waits for a change until it has been open for this many answer times.
    private const int AnswersToWaitFor = 2;

    // A change of an early stage holds the later ones back, so it is given up after this many with no answer.
    private const int AnswersToHoldBackFor = 4;

    /// <summary>
    /// The order in which a repair's changes go out. All but the last stage are answered in seconds, so the other
    /// planet is not asked for a repair that then fails here.
    /// </summary>
    private enum Stage
    {
        NearRequests,
        Yields,
        NearAdds,
        FarAddsAndCuts,
    }

    /// <summary>Whether a repair of this node's may still be answered.</summary>
    public bool IsWaiting => context.Book.Deals.Exists(MayStillBeAnswered);

    /// <summary>Opens the changes of one repair, unless any is too soon for its partner to answer.</summary>
    public bool Propose(IReadOnlyList<(ChangeKind Kind, Link Span)> changes)
    {
        if (!changes.All(change => CanBeAgreed(PartnerOf(change, changes), change.Span)))
            return false;

        int repair = context.Book.NextNumber;
        foreach (var change in changes)
        {
            var deal = Open(change.Kind, change.Span, PartnerOf(change, changes), repair);
            context.Record(deal, DealState.Queued);
        }

        return true;
    }

    /// <summary>Cuts a span that has failed, at once, and tells the partner until it has heard.</summary>
    public void Release(Link span)
    {
        Invariant.Check(span.Has(context.Node), "a node released a link that is not its own");
        var deal = Open(ChangeKind.Cut, span, span.PartnerOf(context.Node).Node, repair: 0);
        var released = context.Record(deal, DealState.Released);
        context.Amend(released, context.ViewWithout(span));
    }

    /// <summary>Releases the links that are surely lost, if an add can have their laser time and needs it.</summary>
    public void ReleaseLaserTimeFor(Link add)
    {
        Link[] rivals = add.Tx.Node == context.Node ? LaserRivals.From(context.NowS, context.View, add) : [];
        if (rivals.Length == 0)
            return;

        var sureOutages = context.Book.SureOutages.Select(known => known.Outage);
        Link[] lost = rivals.Without(rivals.Without(context.View.Within(sureOutages)));
        if (lost.Length == 0 || context.ViewWith(add, freed: lost) is null)
            return;

        foreach (var span in lost)
        {
            if (context.ViewWith(add) is null)
                Release(span);
        }
    }

    public void Receive(PeerMessage answer)
    {
        var deal = context.Find(context.Node, answer.Number);
        if (deal is null || deal.Partner != answer.From)
            return;

        switch (answer.Verb, deal.State)
        {
            case (Verb.Accept, DealState.Offered or DealState.Awaited)
                when deal is { Kind: ChangeKind.Add, IsRequest: false }:
                context.Record(deal, DealState.Accepted);
                break;
            case (Verb.Accept, DealState.Offered):
                context.Record(deal, DealState.Done);
                if (deal.Kind == ChangeKind.Cut)
                    context.Amend(deal, context.ViewWithout(deal.Span));
                break;
            case (Verb.Accept or Verb.Refuse, DealState.Released):
                context.Record(deal, DealState.Done);
                break;
            case (Verb.Accept, DealState.Dead) when deal.Kind == ChangeKind.Add:
                Withdraw(deal);
                break;
            case (Verb.Wait, DealState.Offered):
                context.Record(deal, DealState.Awaited);
                break;
            case (Verb.Refuse, DealState.Offered or DealState.Awaited):
                FailByPartner(deal, "refused");
                break;
        }
    }

    public void Tick()
    {
        GiveUpAddsOfParked();
        foreach (var listed in context.Book.Deals)
        {
            if (listed.Origin != context.Node || listed.State is DealState.Done or DealState.Dead)
                continue;

            // The list is as it was when the tick began. An earlier change that failed may have ended this one since.
            var deal = context.Find(context.Node, listed.Number);
            Invariant.Check(deal is not null, "an open change has gone from the book");
            if (deal.State != DealState.Dead)
                Advance(deal);
        }
    }

    private void GiveUpAddsOfParked()
    {
        foreach (var deal in context.Book.Deals)
        {
            bool isOwnOpenAdd = deal.Origin == context.Node && deal.Kind == ChangeKind.Add && deal.IsPending;
            if (isOwnOpenAdd && context.NeedsParked(deal.Span) && context.IsRecordedAs(deal, deal.State))
                GiveUpWithYields(deal);
        }
    }

    // No station should go on being asked to make room for it.
    private void GiveUpWithYields(Deal add)
    {
        Fail(add, "this node's terminal is parked");
        foreach (var other in context.Book.Deals)
        {
            if (other.IsOfSameRepairAs(add) && other.Kind == ChangeKind.Yield && other.IsPending)
                context.Record(other, DealState.Dead);
        }
    }

    private bool MayStillBeAnswered(Deal deal)
    {
        if (deal.Origin != context.Node || !deal.IsPending)
            return false;

        // A partner that is making room may have to ask the other planet.
        int answerS = deal.State == DealState.Awaited ? context.LongestAnswerS : context.Timing.AnswerS(deal.Partner);
        return context.NowS < deal.OpenedS + (AnswersToWaitFor * answerS);
    }

    /// <summary>A request goes to the link's sender, and a yield to the node whose terminal an add needs.</summary>
    private long PartnerOf((ChangeKind Kind, Link Span) change, IReadOnlyList<(ChangeKind Kind, Link Span)> all)
    {
        var (kind, span) = change;
        if (kind != ChangeKind.Yield)
            return span.Has(context.Node) ? span.PartnerOf(context.Node).Node : span.Tx.Node;

        bool isSenderNeeded = all.Any(add =>
            add.Kind == ChangeKind.Add && add.Span.Has(context.Node) && add.Span.PartnerOf(context.Node) == span.Tx
        );
        return isSenderNeeded ? span.Tx.Node : span.Rx.Node;
    }

    private bool CanBeAgreed(long partner, Link span) =>
        context.Peers.Contains(partner) && span.StartS >= context.NowS + context.Timing.AnswerS(partner);

    /// <summary>Numbers a new change, which is not yet in the book.</summary>
    private Deal Open(ChangeKind kind, Link span, long partner, int repair)
    {
        int number = context.TakeNumber();
        return new Deal(context.Node, number, partner, kind, span, DealState.Queued, context.NowS, repair);
    }

    private Stage StageOf(Deal deal) =>
        deal.Kind switch
        {
            ChangeKind.Yield => Stage.Yields,
            ChangeKind.Add when !context.Timing.IsFar(deal.Partner) => deal.IsRequest
                ? Stage.NearRequests
                : Stage.NearAdds,
            _ => Stage.FarAddsAndCuts,
        };

    private void Advance(Deal deal)
    {
        if (IsTooLate(deal))
        {
            FailByPartner(deal, "not agreed in time");
            return;
        }

        if (deal.State == DealState.Queued && !IsHeldBack(deal))
            deal = context.Record(deal, DealState.Offered);
        if (deal.State == DealState.Accepted)
            deal = BookIfFree(deal);

        if (deal.State == DealState.Booked)
            Confirm(deal);
        else if (deal.State is not (DealState.Queued or DealState.Accepted))
            SendIfDue(deal, Verb.Propose, deal.OpenedS);
    }

    private bool IsTooLate(Deal deal)
    {
        if (deal.State is DealState.Booked or DealState.Released)
            return false;

        // The partner may have made a cut that has gone out, so that is repeated even after its start.
        if (deal.Kind == ChangeKind.Cut && deal.State != DealState.Queued)
            return false;
        if (context.NowS >= deal.Span.StartS)
            return true;

        bool holdsOthersBack = deal.State == DealState.Offered && StageOf(deal) != Stage.FarAddsAndCuts;
        int givesUpAtS = deal.OpenedS + (AnswersToHoldBackFor * context.Timing.AnswerS(deal.Partner));
        return holdsOthersBack && context.NowS > givesUpAtS;
    }

    private bool IsHeldBack(Deal deal)
    {
        var stage = StageOf(deal);
        return context.Book.Deals.Exists(other =>
            other.IsOfSameRepairAs(deal) && StageOf(other) < stage && other.IsUnanswered
        );
    }

    /// <summary>Books this node's end of an accepted add, unless its terminal or laser is still taken.</summary>
    private Deal BookIfFree(Deal deal)
    {
        ReleaseLaserTimeFor(deal.Span);
        var view = context.ViewWith(deal.Span);
        if (view is null)
            return deal;

        var booked = context.Record(deal, DealState.Booked);
        context.Amend(booked, view);
        return booked;
    }

    private void Confirm(Deal deal)
    {
        Invariant.Check(context.IsRecordedAs(deal, DealState.Booked), "an add is confirmed that is not booked");
        int marginS = context.Timing.MarginS(deal.Partner);
        if (context.NowS > deal.Span.StartS + marginS)
        {
            context.Record(deal, DealState.Done);
            return;
        }

        // Confirmations thin out like all repeats, and come fast again just before the link starts.
        bool isNearStart = context.NowS > deal.Span.StartS - marginS;
        int sinceS = isNearStart ? context.NowS : deal.OpenedS;
        SendIfDue(deal, Verb.Confirm, sinceS);
    }

    private void SendIfDue(Deal deal, Verb verb, int sinceS)
    {
        bool isDue = context.TryTakeRepeat(deal.Number, deal.Partner, sinceS);
        if (isDue)
            context.Send(deal.Partner, verb, deal);
    }

    private void Withdraw(Deal deal)
    {
        Invariant.Check(context.IsRecordedAs(deal, DealState.Dead), "an add is withdrawn that is not given up");
        context.Send(deal.Partner, Verb.Withdraw, deal);
    }

    /// <summary>Gives a change up, and keeps the next repair off the time that its partner would not give.</summary>
    private void FailByPartner(Deal deal, string cause)
    {
        Fail(deal, cause);
        if (deal.Kind == ChangeKind.Cut)
            return;

        int partnersTerminal = deal.Span.EndOf(deal.Partner).Index;
        context.Refused.Add(new Outage(deal.Partner, partnersTerminal, deal.Span.StartS, deal.Span.EndS));
    }

    /// <summary>Gives a change up, with the parts of its repair that have not gone out, and asks for another.</summary>
    private void Fail(Deal deal, string cause)
    {
        Invariant.Check(deal.Origin == context.Node, "a node gave up a change that is another's");
        foreach (var other in context.Book.Deals)
        {
            bool isUnsentPart = other.IsOfSameRepairAs(deal) && other.State == DealState.Queued;
            if (other == deal || isUnsentPart)
                context.Record(other, DealState.Dead);
        }

        if (deal.Kind == ChangeKind.Add && deal.State != DealState.Queued)
            Withdraw(deal);
        context.Raised.Add(RepairMessages.ChangeFailed.With(deal.Kind, deal.Span, cause));
        context.WantRepair(RepairCause.ChangeFailed);
    }
}
