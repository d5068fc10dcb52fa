using Fsw.Astro;
using Fsw.Astro.Arithmetic;
using Fsw.Astro.Pointing;
using Fsw.Daemon.Repair;
using Fsw.Daemon.Terminals;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Testbed.Simulation;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// One run of the flight autonomy alone, over a bad radio. Two relays keep proposing changes to the same few
/// terminals. A terminal has lock just when its partner is pointing back.
/// </summary>
public sealed class AgreementRun
{
    private const int HorizonS = 9000;

    private readonly SeededRandom _random;
    private readonly int _lightS;
    private readonly PlanIndex _index;
    private readonly LossyChannel<PeerMessage> _radio;
    private readonly Dictionary<long, Member> _members;
    private readonly PromiseAudit _audit;
    private readonly (int FromS, int ToS) _blackout;
    private int _nowS;

    private AgreementRun(ulong seed)
    {
        _random = new(seed);
        _lightS = 180 + _random.Below(1020);
        _radio = new(
            new(ScatterS: _random.OneIn(3) ? 120 : 2, LossShare: _random.Between(0, 0.8), RepeatShare: 0.2),
            _random
        );
        _blackout =
            _random.Below(HorizonS) is var fromS && _random.Coin() ? (fromS, fromS + _random.Below(3600)) : default;
        Node[] nodes =
        [
            .. Enumerable.Range(1, 3).Select(id => new Node(id, NodeRole.Source, "mars", 1, 50, 2)),
            .. Enumerable.Range(4, 2).Select(id => new Node(id, NodeRole.Relay, "earth", 1, 1200, 2)),
            .. Enumerable.Range(6, 2).Select(id => new Node(id, NodeRole.Ground, "earth", 1, 1200, 2)),
        ];
        var search = new AcquisitionSpec(0, 0.2, 5, 5, 0, 30);
        _index = new(
            new()
            {
                HorizonS = HorizonS,
                Nodes = nodes,
                Windows =
                [
                    .. nodes.SelectMany(tx =>
                        nodes
                            .Where(tx.CanSendTo)
                            .Select(rx => new Window(
                                tx.Id,
                                rx.Id,
                                0,
                                HorizonS,
                                tx.Body == rx.Body ? 0 : _lightS,
                                Vector3D.UnitX
                            ))
                    ),
                ],
                DeepSpaceAcquisition = search,
                NearAcquisition = search,
                LightTime = true,
            }
        );
        var schedule = new Schedule(
            _index,
            [new(new(1, 0), new(4, 0), 0, 7000), new(new(2, 0), new(6, 0), 0, HorizonS)]
        );
        (_audit, _members) = (
            new(schedule),
            nodes.ToDictionary(node => node.Id, node => new Member(this, node.Id, new(schedule)))
        );
    }

    public int Made { get; private set; }

    public int Failed { get; private set; }

    public int Restarts { get; private set; }

    public int DoubleBookings => _audit.DoubleBookings;

    /// <summary>Each unbroken time in which a terminal pointed at a partner that did not come, as a share of its bound.</summary>
    public List<double> VainShares { get; } = [];

    public static AgreementRun Play(ulong seed)
    {
        var run = new AgreementRun(seed);
        for (; run._nowS < HorizonS + run._lightS; run._nowS++)
            run.Step();
        foreach (var member in run._members.Values)
            run.MeasureVainPointing(member);
        return run;
    }

    private void Step()
    {
        while (_radio.TryReceive(Instant.FromUnixSeconds(_nowS), out var message))
        {
            _audit.Arrived(message);
            _members[message.To].Autonomy.Receive(message, _nowS);
        }

        foreach (var member in _members.Values)
            member.Point();
        foreach (var member in _members.Values)
            member.Autonomy.Tick(_nowS, member.StatusOf);
        if (_random.OneIn(1500))
            _members[1 + _random.Below(_members.Count)].Restart();
        if (!_random.OneIn(300))
            return;

        // Often both relays want the same terminal at the same time.
        long partner = _random.Coin() ? 1 + _random.Below(3) : 6 + _random.Below(2);
        int startS =
                _nowS
                + (_random.Coin() && partner > 3 ? 20 : (2 * _lightS) + 400 + (partner > 3 ? 400 : 0))
                + _random.Below(600),
            endS = Math.Min(HorizonS, startS + 100 + _random.Below(3000));
        foreach (long relay in _random.Coin() ? [4, 5] : new long[] { 4 + _random.Below(2) })
        {
            Propose(
                _members[relay],
                partner > 3
                    ? new(new(relay, 0), new(partner, 0), startS, endS)
                    : new(new(partner, 0), new(relay, 0), startS, endS)
            );
        }
    }

    private static void Propose(Member member, Link span)
    {
        if (member.Autonomy.Book.View.InTheWayOf(span) is not { } inTheWay || inTheWay.Any(span.Overlaps))
            return;
        member.Autonomy.Propose([
            (ChangeKind.Add, span),
            .. inTheWay.Where(link => link.Has(member.Id)).Select(link => (ChangeKind.Cut, link)),
            .. inTheWay
                .Where(link => link.Tx.Node <= 3 && link.Rx == span.Rx && !link.Has(member.Id))
                .Select(link => (ChangeKind.Yield, link)),
        ]);
    }

    /// <summary>When the partner's end of what a node does at a time is.</summary>
    private int PartnerS(long node, long partner, int timeS) =>
        timeS
        + (
            node <= 3 ? _lightS
            : partner <= 3 ? -_lightS
            : 0
        );

    private bool PointsBack(long node, long partner, int timeS) =>
        _members[partner].Pointing.ElementAtOrDefault(PartnerS(node, partner, timeS)) == node;

    private void MeasureVainPointing(Member member)
    {
        for (int timeS = 0, vainS = 0; timeS < member.Pointing.Length - 1; timeS++)
        {
            long partner = member.Pointing[timeS];
            bool isVain = member.IsDue[timeS] && !PointsBack(member.Id, partner, timeS);
            vainS = isVain ? vainS + 1 : 0;
            if (
                !isVain
                || (
                    member.IsDue[timeS + 1]
                    && member.Pointing[timeS + 1] == partner
                    && !PointsBack(member.Id, partner, timeS + 1)
                    && !member.RestartedAtS.Contains(timeS + 1)
                )
            )
            {
                continue;
            }

            VainShares.Add((double)vainS / member.Autonomy.Timing.MostVainS(partner));
            vainS = 0;
        }
    }

    private sealed class Member : IAutonomyHost
    {
        private readonly AgreementRun _run;
        private byte[] _stored;

        public Member(AgreementRun run, long id, RepairBook book)
        {
            (_run, Id, _stored, Pointing) = (run, id, book.Encode(default), new long[HorizonS + run._lightS + 1]);
            (Autonomy, StatusOf, IsDue) = (Start(), _ => Status(), new bool[Pointing.Length]);
        }

        public long Id { get; }

        public Autonomy Autonomy { get; private set; }

        /// <summary>By second on its own clock, the partner that it pointed at, or 0.</summary>
        public long[] Pointing { get; }

        /// <summary>By second, whether the link should have had lock by then.</summary>
        public bool[] IsDue { get; }

        public HashSet<int> RestartedAtS { get; } = [];

        public Func<int, TerminalStatus> StatusOf { get; }

        public double? HeldMbit => null;

        public void Restart()
        {
            Autonomy = Start();
            RestartedAtS.Add(_run._nowS);
            _run.Restarts++;
        }

        public void Point()
        {
            var links = Autonomy.Book.View.Links;
            for (int at = 0; at < links.Count; at++)
            {
                var (link, timeS) = (links[at].Link, _run._nowS - links[at].ShiftAt(Id));
                if (link.Has(Id) && link.StartS <= timeS && timeS < link.EndS)
                {
                    (Pointing[_run._nowS], IsDue[_run._nowS]) = (
                        link.PartnerOf(Id).Node,
                        timeS >= links[at].DataStartS
                    );
                }
            }
        }

        public void Keep(RepairBook book)
        {
            _stored = book.Encode(default);
            _run._audit.Stored(Id, book);
        }

        public void Send(PeerMessage message)
        {
            _run._audit.Sent(message);
            if (_run._nowS < _run._blackout.FromS || _run._nowS >= _run._blackout.ToS)
            {
                _run._radio.Send(
                    message,
                    Instant.FromUnixSeconds(_run._nowS),
                    Id <= 3 == message.To <= 3 ? 0 : _run._lightS
                );
            }
        }

        public void Raise(Message raised)
        {
            if (raised.Type == RepairMessages.ChangeFailed)
                _run.Failed++;
            if (raised.Type == RepairMessages.LinkChanged && raised.Whole("origin") == (ulong)Id)
                _run.Made++;
        }

        private Autonomy Start() =>
            new(
                Id,
                _run._index.Plan.Nodes.Select(node => node.Id),
                RepairBook.Decode(_stored, default, _run._index)!,
                this
            )
            {
                Level = AutonomyLevel.Answer,
            };

        private TerminalStatus Status() =>
            Pointing[_run._nowS] is not 0 and var partner
                ? new(
                    Id <= 3 || _run.PointsBack(Id, partner, _run._nowS) ? PatState.Tracking : PatState.Reacquiring,
                    PatFault.None,
                    partner
                )
                : default;
    }
}
