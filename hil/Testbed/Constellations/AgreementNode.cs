using Fsw.Astro;
using Fsw.Daemon.Repair;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Demands;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Constellations;

/// <summary>One node of an <see cref="AgreementRun"/>: the flight autonomy, and a record of where it pointed.</summary>
internal sealed class AgreementNode : IAutonomyHost
{
    private const long Nobody = 0;

    private readonly AgreementRun _run;
    private readonly long _id;
    private readonly PlanIndex _index;
    private readonly Func<int, TerminalStatus> _statusOf;

    // By second on its own clock: the partner that it pointed at, and whether the link should have had lock by then.
    private readonly long[] _partners;
    private readonly bool[] _isLockDue;

    // By second on the sources' clock: the source that its beacon was then falling on.
    private readonly long[] _beaconPartners;

    private readonly HashSet<int> _restartsS = [];
    private readonly HashSet<(long Origin, int Number)> _requestsTaken = [];
    private byte[] _storedBook;
    private Autonomy _autonomy;

    public AgreementNode(AgreementRun run, long id, Schedule schedule)
    {
        _run = run;
        _id = id;
        _index = schedule.Index;
        _statusOf = _ => Status();
        _partners = new long[run.EndS + 1];
        _isLockDue = new bool[run.EndS + 1];
        _storedBook = new RepairBook(schedule).Encode(default);
        _autonomy = Boot();

        // The first beacons have left before the run starts.
        _beaconPartners = new long[run.EndS + run.LightS + 1];
        for (int sourceS = 0; sourceS < run.LightS; sourceS++)
            ShowBeacon(sourceS);
    }

    /// <summary>Of the changes that it proposed itself.</summary>
    public int ChangesMade { get; private set; }

    public int ChangesFailed { get; private set; }

    /// <summary>Of the requests of others, those that it took on.</summary>
    public int RequestsTaken => _requestsTaken.Count;

    public double? HeldMbit => null;

    /// <summary>The node that it pointed at in a second of its own clock, or 0.</summary>
    public long PartnerAt(int timeS) => timeS >= 0 && timeS < _partners.Length ? _partners[timeS] : Nobody;

    /// <summary>Whether its beacon reaches a source in a second of that one's clock.</summary>
    public bool ShowsBeacon(long source, int sourceS) => _beaconPartners[sourceS] == source;

    public void Receive(PeerMessage message) => _autonomy.Receive(message, _run.NowS);

    /// <summary>Points as its own view of the schedule has it for this second.</summary>
    public void Point()
    {
        ShowBeacon(_run.NowS + _run.LightS);
        var links = _autonomy.Book.View.Links;
        for (int at = 0; at < links.Count; at++)
        {
            var timed = links[at];
            var link = timed.Link;
            int senderS = _run.NowS - timed.ShiftAt(_id);
            bool holdsLink = link.Has(_id) && link.StartS <= senderS && senderS < link.EndS;
            if (!holdsLink)
                continue;
            _partners[_run.NowS] = link.PartnerOf(_id).Node;
            _isLockDue[_run.NowS] = senderS >= timed.DataStartS;
        }
    }

    public void Tick() => _autonomy.Tick(_run.NowS, _statusOf);

    /// <summary>Forgets all that it has not stored.</summary>
    public void Restart()
    {
        _autonomy = Boot();
        _restartsS.Add(_run.NowS);
    }

    /// <summary>Proposes a new link as a repair would, with the cuts and the yields that make room for it.</summary>
    public void Propose(Link span)
    {
        var inTheWay = _autonomy.Book.View.InTheWayOf(span);
        if (inTheWay is null || inTheWay.Any(span.Overlaps))
            return;

        var cuts = inTheWay.Where(link => link.Has(_id));
        var yields = inTheWay.Where(link =>
            AgreementPlan.IsSource(link.Tx.Node) && link.Rx == span.Rx && !link.Has(_id)
        );
        _autonomy.Propose([
            (ChangeKind.Add, span),
            .. cuts.Select(link => (ChangeKind.Cut, link)),
            .. yields.Select(link => (ChangeKind.Yield, link)),
        ]);
    }

    /// <summary>Proposes a link of its own as a demand would, and asks that link's receiver for the next hop.</summary>
    public void Demand(Link own, Link next)
    {
        var scope = new DemandScope(_id, _run.NowS, _autonomy.Timing.AnswerBetweenS) { Partners = new HashSet<long>() };
        if (Clearance.For(_autonomy.Book.View, own, scope) is { } clearance)
            _autonomy.Propose([.. Demander.ChangesFor(clearance, _id), (ChangeKind.Add, next)]);
    }

    /// <summary>
    /// Each unbroken time in which it pointed in vain, as a share of its bound. A restart breaks one.
    /// </summary>
    public IEnumerable<double> VainShares()
    {
        int vainS = 0;
        for (int timeS = 0; timeS < _run.EndS; timeS++)
        {
            if (!IsVain(timeS))
                continue;

            vainS++;
            long partner = _partners[timeS];
            int nextS = timeS + 1;
            bool goesOn = IsVain(nextS) && _partners[nextS] == partner && !_restartsS.Contains(nextS);
            if (goesOn)
                continue;

            yield return (double)vainS / _autonomy.Timing.MostVainS(partner);
            vainS = 0;
        }
    }

    public void Keep(RepairBook book)
    {
        _storedBook = book.Encode(default);
        _run.Audit.Stored(_id, book);
    }

    public void Send(PeerMessage message)
    {
        if (message is { Verb: Verb.Accept, Kind: ChangeKind.Add } && !message.Span.Has(message.Origin))
            _requestsTaken.Add((message.Origin, message.Number));
        _run.Transmit(_id, message);
    }

    public void Raise(Message raised)
    {
        if (raised.Type == RepairMessages.ChangeFailed)
            ChangesFailed++;
        if (raised.Type == RepairMessages.LinkChanged && raised.Whole("origin") == (ulong)_id)
            ChangesMade++;
    }

    private void ShowBeacon(int sourceS)
    {
        var links = _autonomy.Book.View.Links;
        for (int at = 0; at < links.Count; at++)
        {
            var link = links[at].Link;
            bool isFromSource = link.Rx.Node == _id && AgreementPlan.IsSource(link.Tx.Node);
            if (isFromSource && link.StartS <= sourceS && sourceS < link.EndS)
                _beaconPartners[sourceS] = link.Tx.Node;
        }
    }

    private bool IsVain(int timeS) => _isLockDue[timeS] && !_run.PointsBack(_id, _partners[timeS], timeS);

    private Autonomy Boot()
    {
        var book = RepairBook.Decode(_storedBook, default, _index);
        Invariant.Check(book is not null, "a node's stored repairs are for another plan");
        var peers = _index.Plan.Nodes.Select(node => node.Id);
        return new(_id, peers, book, this) { Level = AutonomyLevel.Answer };
    }

    private TerminalStatus Status()
    {
        long partner = _partners[_run.NowS];
        if (partner == Nobody)
            return default;

        bool hasLock = _run.SeesLight(_id, partner);
        return new(hasLock ? PatState.Tracking : PatState.Reacquiring, PatFault.None, partner);
    }
}
