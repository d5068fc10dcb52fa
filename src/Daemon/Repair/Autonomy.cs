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

/// <summary>
/// One node's repair and agreement under one plan. It reads no clock, and nothing leaves it before what that rests on
/// is stored.
/// </summary>
public sealed class Autonomy
{
    // Copies of a message may still be on their way after its link has ended.
    private const int RememberS = 7200;
    private const int ForgetPeriodS = 60;
    private const int ProbePeriodS = 60;

    // Ticks further apart than this mean that the clock has stepped.
    private const int ClockStepS = 30;

    private readonly IAutonomyHost _host;
    private readonly RepairContext _context;
    private readonly Proposer _proposer;
    private readonly Responder _responder;
    private readonly OutageTable _outages;
    private readonly Repairer _repairer;
    private readonly LinkMonitor[] _monitors;
    private int _tickedAtS = int.MinValue;

    /// <param name="peers">The nodes that it has a radio link to.</param>
    public Autonomy(long node, IEnumerable<long> peers, RepairBook book, IAutonomyHost host)
    {
        _host = host;
        Book = book;

        var index = book.View.Index;
        var peersInPlan = peers.Where(peer => peer != node && index.FindNode(peer) is not null);
        _context = new RepairContext(node, new SortedSet<long>(peersInPlan), book);
        _proposer = new Proposer(_context);
        _responder = new Responder(_context, _proposer);
        _outages = new OutageTable(_context, _proposer);
        _repairer = new Repairer(_context, _proposer, _outages, () => host.HeldMbit);
        Demander = new Demander(_context, _proposer, _outages);
        _monitors = new LinkMonitor[index.FindNode(node)!.Terminals];
        for (int terminal = 0; terminal < _monitors.Length; terminal++)
            _monitors[terminal] = new LinkMonitor(new TerminalId(node, terminal), _context, _proposer, _outages);

        if (book.Outages.Count > 0)
            _context.WantRepair(RepairCause.Outage);
    }

    public AutonomyLevel Level { get; set; } = AutonomyLevel.Full;

    /// <summary>As it is stored.</summary>
    public RepairBook Book { get; private set; }

    public PeerTiming Timing => _context.Timing;

    /// <summary>A deadline goes before a repair.</summary>
    public ISlicedJob? Job => Demander.Job is { IsDone: false } urgent ? urgent : _repairer.Job;

    /// <summary>How many repairs it has proposed.</summary>
    public int Repairs => _repairer.Count;

    /// <summary>Tells whether a terminal is ordered to park: by safe mode, a stop or an inhibit.</summary>
    internal Func<int, bool> IsParked
    {
        init => _context.IsParked = value;
    }

    internal Demander Demander { get; }

    private bool IsOn => Level != AutonomyLevel.Off;

    /// <param name="statusOf">By terminal.</param>
    public void Tick(int nowS, Func<int, TerminalStatus> statusOf)
    {
        if (nowS == _tickedAtS)
            return;

        MoveTimeTo(nowS);
        for (int terminal = 0; terminal < _monitors.Length; terminal++)
        {
            if (IsOn)
                _monitors[terminal].Tick(statusOf(terminal));
            else
                _monitors[terminal].Idle(statusOf(terminal));
        }

        Demander.Tick(Level);
        _repairer.Tick(Level);
        TickOutages();
        TickChanges();
        Commit();
    }

    public void Receive(PeerMessage message, int nowS)
    {
        _context.NowS = nowS;
        if (message.To != _context.Node || !_context.Peers.Contains(message.From))
            return;

        EndSilence(message.From, message.SentS);
        switch (message.Verb)
        {
            case Verb.Outage:
                _outages.Receive(message);
                break;
            case Verb.Ask:
                AnswerQuestion(message);
                break;
            case Verb.Coming or Verb.NotComing:
                foreach (var monitor in _monitors)
                    monitor.Receive(message);
                break;
            case Verb.Accept or Verb.Refuse or Verb.Wait:
                _proposer.Receive(message);
                if (IsOn)
                    _responder.Reconsider();
                break;
            default:
                bool isRemembered = message.Span.EndS + RememberS > nowS;
                if (isRemembered)
                    _responder.Receive(message, takesChanges: IsOn);
                break;
        }

        Commit();
    }

    /// <summary>Takes the ground's word that something will be out.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Announce(Outage outage, int nowS)
    {
        _context.NowS = nowS;
        if (!_outages.All.Contains(outage))
            _outages.Announce(outage);

        bool isStored = Commit();
        if (!isStored)
            throw new IOException("the outage could not be stored");
    }

    /// <summary>Opens changes as a repair would. Says whether there was time for them, and they are stored.</summary>
    public bool Propose(params IReadOnlyList<(ChangeKind Kind, Link Span)> changes)
    {
        bool isInTime = _proposer.Propose(changes);
        bool isStored = Commit();
        return isInTime && isStored;
    }

    /// <summary>Takes note that a peer works, although it flies another plan.</summary>
    /// <param name="sentS">When it showed that, in seconds into this plan.</param>
    internal void ReceiveOtherPlan(long peer, int sentS, int nowS)
    {
        _context.NowS = nowS;
        if (!_context.Peers.Contains(peer))
            return;

        EndSilence(peer, sentS);
        foreach (var monitor in _monitors)
            monitor.ReceiveOtherPlan(peer, sentS);
        Commit();
    }

    private void MoveTimeTo(int nowS)
    {
        bool hasStepped = Math.Abs((long)nowS - _tickedAtS) > ClockStepS;
        _tickedAtS = nowS;
        _context.NowS = nowS;
        if (!hasStepped)
            return;

        foreach (var monitor in _monitors)
            monitor.Restart(nowS);
    }

    private void TickOutages()
    {
        if (_context.Book.Outages.IsEmpty)
            return;

        _outages.Tick();
        if (_context.NowS % ProbePeriodS == 0)
            ProbeSilentPeers();
    }

    // A node that is thought to be silent is asked about nothing, just to hear from it.
    private void ProbeSilentPeers()
    {
        foreach (long peer in _context.Peers)
        {
            if (SilenceOf(peer) is null)
                continue;
            _outages.Report(peer, terminal: null, Certainty.Failed, _context.NowS);
            _context.Ask(peer, number: 0, span: default);
        }
    }

    private void TickChanges()
    {
        if (_context.Book.Deals.IsEmpty)
            return;

        _responder.Tick();
        _proposer.Tick();
        if (_context.NowS % ForgetPeriodS == 0)
            _context.Forget(deal => deal.Span.EndS + RememberS < _context.NowS);
    }

    /// <summary>This node's own word that a peer is silent, if that still stands.</summary>
    private KnownOutage? SilenceOf(long peer) => _outages.FindOwn(peer, terminal: null, Certainty.Failed);

    /// <summary>A message that was sent well after its sender was thought to have failed shows that it works.</summary>
    private void EndSilence(long peer, int sentS)
    {
        var silence = SilenceOf(peer);
        if (silence is not null && sentS > silence.Outage.StartS + Timing.RetryS(peer))
            _outages.End(peer, terminal: null, Certainty.Failed);
    }

    /// <summary>Tells a partner whether this node will fly a span, in the second of it that is nearest now.</summary>
    private void AnswerQuestion(PeerMessage question)
    {
        var span = question.Span;
        int nearestS = Math.Min(span.EndS - 1, Math.Max(span.StartS, _context.NowS));
        var second = span with { StartS = nearestS, EndS = nearestS + 1 };
        bool isBooked = _context.View.PlainLinks().Any(link => link.Overlaps(second));
        bool isComing = isBooked && CanFly(span);
        var answer = question with
        {
            From = question.To,
            To = question.From,
            SentS = _context.NowS,
            Verb = isComing ? Verb.Coming : Verb.NotComing,
        };
        _context.Outbox.Add(answer);
    }

    private bool CanFly(Link booked)
    {
        if (!booked.Has(_context.Node) || _context.NeedsParked(booked))
            return false;
        int terminal = booked.EndOf(_context.Node).Index;
        return !_monitors[terminal].IsBroken;
    }

    /// <summary>Stores the book, and then lets out what waited for that. If it cannot, all is undone.</summary>
    private bool Commit()
    {
        try
        {
            if (!ReferenceEquals(_context.Book, Book))
                _host.Keep(_context.Book);
            Book = _context.Book;
            foreach (var raised in _context.Raised)
                _host.Raise(raised);
            foreach (var message in _context.Outbox)
                _host.Send(message);
            return true;
        }
        catch (IOException)
        {
            _context.RevertTo(Book);
            return false;
        }
        finally
        {
            _context.Raised.Clear();
            _context.Outbox.Clear();
        }
    }
}
