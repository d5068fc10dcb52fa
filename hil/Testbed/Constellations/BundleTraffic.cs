using Fsw.Astro;
using Fsw.BundleAgent;
using Fsw.BundleAgent.Bundles;
using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;
using Fsw.Testbed.Simulation;

namespace Fsw.Testbed.Constellations;

/// <summary>
/// Every node's bundle agent, at rates scaled down. A segment of data crosses only if the sender's light is on the
/// receiver when it leaves, and on the receiver's detector when it arrives. LTP's reports go by radio.
/// </summary>
public sealed class BundleTraffic : IDisposable
{
    /// <summary>The usual one.</summary>
    public const double RateScale = 10_000;

    // Each bundle is a block of its own, and fits in one segment with its headers.
    private const int HeaderRoomBytes = 200;

    // The number for the group of all ground stations, unless a node has it.
    private const long AnyStation = 9000;
    private const long Service = 1;

    // A lost report costs a segment sent again. Here that is a whole bundle, and at full rate 1 part in 400 of a block.
    private const int SegmentsPerFullRateBlock = 400;
    private const double ReportLossShare = RadioNet.PeerLossShare / SegmentsPerFullRateBlock;

    private readonly Endpoint _ground;
    private readonly Flight _flight;
    private readonly RadioNet _radio;
    private readonly Dictionary<long, ScaledAgent> _nodes;
    private readonly Dictionary<long, TrafficSupply> _supplies;
    private readonly BundleLedger _ledger = new(BundleMaker.PayloadBytes);
    private readonly PriorityQueue<LaserSegment, (Instant At, long Order)> _onLaser = new();
    private readonly Action<int> _arrive;
    private long _segmentsSent;
    private double _inFlightMbit;

    public BundleTraffic(Flight flight, IReadOnlyList<SimulatedNode> nodes, ulong seed)
        : this(flight, nodes, new FlightConditions(Faults: [], seed)) { }

    internal BundleTraffic(Flight flight, IReadOnlyList<SimulatedNode> nodes, FlightConditions conditions)
    {
        _flight = flight;
        _radio = new(flight, ReportLossShare, conditions.Seed);
        var plan = flight.Leg.Schedule.Plan;
        bool isTaken = flight.Leg.Schedule.Index.FindNode(AnyStation) is not null;
        _ground = new(isTaken ? plan.Nodes[^1].Id + 1 : AnyStation, Service);
        var settings = SettingsFor(plan, _ground.Node);
        _nodes = nodes.ToDictionary(node => node.Node, node => StartAgent(node, settings, conditions.RateScale));
        if (!_nodes.Values.Any(node => node.IsGround))
            throw new InvalidDataException("the plan has no station, so no bundle can reach the ground");

        Burst[] bursts = [.. plan.Bursts, .. conditions.UnplannedBursts];
        Account = new(plan, bursts);
        _arrive = number => Account.Arrive(number, _flight.PlanS);
        var maker = new BundleMaker(_ledger, Account, _ground, flight.Leg.Activation.Epoch, conditions.RateScale);
        _supplies = _nodes.Values.ToDictionary(
            node => node.Id,
            node => new TrafficSupply(node, bursts, plan.HorizonS, maker)
        );
    }

    /// <summary>From leaving its source to reaching the ground, for each bundle that has.</summary>
    public List<double> LatenciesS => Account.LatenciesS;

    /// <summary>Whole bundles on the ground, scaled back up.</summary>
    public double FlownTbit => Account.DeliveredTbit;

    /// <summary>Whole bundles of upward bursts that have reached their spacecraft, scaled back up.</summary>
    public double UplinkedTbit => Account.UplinkedTbit;

    internal TrafficAccount Account { get; }

    /// <summary>Call it once a second.</summary>
    public void Tick()
    {
        _radio.DeliverDue();
        DeliverDueByLaser();
        foreach (var node in _nodes.Values)
        {
            node.Tick(_flight.Now);
            _supplies[node.Id].Tick(_flight.PlanS);
            Collect(node, _arrive);
        }

        Account.Wait(_flight.PlanS, _inFlightMbit);
    }

    /// <summary>
    /// Joins every node to the ground by a perfect link until all that is held has arrived, and counts the bundles that
    /// never came.
    /// </summary>
    public int DrainAndCountLost()
    {
        BundleDrain.Run(_nodes, _flight.Now, _ledger, node => Collect(node, arrived: null));
        return _ledger.Missing;
    }

    public void Dispose()
    {
        foreach (var node in _nodes.Values)
            node.Agent.Dispose();
    }

    private static AgentSettings SettingsFor(Plan plan, long anyStation)
    {
        long[] stations = [.. plan.Nodes.Where(node => node.Role == NodeRole.Ground).Select(node => node.Id)];
        return new()
        {
            Groups = new Dictionary<long, long[]> { [anyStation] = stations },
            OtherNeighbours = new()
            {
                SegmentBytes = BundleMaker.PayloadBytes + HeaderRoomBytes,
                BlockBytes = 0,
                TimerMarginS = 12,
            },
        };
    }

    private ScaledAgent StartAgent(SimulatedNode node, AgentSettings settings, double rateScale) =>
        new(_flight, node, settings, rateScale, (to, segment, isData) => Carry(node.Node, to, segment, isData));

    private void Collect(ScaledAgent node, Action<int>? arrived) =>
        _ledger.Collect(node.Agent, node.IsGround ? _ground : new(node.Id, Service), arrived);

    private void Carry(long from, long to, ReadOnlySpan<byte> segment, bool isData)
    {
        if (isData)
            SendByLaser(from, to, segment);
        else
            SendByRadio(from, to, segment.ToArray());
    }

    private void SendByRadio(long from, long to, byte[] segment) =>
        _radio.Send(from, to, () => _nodes[to].Agent.Receive(from, segment));

    private void SendByLaser(long from, long to, ReadOnlySpan<byte> segment)
    {
        if (!_nodes[from].SendsTo(to))
            return;
        double downMbit = BundleLedger.NumberIn(segment) is int number ? Account.Leave(number, _flight.PlanS) : 0;
        _inFlightMbit += downMbit;

        var arrival = _flight.Now.PlusSeconds(_flight.LightS(from, to));
        _onLaser.Enqueue(new(from, to, segment.ToArray(), downMbit), (arrival, _segmentsSent));
        _segmentsSent++;
    }

    private void DeliverDueByLaser()
    {
        while (_onLaser.TryPeek(out var segment, out var due) && due.At <= _flight.Now)
        {
            _onLaser.Dequeue();
            _inFlightMbit -= segment.DownMbit;
            var receiver = _nodes[segment.To];
            if (receiver.ReceivesFrom(segment.From))
                receiver.Agent.Receive(segment.From, segment.Bytes);
        }
    }

    /// <param name="DownMbit">The data for the ground that it stands for.</param>
    private readonly record struct LaserSegment(long From, long To, byte[] Bytes, double DownMbit);
}
