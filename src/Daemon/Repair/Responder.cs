using Fsw.Astro;
using Fsw.Scheduler.Demands;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>The answering side of the agreement protocol. All of its transitions are here.</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>It takes messages only about changes that another node has numbered, and only from that node.</item>
/// <item>An answer other than a refusal says what the book says. So a proposal that comes again gets the answer that
/// it had, even after a restart.</item>
/// <item>It decides only on spans that have one of this node's terminals, and takes notices only of spans that have
/// none. So no third node can change what this one flies.</item>
/// </list>
/// </remarks>
internal sealed class Responder(RepairContext context, Proposer proposer)
{
    /// <param name="takesChanges">False to refuse every proposal that is not yet accepted.</param>
    public void Receive(PeerMessage message, bool takesChanges)
    {
        if (!IsSound(message))
            return;

        Invariant.Check(message.Origin != context.Node, "a node is answering a change of its own");
        var known = context.Find(message.Origin, message.Number);
        var deal = known ?? DealOf(message);

        // A proposer that has lost its book numbers its changes from 1 again, and the old answers are not for those.
        bool isNumberReused = deal.Kind != message.Kind || deal.Span != message.Span;
        if (isNumberReused)
        {
            if (message.Verb == Verb.Propose)
                context.Send(message.From, Verb.Refuse, DealOf(message));
            return;
        }

        switch (message.Verb, known?.State)
        {
            case (Verb.Propose, null or DealState.Reserved):
                var decision = takesChanges ? Decide(deal) : DealState.Dead;
                RecordAndAnswer(deal, decision);
                break;
            case (Verb.Propose, _):
                Answer(deal);
                break;
            case (Verb.Confirm, DealState.Tentative):
                context.Record(deal, DealState.Done);
                break;
            case (Verb.Withdraw, DealState.Tentative):
                context.Record(deal, DealState.Dead);
                context.Amend(deal with { Kind = ChangeKind.Cut }, context.ViewWithout(deal.Span));
                context.WantRepair(RepairCause.TimeFreed);
                break;
            case (Verb.Withdraw, DealState.Reserved):
                context.Record(deal, DealState.Dead);
                context.WantRepair(RepairCause.TimeFreed);
                break;
            case (Verb.Withdraw, null):
                // Its proposal may still arrive, and must then be refused.
                context.Record(deal, DealState.Dead);
                break;
            case (Verb.Notice, null):
                TakeNotice(deal);
                break;
        }
    }

    /// <summary>Decides again on the adds that were waiting for room, so that their proposers need not ask.</summary>
    public void Reconsider()
    {
        foreach (var deal in context.Book.Deals.Where(deal => deal.State == DealState.Reserved))
        {
            var decision = DecideAdd(deal);
            if (decision != DealState.Reserved)
                RecordAndAnswer(deal, decision);
        }
    }

    /// <summary>Lets go of room that was never taken, and stops waiting for confirmations that are overdue.</summary>
    public void Tick()
    {
        foreach (var deal in context.Book.Deals)
        {
            if (deal.State == DealState.Reserved && context.NowS >= deal.Span.StartS)
                context.Record(deal, DealState.Dead);
            if (deal.State == DealState.Tentative)
                CheckConfirmation(deal);
        }
    }

    private bool IsSound(PeerMessage message)
    {
        if (message.Origin != message.From || message.Span.StartS == message.Span.EndS)
            return false;

        bool isAboutOwnTerminal = message.Span.Has(context.Node);
        return message.Verb == Verb.Notice ? !isAboutOwnTerminal : isAboutOwnTerminal;
    }

    /// <summary>The change that a message speaks of, as it is before it is recorded.</summary>
    private Deal DealOf(PeerMessage message) =>
        new(message.Origin, message.Number, message.From, message.Kind, message.Span, DealState.Queued, context.NowS);

    private void CheckConfirmation(Deal deal)
    {
        int dueS = deal.Span.StartS + context.Timing.ConfirmationS(deal.Partner);
        if (context.NowS < dueS)
            return;

        context.Record(deal, DealState.Done);

        // Asking would take a deep-space sender another round trip, so it drops a link that is never confirmed.
        bool isDeepSpaceSender = context.Timing.IsFar(deal.Partner) && deal.Span.Tx.Node == context.Node;
        if (isDeepSpaceSender)
            proposer.Release(deal.Span);
    }

    private void TakeNotice(Deal deal)
    {
        Invariant.Check(!deal.Span.Has(context.Node), "a notice would change one of this node's own links");
        context.Record(deal, DealState.Done);
        if (deal.Kind == ChangeKind.Add)
            context.View = context.ViewWith(deal.Span) ?? context.View;
        else
            context.View = context.View.Cut(deal.Span);
    }

    private void RecordAndAnswer(Deal deal, DealState decision)
    {
        var decided = context.Record(deal, decision);
        Answer(decided);
    }

    private void Answer(Deal deal)
    {
        Invariant.Check(context.IsRecordedAs(deal, deal.State), "an answer differs from what the book says");
        var verb = deal.State switch
        {
            DealState.Dead => Verb.Refuse,
            DealState.Reserved => Verb.Wait,
            _ => Verb.Accept,
        };
        context.Send(deal.Partner, verb, deal);
    }

    /// <summary>Makes a proposed change if it can be made, and gives the state that it has come to.</summary>
    private DealState Decide(Deal deal)
    {
        Invariant.Check(deal.Span.Has(context.Node), "a node is deciding on a link that is not its own");
        bool isWithProposer = deal.Span.PartnerOf(context.Node).Node == deal.Partner;
        if (deal.Kind == ChangeKind.Yield)
            return isWithProposer ? DealState.Dead : DecideYield(deal);
        if (!isWithProposer)
            return deal.IsRequest ? DecideRequest(deal) : DealState.Dead;
        if (deal.Kind == ChangeKind.Add)
            return DecideAdd(deal);

        context.Amend(deal, context.ViewWithout(deal.Span));
        context.WantRepair(RepairCause.TimeFreed);
        return DealState.Done;
    }

    /// <summary>A node accepts a yield by proposing the cut to the link's other end.</summary>
    private DealState DecideYield(Deal deal)
    {
        bool mustStay = context.View.Plan.Pins.Concat(context.KeptLinks()).Any(deal.Span.Overlaps);
        if (mustStay)
            return DealState.Dead;

        bool isProposed = proposer.Propose([(ChangeKind.Cut, deal.Span)]);
        return isProposed ? DealState.Done : DealState.Dead;
    }

    /// <summary>A sender accepts a request by proposing the link, with the cuts that its own view needs.</summary>
    private DealState DecideRequest(Deal deal)
    {
        if (deal.Span.Tx.Node != context.Node || context.NeedsParked(deal.Span))
            return DealState.Dead;

        var scope = new DemandScope(context.Node, context.NowS, context.Timing.AnswerBetweenS)
        {
            Partners = context.Peers,
            Kept = context.KeptLinks(),
        };
        var clearance = Clearance.For(context.View, deal.Span, scope);
        bool isProposed = clearance is not null && proposer.Propose(Demander.ChangesFor(clearance, context.Node));
        return isProposed ? DealState.Done : DealState.Dead;
    }

    private DealState DecideAdd(Deal deal)
    {
        var span = deal.Span;
        if (context.NowS >= span.StartS || context.NeedsParked(span))
            return DealState.Dead;
        var inTheWay = context.View.InTheWayOf(span);
        if (inTheWay is null)
            return DealState.Dead;

        // A beacon that takes the terminal needs it before the link starts.
        var alone = new Schedule(context.View.Index, [span]);
        int fromS = alone.HeldFromS(alone.Links[0], span.EndOf(context.Node));
        int toS = span.EndS + alone.Links[0].ShiftAt(context.Node);
        if (context.NowS >= fromS || IsSpokenFor(deal, fromS, toS))
            return DealState.Dead;

        Outage[] sureOutages = [.. context.Book.SureOutages.Select(known => known.Outage)];
        var ownOutages = sureOutages.Where(outage => outage.Node == context.Node);
        if (alone.Within(ownOutages).Length > 0)
            return DealState.Dead;

        // Time with a partner that has failed is given up. Time that is being cut by agreement is waited for.
        Link[] ownInTheWay = [.. inTheWay.Where(link => link.Has(context.Node))];
        var stillInUse = ownInTheWay.Without(context.View.Within(sureOutages));
        if (stillInUse.Length > 0)
            return MayBeFreed(stillInUse, deal.Partner) ? DealState.Reserved : DealState.Dead;
        foreach (var link in ownInTheWay)
            proposer.Release(link);
        proposer.ReleaseLaserTimeFor(span);

        var view = context.ViewWith(span);
        if (view is null)
            return MayGetLaserTime(deal) ? DealState.Reserved : DealState.Dead;
        context.Amend(deal, view);
        return DealState.Tentative;
    }

    /// <summary>Whether each of some links is being cut by this node, or is the add's proposer's to cut.</summary>
    private bool MayBeFreed(Link[] links, long addProposer)
    {
        var uncut = links.Without(OpenCuts());
        return uncut.All(link => link.Has(addProposer));
    }

    /// <summary>Whether an add would keep its sender's laser limit after cuts that may be still to come.</summary>
    private bool MayGetLaserTime(Deal add)
    {
        Link[] rivals = LaserRivals.From(context.NowS, context.View, add.Span);
        Link[] withProposer = [.. rivals.Where(link => link.Has(add.Partner))];
        return rivals.Length > 0 && context.ViewWith(add.Span, freed: [.. withProposer, .. OpenCuts()]) is not null;
    }

    private IEnumerable<Link> OpenCuts() =>
        context.Book.Deals.Where(deal => deal.Kind == ChangeKind.Cut && deal.IsUnanswered).Select(cut => cut.Span);

    /// <summary>
    /// Whether another add has a claim on this node's terminal, or a cut of ours that is still on its way would undo
    /// this one.
    /// </summary>
    /// <param name="fromS">From when the add would hold the terminal, on this node's clock, as is the end.</param>
    private bool IsSpokenFor(Deal add, int fromS, int toS)
    {
        var terminal = add.Span.EndOf(context.Node);
        foreach (var other in context.Book.Deals.Where(other => other.Key != add.Key))
        {
            bool isOpenAdd = other.Kind == ChangeKind.Add && (other.IsPending || other.State == DealState.Reserved);
            if (isOpenAdd && WouldHold(other.Span, terminal, fromS, toS))
                return true;

            bool isOpenCut = other.Kind == ChangeKind.Cut && (other.IsUnanswered || other.State == DealState.Released);
            if (isOpenCut && other.Span.Overlaps(add.Span))
                return true;
        }

        return false;
    }

    /// <summary>Whether a span would hold one of this node's terminals in a time on this node's clock.</summary>
    private bool WouldHold(Link span, TerminalId terminal, int fromS, int toS)
    {
        if (span.EndOf(context.Node) != terminal)
            return false;

        var alone = new Schedule(context.View.Index, []).Add(span);
        return alone is not null && alone.Holding(terminal, fromS, toS).Any();
    }
}
