using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>What the parts of the autonomy share: the book as it is being changed, and the messages and events that wait for it to be stored.</summary>
internal sealed class RepairDesk(long node, IReadOnlySet<long> peers, RepairBook book)
{
    private const int NoticeCopies = 2;

    private readonly Dictionary<(long Origin, int Number), int> _sentAtS = [];

    public long Node => node;

    /// <summary>The nodes of the plan that this one has a radio link to.</summary>
    public IReadOnlySet<long> Peers => peers;

    public PeerTiming Timing { get; } = new(book.View.Index, node);

    /// <summary>How long the furthest peer's answer may take.</summary>
    public int LongestAnswerS => peers.Select(Timing.AnswerS).DefaultIfEmpty().Max();

    public RepairBook Book { get; set; } = book;

    public int NowS { get; set; }

    public List<PeerMessage> Outbox { get; } = [];

    public List<Message> Raised { get; } = [];

    /// <summary>Why a repair is wanted, or null if none is.</summary>
    public RepairCause? Cause { get; set; }

    /// <summary>Times that a partner has refused. They shape the next repair, and are not worth storing.</summary>
    public List<Outage> Refused { get; } = [];

    /// <summary>By own terminal, the rest of a link whose partner is missing and has not yet answered.</summary>
    public Dictionary<int, Outage> Doubts { get; } = [];

    public Schedule View
    {
        get => Book.View;
        set => Book = Book with { View = value };
    }

    public int TakeNumber() => (Book = Book with { NextNumber = Book.NextNumber + 1 }).NextNumber - 1;

    public Deal? Find(long origin, int number) =>
        Book.Deals.Find(deal => (deal.Origin, deal.Number) == (origin, number));

    public Deal Record(Deal deal, DealState state)
    {
        var recorded = deal with { State = state };
        Book = Book with
        {
            Deals = Find(deal.Origin, deal.Number) is { } old
                ? Book.Deals.Replace(old, recorded)
                : Book.Deals.Add(recorded),
        };
        _sentAtS.Remove((deal.Origin, deal.Number));
        return recorded;
    }

    public void Send(long to, Verb verb, Deal deal) =>
        Outbox.Add(new(node, to, NowS, verb, deal.Origin, deal.Number, (byte)deal.Kind, deal.Span));

    /// <summary>Whether it is time to repeat something. Repeats thin out with age, since a partner that is gone may stay gone.</summary>
    public bool IsDue(int number, long peer, int openedS)
    {
        int periodS = Math.Max(Timing.RepeatS(peer), Math.Min(300, (NowS - openedS - Timing.AnswerS(peer)) / 8));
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

    /// <summary>The view with a span added, in place of whatever other nodes were thought to have then. Null if this node's own terminal is not free.</summary>
    public Schedule? ViewWith(Link span) =>
        View.InTheWayOf(span) is { } inTheWay && !inTheWay.Any(link => link.Has(node))
            ? View.Cut(inTheWay).Add(span)
            : null;

    public void Forget(Predicate<Deal> isOver)
    {
        foreach (var deal in Book.Deals.FindAll(isOver))
            _sentAtS.Remove((deal.Origin, deal.Number));
        if (Book.Deals.Exists(isOver))
            Book = Book with { Deals = Book.Deals.RemoveAll(isOver) };
    }
}
