using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Ground.Fleets.Watching;
using Fsw.Ground.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.ConsoleBench;

/// <summary>
/// A legal schedule of any size, in which sources take turns at the relays, and relays at the stations. The first
/// station has an outage soon after now, and a repair has moved its links to the second station's spare terminal.
/// </summary>
internal sealed class MadeUpPlan
{
    public const int FirstRelay = 1001;
    public const int FirstStation = 9001;

    private const int NodesPerRelay = 4;
    private const int NodesPerStation = 10;
    private const int MinStations = 2;
    private const int SlotsOut = 2;
    private const int RivalSlots = 4;
    private const double NowShare = 0.4;

    // Each end of a link is up to this share of its slot from the slot's edge.
    private const double SlackShare = 0.2;

    private static readonly string[] Sites = ["Hilltop", "Almería", "Island", "Dry Lake", "Cape North", "High Plain"];

    private readonly Random _random = new(1);
    private readonly Node[] _sources;
    private readonly Node[] _relays;
    private readonly Node[] _stations;
    private readonly int _slotS;

    public MadeUpPlan(int nodes, int links, int horizonS)
    {
        int relays = nodes / NodesPerRelay;
        int stations = Math.Max(MinStations, nodes / NodesPerStation);
        _sources = NodesOf(NodeRole.Source, first: 1, nodes - relays - stations, terminals: 1, rateMbps: 200);
        _relays = NodesOf(NodeRole.Relay, FirstRelay, relays, terminals: 2, rateMbps: 1000);
        _stations = NodesOf(NodeRole.Ground, FirstStation, stations, terminals: 1, rateMbps: 1000);
        _stations[1] = _stations[1] with { Terminals = 2 };

        int slots = (int)Math.Ceiling((double)links / (relays + stations));
        _slotS = horizonS / slots;
        NowS = (int)((Math.Floor(NowShare * slots) + 0.5) * _slotS);
        int outFromS = ((NowS / _slotS) + 1) * _slotS;
        Outage = new(FirstStation, Terminal: null, outFromS, outFromS + (SlotsOut * _slotS));

        Link[] planned = [.. Enumerable.Range(0, slots).SelectMany(LinksIn).Take(links)];
        Link[] cut = [.. planned.Where(IsOut)];
        Link[] added = [.. cut.Select(link => link with { Rx = new(FirstStation + 1, 1) })];
        var index = new PlanIndex(PlanOf([.. planned, .. added], horizonS));
        var schedule = new Schedule(index, planned);
        var repaired = new Schedule(index, [.. planned.Except(cut), .. added]);
        Plan = new(Id: 0x5c1e07a3, Start, At(horizonS), Placed(schedule), Placed(repaired))
        {
            Planned = schedule,
            Repaired = repaired,
            Repairs = [.. cut.Select(link => Repair(false, link)), .. added.Select(link => Repair(true, link))],
            Bursts = Bursts(),
        };
    }

    public static Instant Start { get; } = Instant.From(new DateTimeOffset(2027, 3, 20, 6, 0, 0, TimeSpan.Zero));

    public FleetPlan Plan { get; }

    public int NowS { get; }

    public Outage Outage { get; }

    public IEnumerable<Node> Nodes => [.. _sources, .. _relays, .. _stations];

    public NodeNames Names => new(Nodes.Select(node => (NameOf(node), node.Id)));

    public static Instant At(double planS) => Start.PlusSeconds(planS);

    private static Node[] NodesOf(NodeRole role, int first, int count, int terminals, double rateMbps) =>
        [.. Enumerable.Range(first, count).Select(id => new Node(id, role, "earth", terminals, rateMbps, 5))];

    private static string NameOf(Node node) =>
        node.Role switch
        {
            NodeRole.Source => $"Imager {node.Id}",
            NodeRole.Relay => $"Relay {node.Id - FirstRelay + 1}",
            _ => Sites.ElementAtOrDefault((int)node.Id - FirstStation) ?? $"Station {node.Id}",
        };

    private static FleetRepair Repair(bool isAdded, Link link) => new(isAdded, link, At(link.StartS), At(link.EndS));

    private static FleetLink[] Placed(Schedule schedule) =>
        [
            .. from timed in schedule.Links
            let link = timed.Link
            select new FleetLink(link, At(link.StartS), At(timed.DataStartS), At(link.EndS), 0, timed.RateMbps),
        ];

    private bool IsOut(Link link) => link.Has(Outage.Node) && link.StartS >= Outage.StartS && link.StartS < Outage.EndS;

    private IEnumerable<Link> LinksIn(int slot)
    {
        for (int relay = 0; relay < _relays.Length; relay++)
        {
            var source = _sources[((slot * _relays.Length) + relay) % _sources.Length];
            yield return LinkIn(slot, new(source.Id, 0), new(_relays[relay].Id, 0));
        }

        for (int station = 0; station < _stations.Length; station++)
        {
            var relay = _relays[(slot + station) % _relays.Length];
            yield return LinkIn(slot, new(relay.Id, 1), new(_stations[station].Id, 0));
        }
    }

    private Link LinkIn(int slot, TerminalId tx, TerminalId rx)
    {
        int lateS = _random.Next((int)(SlackShare * _slotS));
        int earlyS = _random.Next((int)(SlackShare * _slotS));
        return new(tx, rx, (slot * _slotS) + lateS, ((slot + 1) * _slotS) - earlyS);
    }

    /// <summary>Each link has its whole slot for a window. For a while, all sources want one busy relay.</summary>
    private Plan PlanOf(Link[] links, int horizonS)
    {
        var search = new AcquisitionSpec(
            0,
            BeamWidthDeg: 0.2,
            TipMradPerS: 5,
            TiltMradPerS: 5,
            DwellS: 0,
            HandoverS: 90
        );
        var windows =
            from link in links
            let startS = link.StartS / _slotS * _slotS
            select new Window(link.Tx.Node, link.Rx.Node, startS, startS + _slotS, 0, Vector3D.UnitX);
        var rivals =
            from source in _sources
            from slot in Enumerable.Range(NowS / _slotS, RivalSlots)
            let busy = _relays[(slot + 1) % _relays.Length]
            select new Window(source.Id, busy.Id, slot * _slotS, (slot + 1) * _slotS, 0, Vector3D.UnitX);
        return new()
        {
            Epoch = Start,
            HorizonS = horizonS,
            Nodes = [.. Nodes],
            Windows = Window.Arrange(windows.Union(rivals)),
            DeepSpaceAcquisition = search,
            NearAcquisition = search,
        };
    }

    private FleetBurst[] Bursts()
    {
        var due = At(Outage.EndS);
        return
        [
            new(0, Node: 1, To: null, Gbit: 12, Start, due, Arrival: null, "the repaired schedule does not deliver it"),
            new(1, Node: 2, To: null, Gbit: 4, Start, due, At(Outage.StartS), Risk: null),
        ];
    }
}
