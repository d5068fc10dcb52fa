using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.Hal.Pat;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Every node's bundle agent, at rates scaled down. A segment of data crosses only if the sender's beam is on the
/// receiver when it leaves, and the receiver's on the sender when it arrives. LTP's reports go by radio.
/// </summary>
public sealed class BundleTraffic : IDisposable
{
    public const double RateScale = 10_000;

    private const int PayloadBytes = 4000;
    private const long AnyStation = 9000;

    // A lost report costs a segment sent again. Here that is a whole bundle, and at full rate 1 part in 400 of a block.
    private const double ReportLossShare = RadioNet.PeerLossShare / 400;

    // A source always has this many more bundles than its contacts can take, so a new link never finds it empty.
    private const int SpareBundles = 50;

    private static readonly Endpoint Ground = new(AnyStation, 1);

    private readonly Flight _flight;
    private readonly RadioNet _radio;
    private readonly Dictionary<long, Station> _stations;
    private readonly BundleLedger _ledger = new(PayloadBytes);
    private readonly PriorityQueue<(Station From, Station To, byte[] Segment), (Instant, long)> _onLaser = new();
    private readonly Dictionary<int, double> _leftAtS = [];
    private long _segments;
    private readonly double _bundleBytes;

    public BundleTraffic(Flight flight, IReadOnlyList<SimulatedNode> nodes, ulong seed)
    {
        (_flight, _radio) = (flight, new(flight, ReportLossShare, seed));
        var plan = flight.Leg.Schedule.Plan;
        var settings = new AgentSettings
        {
            Groups = new Dictionary<long, long[]>
            {
                [AnyStation] = [.. plan.Nodes.Where(node => node.Role == NodeRole.Ground).Select(node => node.Id)],
            },
            OtherNeighbours = new()
            {
                SegmentBytes = PayloadBytes + 200,
                BlockBytes = 0,
                TimerMarginS = 12,
            },
        };
        _stations = nodes.ToDictionary(node => node.Node, node => new Station(this, node, settings));
        var first = _stations.Values.First(station => station.IsSource).Agent;
        _ledger.TrySend(first, Ground);
        _bundleBytes = first.Store.BundleBytes;
    }

    /// <summary>From leaving its source to reaching the ground, for each bundle that has.</summary>
    public List<double> LatenciesS { get; } = [];

    /// <summary>Whole bundles on the ground, scaled back up.</summary>
    public double FlownTbit => LatenciesS.Count * _bundleBytes * 8 * RateScale / 1e12;

    public void Tick()
    {
        _radio.DeliverDue();
        while (_onLaser.TryPeek(out var flying, out var due) && due.Item1 <= _flight.Now)
        {
            _onLaser.Dequeue();
            if (flying.To.IsOn(flying.From))
                flying.To.Agent.Receive(flying.From.Id, flying.Segment);
        }

        foreach (var station in _stations.Values)
            station.Tick();
    }

    /// <summary>Joins every node to the ground by a perfect link until all stores are empty, and counts the bundles that never came.</summary>
    public int DrainAndCountLost()
    {
        var now = _flight.Now;
        var sink = _stations.Values.First(station => station.IsGround);
        Contact[] direct =
        [
            .. _stations
                .Values.Where(station => !station.IsGround)
                .Select(
                    (station, at) =>
                        new Contact(station.Id, sink.Id, now, now.PlusSeconds(1e6), 1e9, 0) { ToTerminal = at }
                ),
        ];
        foreach (var station in _stations.Values)
            station.Table.Replace(direct);
        foreach (var contact in direct)
        {
            _stations[contact.From].Table.SetLock(0, sink.Id);
            sink.Table.SetLock(contact.ToTerminal, contact.From);
        }

        Queue<(long From, long To, byte[] Segment)> wire = [];
        for (
            int round = 0;
            round < 3000 && _stations.Values.Any(station => station.Agent.Store.Bundles > 0);
            round++, now = now.PlusSeconds(round < 100 ? 1 : 10)
        )
        {
            foreach (var station in _stations.Values)
            {
                station.Agent.Tick(now, (to, segment, _) => wire.Enqueue((station.Id, to, segment.ToArray())));
                while (wire.TryDequeue(out var sent))
                    _stations[sent.To].Agent.Receive(sent.From, sent.Segment);
                if (station.IsGround)
                    _ledger.Collect(station.Agent, Ground);
            }
        }

        return _ledger.Missing;
    }

    public void Dispose()
    {
        foreach (var station in _stations.Values)
            station.Agent.Dispose();
    }

    private void Carry(Station from, long toId, ReadOnlySpan<byte> segment, bool isData)
    {
        var (to, copy) = (_stations[toId], segment.ToArray());
        if (!isData)
            _radio.Send(from.Id, toId, () => to.Agent.Receive(from.Id, copy));
        if (!isData || !from.IsOn(to))
            return;
        if (BundleLedger.NumberIn(segment) is int number)
            _leftAtS.TryAdd(number, _flight.PlanS);
        _onLaser.Enqueue((from, to, copy), (_flight.Now.PlusSeconds(_flight.LightS(from.Id, toId)), _segments++));
    }

    /// <summary>One node's agent, with a copy of the node's contact table at the scaled rates.</summary>
    private sealed class Station
    {
        private readonly BundleTraffic _traffic;
        private readonly SimulatedNode _node;
        private readonly SimulatedTerminal[] _terminals;
        private readonly long?[] _locks;
        private readonly NodeRole _role;
        private readonly BundleAgent.Ltp.SegmentHandler _send;
        private readonly Action<int> _arrived;
        private IReadOnlyList<Contact>? _copied;

        public Station(BundleTraffic traffic, SimulatedNode node, AgentSettings settings)
        {
            (_traffic, _node, Table) = (traffic, node, new(node.Node));
            _terminals = [.. traffic._flight.Terminals.Where(terminal => terminal.Node == node)];
            (_locks, _role) = (new long?[_terminals.Length], traffic._flight.Leg.Schedule.Index.FindNode(Id)!.Role);
            Agent = new(settings, Table, new SimulatedDisk { IsPerfect = true }, traffic._flight.Now);
            _send = (to, segment, isData) => traffic.Carry(this, to, segment, isData);
            _arrived = number =>
                traffic.LatenciesS.Add(traffic._flight.PlanS - traffic._leftAtS.GetValueOrDefault(number));
            node.Flight.HeldMbit = () => Agent.Store.BundleBytes * 8 * RateScale / 1e6;
        }

        public long Id => _node.Node;

        public bool IsGround => _role == NodeRole.Ground;

        public bool IsSource => _role == NodeRole.Source;

        public ContactTable Table { get; }

        public Agent Agent { get; }

        public bool IsOn(Station other) =>
            Array.Exists(_terminals, terminal =>
                terminal.Command.Partner.Node == other.Id && terminal.Plant.IsOnPartner
            );

        public void Tick()
        {
            if (!ReferenceEquals(_copied, _node.Flight.Contacts.All))
            {
                Table.Replace(
                    (_copied = _node.Flight.Contacts.All).Select(contact =>
                        contact with
                        {
                            RateBitsPerS = contact.RateBitsPerS / RateScale,
                        }
                    )
                );
            }

            for (int terminal = 0; terminal < _locks.Length; terminal++)
            {
                long? partner = _node.Flight.Terminals[terminal].Known is { State: PatState.Tracking } known
                    ? known.Partner
                    : null;
                if (partner != _locks[terminal])
                    Table.SetLock(terminal, _locks[terminal] = partner);
            }

            Agent.Tick(_traffic._flight.Now, _send);
            bool isRouted = Agent.WakeAt > Agent.Now;
            for (long spare = Agent.WithoutRoute; IsSource && isRouted && spare < SpareBundles; spare++)
                _traffic._ledger.TrySend(Agent, Ground);
            if (IsGround)
                _traffic._ledger.Collect(Agent, Ground, _arrived);
        }
    }
}
