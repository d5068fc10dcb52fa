using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>
/// What the parts of the autonomy share: the book as it is being changed, and the messages and events that wait for it
/// to be stored.
/// </summary>
internal sealed class RepairContext(long node, IReadOnlySet<long> peers, RepairBook book)
{
    // A notice gets no answer and is never sent again later, so it goes out twice at once.
    private const int NoticeCopies = 2;

    // Repeats slow to an eighth of the time that the answer is overdue, but never stop.
    private const int BackoffDivisor = 8;
    private const int MaxBackoffS = 300;

    private readonly Dictionary<(long Origin, int Number), int> _sentAtS = [];

    public long Node => node;

    /// <summary>The nodes of the plan that this one has a radio link to.</summary>
    public IReadOnlySet<long> Peers => peers;

    public PeerTiming Timing { get; } = new(book.View.Index, node);

    /// <summary>How long the furthest peer's answer may take.</summary>
    public int LongestAnswerS => peers.Select(Timing.AnswerS).DefaultIfEmpty().Max();

    public RepairBook Book { get; private set; } = book;

    public int NowS { get; set; }

    /// <summary>Whether one of this node's terminals is ordered to park, and so flies no link.</summary>
    public Func<int, bool> IsParked { get; set; } = _ => false;

    public List<PeerMessage> Outbox { get; } = [];

    public List<Message> Raised { get; } = [];

    /// <summary>Why a repair is wanted, or null if none is.</summary>
    public RepairCause? Cause { get; private set; }

    /// <summary>Times that a partner has refused. They shape the next repair, and are not worth storing.</summary>
    public List<Outage> Refused { get; } = [];

    /// <summary>By own terminal, the rest of a link whose partner is missing and has not yet answered.</summary>
    public Dictionary<int, Outage> Doubts { get; } = [];

    public Schedule View
    {
        get => Book.View;
        set
        {
            Invariant.Check(ReferenceEquals(value.Index, Book.View.Index), "the view became that of another plan");
            Book = Book with { View = value };
        }
    }

    /// <summary>
    /// The agreed adds that a deadline rests on, which neither a repair nor a demand takes back. An add does not say
    /// why it was made, so these are the requests, the adds of sources, and those that lead up.
    /// </summary>
    public Link[] KeptLinks()
    {
        NodeRole? RoleOf(long id) => View.Index.FindNode(id)?.Role;
        bool LeadsUp(Link span) => RoleOf(span.Tx.Node) > RoleOf(span.Rx.Node);
        bool IsKept(Deal add) => add.IsRequest || RoleOf(add.Origin) == NodeRole.Source || LeadsUp(add.Span);

        var adds = Book.Deals.Where(deal => deal.Kind == ChangeKind.Add && deal.State != DealState.Dead);
        return [.. adds.Where(add => add.Span.EndS > NowS && IsKept(add)).Select(add => add.Span)];
    }

    /// <summary>Whether a node has failed as a whole, and still is out.</summary>
    public bool IsSilent(long peer) => Book.Outages.Exists(known => known.Outage.Node == peer && IsSilence(known));

    public bool IsSilence(KnownOutage known) =>
        known.Certainty == Certainty.Failed && known.Outage.Terminal is null && known.Outage.EndS > NowS;

    /// <summary>The peers that the node may start a change with.</summary>
    public long[] PartnersAt(AutonomyLevel level) =>
        [.. peers.Where(peer => (level == AutonomyLevel.Full || !Timing.IsFar(peer)) && !IsSilent(peer))];

    /// <summary>Asks for a repair. If one is wanted already, its cause stands.</summary>
    public void WantRepair(RepairCause cause) => Cause ??= cause;

    public void ClearCause() => Cause = null;

    /// <summary>Undoes the edits that could not be stored.</summary>
    public void RevertTo(RepairBook stored) => Book = stored;

    /// <summary>Whether a span needs a terminal of this node's that is ordered to park.</summary>
    public bool NeedsParked(Link span) => span.Has(node) && IsParked(span.EndOf(node).Index);

    public void Displace(double tbit) => Book = Book with { DisplacedTbit = Book.DisplacedTbit + tbit };

    public int TakeNumber()
    {
        int number = Book.NextNumber;
        Book = Book with { NextNumber = number + 1 };
        return number;
    }

    public Deal? Find(long origin, int number) => Book.Deals.Find(deal => deal.Key == (origin, number));

    /// <summary>Whether the book has a change, and has it in this state.</summary>
    public bool IsRecordedAs(Deal deal, DealState state) => Find(deal.Origin, deal.Number)?.State == state;

    /// <summary>Puts a change in the book, in a new state. Its next message is then due at once.</summary>
    public Deal Record(Deal deal, DealState state)
    {
        Invariant.Check(deal.MayBecome(state), "a change took a step that the protocol does not have");
        var recorded = deal with { State = state };
        var earlier = Find(deal.Origin, deal.Number);
        var deals = earlier is null ? Book.Deals.Add(recorded) : Book.Deals.Replace(earlier, recorded);
        Book = Book with { Deals = deals };
        _sentAtS.Remove(deal.Key);
        return recorded;
    }

    /// <summary>Puts the latest word on an outage in the book, in place of the one before, if there was one.</summary>
    public void Record(KnownOutage word, KnownOutage? earlier)
    {
        Invariant.Check(earlier is null || earlier.Number < word.Number, "an older word replaced a newer on an outage");
        var outages = earlier is null ? Book.Outages.Add(word) : Book.Outages.Replace(earlier, word);
        Book = Book with { Outages = outages };
    }

    public void Send(long to, Verb verb, Deal deal) =>
        Outbox.Add(new PeerMessage(node, to, NowS, verb, deal.Origin, deal.Number, (byte)deal.Kind, deal.Span));

    /// <summary>Asks a peer whether it has a span booked.</summary>
    public void Ask(long peer, int number, Link span) =>
        Outbox.Add(new PeerMessage(node, peer, NowS, Verb.Ask, node, number, Detail: 0, span));

    /// <summary>
    /// Says whether it is time to send one of this node's messages again, and if so counts it as sent. Repeats thin
    /// out with age, since a partner that is gone may stay gone.
    /// </summary>
    public bool TryTakeRepeat(int number, long peer, int openedS)
    {
        int overdueS = NowS - openedS - Timing.AnswerS(peer);
        int backoffS = Math.Min(MaxBackoffS, overdueS / BackoffDivisor);
        int periodS = Math.Max(Timing.RepeatS(peer), backoffS);
        if (_sentAtS.TryGetValue((node, number), out int sentAtS) && Math.Abs(NowS - sentAtS) < periodS)
            return false;

        _sentAtS[(node, number)] = NowS;
        return true;
    }

    /// <summary>Changes the view, and says so to the ground. A node's own changes go to the other nodes too.</summary>
    public void Amend(Deal deal, Schedule view)
    {
        View = view;
        Raised.Add(RepairMessages.LinkChanged.With(deal.Kind, deal.Span, deal.Origin));
        if (deal.Origin != node)
            return;

        foreach (long peer in peers.Where(peer => peer != deal.Partner))
        {
            for (int copy = 0; copy < NoticeCopies; copy++)
                Send(peer, Verb.Notice, deal);
        }
    }

    /// <summary>
    /// The view with a span added, in place of whatever other nodes were thought to have then. Null if the plan does
    /// not allow the span, or this node's own links leave it no terminal or no laser time.
    /// </summary>
    /// <param name="freed">Spans that are to count as cut.</param>
    public Schedule? ViewWith(Link span, params Link[] freed)
    {
        var inTheWay = View.InTheWayOf(span);
        if (inTheWay is null || inTheWay.Without(freed).Any(link => link.Has(node)))
            return null;

        var cleared = View.Cut([.. inTheWay, .. freed]);
        var added = cleared.Add(span);

        // Only the sender knows all that counts against its laser limit, and it books nothing that would pass it.
        foreach (var heardOf in LaserRivals.Of(cleared, span).Where(link => !link.Has(node)))
        {
            if (added is not null)
                break;
            cleared = cleared.Cut(heardOf);
            added = cleared.Add(span);
        }

        return added;
    }

    /// <summary>The view with a span cut. Past time that counts against this node's laser limit stays.</summary>
    public Schedule ViewWithout(Link span)
    {
        bool isLimited = span.Tx.Node == node && View.Index.FindNode(node)!.Laser is not null;
        if (!isLimited || span.StartS >= NowS)
            return View.Cut(span);
        return span.EndS > NowS ? View.Cut(span with { StartS = NowS }) : View;
    }

    public void Forget(Predicate<Deal> isOver)
    {
        var over = Book.Deals.FindAll(isOver);
        if (over.IsEmpty)
            return;

        foreach (var deal in over)
            _sentAtS.Remove(deal.Key);
        Book = Book with { Deals = Book.Deals.RemoveAll(isOver) };
    }
}
