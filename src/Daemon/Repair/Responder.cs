using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The answering side of the agreement protocol. A proposal that comes again gets the answer that it had.</summary>
internal sealed class Responder(RepairDesk desk, Proposer proposer)
{
    public void Hear(PeerMessage message, bool takesChanges)
    {
        var known = desk.Find(message.Origin, message.Number);
        var deal = known
            ?? new(message.Origin, message.Number, message.From, message.Kind, message.Span, default, desk.NowS);
        if (
            message.Origin != message.From
            || message.Span.StartS == message.Span.EndS
            || message.Span.Has(desk.Node) == (message.Verb == Verb.Notice)
        )
        {
            return;
        }

        // A proposer that has lost its book numbers its changes from 1 again, and the old answers are not for those.
        if ((deal.Kind, deal.Span) != (message.Kind, message.Span))
        {
            if (message.Verb == Verb.Propose)
            {
                Answer(
                    deal with
                    {
                        Kind = message.Kind,
                        Span = message.Span,
                        Partner = message.From,
                        State = DealState.Dead,
                    }
                );
            }

            return;
        }

        switch (message.Verb, known?.State)
        {
            case (Verb.Propose, null or DealState.Reserved):
                Answer(takesChanges ? Decide(deal) : desk.Record(deal, DealState.Dead));
                break;
            case (Verb.Propose, _):
                Answer(deal);
                break;
            case (Verb.Confirm, DealState.Tentative):
                desk.Record(deal, DealState.Done);
                break;
            case (Verb.Withdraw, DealState.Tentative):
                desk.Amend(desk.Record(deal, DealState.Dead) with { Kind = ChangeKind.Cut }, desk.View.Cut(deal.Span));
                desk.Cause ??= RepairCause.TimeFreed;
                break;
            case (Verb.Withdraw, null or DealState.Reserved):
                desk.Record(deal, DealState.Dead);
                desk.Cause ??= known is null ? null : RepairCause.TimeFreed;
                break;
            case (Verb.Notice, null):
                desk.Record(deal, DealState.Done);
                desk.View =
                    deal.Kind == ChangeKind.Add ? desk.ViewWith(deal.Span) ?? desk.View : desk.View.Cut(deal.Span);
                break;
        }
    }

    /// <summary>Decides again on the adds that were waiting for room, so that their proposers need not ask.</summary>
    public void Reconsider()
    {
        foreach (var deal in desk.Book.Deals.Where(deal => deal.State == DealState.Reserved))
        {
            if (DecideAdd(deal) is not DealState.Reserved and var state)
                Answer(desk.Record(deal, state));
        }
    }

    /// <summary>Lets go of room that was never taken. A deep-space sender cannot see whether its partner has come, so it drops a link that is never confirmed.</summary>
    public void Tick()
    {
        foreach (var deal in desk.Book.Deals.Where(deal => deal.State is DealState.Tentative or DealState.Reserved))
        {
            if (deal.State == DealState.Reserved && desk.NowS >= deal.Span.StartS)
                desk.Record(deal, DealState.Dead);
            if (
                deal.State != DealState.Tentative
                || desk.NowS < deal.Span.StartS + desk.Timing.ConfirmationS(deal.Partner)
            )
            {
                continue;
            }

            desk.Record(deal, DealState.Done);
            if (desk.Timing.IsFar(deal.Partner) && deal.Span.Tx.Node == desk.Node)
                proposer.Release(deal.Span);
        }
    }

    private void Answer(Deal deal) =>
        desk.Send(
            deal.Partner,
            deal.State switch
            {
                DealState.Dead => Verb.Refuse,
                DealState.Reserved => Verb.Wait,
                _ => Verb.Accept,
            },
            deal
        );

    private Deal Decide(Deal deal)
    {
        bool isBetweenUs = deal.Span.PartnerOf(desk.Node).Node == deal.Partner;
        if (deal.Kind == ChangeKind.Yield)
        {
            bool yields =
                !isBetweenUs
                && !desk.View.Plan.Pins.Any(deal.Span.Overlaps)
                && proposer.Propose([(ChangeKind.Cut, deal.Span)]);
            return desk.Record(deal, yields ? DealState.Done : DealState.Dead);
        }

        if (!isBetweenUs)
            return desk.Record(deal, DealState.Dead);
        if (deal.Kind == ChangeKind.Add)
            return desk.Record(deal, DecideAdd(deal));
        desk.Amend(deal, desk.View.Cut(deal.Span));
        desk.Cause ??= RepairCause.TimeFreed;
        return desk.Record(deal, DealState.Done);
    }

    private DealState DecideAdd(Deal deal)
    {
        var span = deal.Span;
        if (desk.NowS >= span.StartS || desk.View.InTheWayOf(span) is not { } inTheWay)
            return DealState.Dead;
        var alone = new Schedule(desk.View.Index, [span]);
        if (IsSpokenFor(deal, alone.Links[0].ShiftAt(desk.Node)))
            return DealState.Dead;
        var failed = desk.Book.SureOutages.Select(known => known.Outage).ToList();
        if (alone.Within(failed.Where(outage => outage.Node == desk.Node)).Length > 0)
            return DealState.Dead;

        // Time with a partner that has failed is given up. Time that is being cut by agreement is waited for.
        Link[] own = [.. inTheWay.Where(link => link.Has(desk.Node))],
            needed = own.Without(desk.View.Within(failed));
        var beingCut = desk
            .Book.Deals.Where(other => other is { Kind: ChangeKind.Cut, State: DealState.Queued or DealState.Offered })
            .Select(other => other.Span);
        if (needed.Length > 0)
        {
            return needed.Without(beingCut).Length == 0 || needed.All(link => link.Has(deal.Partner))
                ? DealState.Reserved
                : DealState.Dead;
        }

        foreach (var link in own)
            proposer.Release(link);
        if (desk.ViewWith(span) is not { } view)
            return DealState.Dead;
        desk.Amend(deal, view);
        return DealState.Tentative;
    }

    /// <summary>Whether another add has a claim on this node's terminal, or a cut of ours that is still on its way would undo this one.</summary>
    private bool IsSpokenFor(Deal deal, int shiftS)
    {
        var terminal = deal.Span.EndOf(desk.Node);
        bool Claims(Link span) =>
            new Schedule(desk.View.Index, [])
                .Add(span)
                ?.Holding(terminal, deal.Span.StartS + shiftS, deal.Span.EndS + shiftS)
                .Any() == true;
        return desk.Book.Deals.Exists(other =>
            (other.Origin, other.Number) != (deal.Origin, deal.Number)
            && other switch
            {
                {
                    Kind: ChangeKind.Add,
                    State: DealState.Queued
                        or DealState.Offered
                        or DealState.Awaited
                        or DealState.Accepted
                        or DealState.Reserved
                } => other.Span.EndOf(desk.Node) == terminal && Claims(other.Span),
                { Kind: ChangeKind.Cut, State: DealState.Queued or DealState.Offered or DealState.Released } =>
                    other.Span.Overlaps(deal.Span),
                _ => false,
            }
        );
    }
}
