using Fsw.Daemon.Terminals;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Repair;

/// <summary>What the autonomy needs of its node.</summary>
public interface IAutonomyHost
{
    /// <summary>What the bundle store holds, or null if there is none.</summary>
    double? HeldMbit { get; }

    /// <summary>Makes a book durable, and flies its view.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    void Keep(RepairBook book);

    void Send(PeerMessage message);

    void Raise(Message raised);
}

/// <summary>One node's repair and agreement under one plan. It reads no clock, and nothing leaves it before what that rests on is stored.</summary>
public sealed class Autonomy
{
    // Copies of a message may still be on their way after its link has ended.
    private const int RememberS = 7200;
    private const int ProbePeriodS = 60;

    // Ticks further apart than this mean that the clock has stepped.
    private const int ClockStepS = 30;

    private readonly IAutonomyHost _host;
    private readonly RepairDesk _desk;
    private readonly Proposer _proposer;
    private readonly Responder _responder;
    private readonly OutageBoard _outages;
    private readonly Repairer _repairer;
    private readonly LinkWatch[] _watches;
    private int _tickedAtS = int.MinValue;

    /// <param name="peers">The nodes that it has a radio link to.</param>
    public Autonomy(long node, IEnumerable<long> peers, RepairBook book, IAutonomyHost host)
    {
        var index = book.View.Index;
        (_host, Book, _desk) = (
            host,
            book,
            new(node, new SortedSet<long>(peers.Where(peer => peer != node && index.FindNode(peer) is not null)), book)
        );
        _proposer = new(_desk);
        (_responder, _outages) = (new(_desk, _proposer), new(_desk, _proposer));
        _repairer = new(_desk, _proposer, _outages, () => host.HeldMbit);
        _watches =
        [
            .. Enumerable
                .Range(0, index.FindNode(node)!.Terminals)
                .Select(terminal => new LinkWatch(new(node, terminal), _desk, _proposer, _outages)),
        ];
        if (book.Outages.Count > 0)
            _desk.Cause = RepairCause.Outage;
    }

    public AutonomyLevel Level { get; set; } = AutonomyLevel.Full;

    /// <summary>As it is stored.</summary>
    public RepairBook Book { get; private set; }

    public PeerTiming Timing => _desk.Timing;

    public ISlicedJob? Job => _repairer.Job;

    public int Repairs => _repairer.Count;

    /// <param name="statusOf">By terminal.</param>
    public void Tick(int nowS, Func<int, TerminalStatus> statusOf)
    {
        if (nowS == _tickedAtS)
            return;
        foreach (var watch in Math.Abs((long)nowS - _tickedAtS) > ClockStepS ? _watches : [])
            watch.Restart(nowS);
        _desk.NowS = _tickedAtS = nowS;
        if (Level != AutonomyLevel.Off)
        {
            for (int terminal = 0; terminal < _watches.Length; terminal++)
                _watches[terminal].Tick(statusOf(terminal));
        }

        _repairer.Tick(Level);
        if (!_desk.Book.Outages.IsEmpty)
            TickOutages();
        if (!_desk.Book.Deals.IsEmpty)
        {
            _responder.Tick();
            _proposer.Tick();
            if (nowS % ProbePeriodS == 0)
                _desk.Forget(deal => deal.Span.EndS + RememberS < nowS);
        }

        Commit();
    }

    public void Receive(PeerMessage message, int nowS)
    {
        _desk.NowS = nowS;
        if (message.To != _desk.Node || !_desk.Peers.Contains(message.From))
            return;
        if (
            _outages.Open(message.From, null, Certainty.Failed) is { } silence
            && message.SentS > silence.Outage.StartS + Timing.RetryS(message.From)
        )
        {
            _outages.Clear(message.From, null, Certainty.Failed);
        }

        switch (message.Verb)
        {
            case Verb.Outage:
                _outages.Hear(message);
                break;
            case Verb.Ask:
                int askedOfS = Math.Min(message.Span.EndS - 1, Math.Max(message.Span.StartS, nowS));
                bool isComing = _desk
                    .View.PlainLinks()
                    .Any(link => link.Overlaps(message.Span with { StartS = askedOfS, EndS = askedOfS + 1 }));
                _desk.Outbox.Add(
                    message with
                    {
                        From = message.To,
                        To = message.From,
                        SentS = nowS,
                        Verb = isComing ? Verb.Coming : Verb.NotComing,
                    }
                );
                break;
            case Verb.Coming or Verb.NotComing:
                foreach (var watch in _watches)
                    watch.Hear(message);
                break;
            case Verb.Accept or Verb.Refuse or Verb.Wait:
                _proposer.Hear(message);
                if (Level != AutonomyLevel.Off)
                    _responder.Reconsider();
                break;
            default:
                if (message.Span.EndS + RememberS > nowS)
                    _responder.Hear(message, takesChanges: Level != AutonomyLevel.Off);
                break;
        }

        Commit();
    }

    /// <summary>Takes the ground's word that something will be out.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Announce(Outage outage, int nowS)
    {
        _desk.NowS = nowS;
        if (!_outages.All.Contains(outage))
            _outages.Announce(outage);
        if (!Commit())
            throw new IOException("the outage could not be stored");
    }

    /// <summary>Opens changes as a repair would. Says whether there was time for them.</summary>
    public bool Propose(params IReadOnlyList<(ChangeKind Kind, Link Span)> changes) =>
        _proposer.Propose(changes) & Commit();

    // A node that is thought to be silent is asked about nothing, just to hear from it.
    private void TickOutages()
    {
        _outages.Tick();
        if (_desk.NowS % ProbePeriodS != 0)
            return;
        foreach (long peer in _desk.Peers.Where(peer => _outages.Open(peer, null, Certainty.Failed) is not null))
        {
            _outages.Suspect(peer, null, Certainty.Failed, _desk.NowS);
            _desk.Outbox.Add(new(_desk.Node, peer, _desk.NowS, Verb.Ask, _desk.Node, 0, 0, default));
        }
    }

    private bool Commit()
    {
        try
        {
            if (!ReferenceEquals(_desk.Book, Book))
                _host.Keep(_desk.Book);
            Book = _desk.Book;
            foreach (var raised in _desk.Raised)
                _host.Raise(raised);
            foreach (var message in _desk.Outbox)
                _host.Send(message);
            return true;
        }
        catch (IOException)
        {
            _desk.Book = Book;
            return false;
        }
        finally
        {
            _desk.Raised.Clear();
            _desk.Outbox.Clear();
        }
    }
}
