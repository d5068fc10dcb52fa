using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Fluid;

/// <summary>Reads or changes a node's store, as it stands at a time.</summary>
internal sealed record StoreVisit(long Node, double AtS, Action<Store> Act);

/// <summary>
/// Flies a traffic schedule's data toward the ground as a fluid, from one change of a rate to the next. The work is in
/// proportion to the changes, and not to the seconds.
/// </summary>
internal sealed class DownwardFlow
{
    private readonly Agenda _agenda = new();
    private readonly Dictionary<long, Store> _storeOfNode;
    private readonly List<Beam> _beams = [];

    /// <param name="bursts">Those that go down, in order of due.</param>
    /// <param name="watcher">With one, sources keep their curves too.</param>
    public DownwardFlow(
        Schedule schedule,
        BurstTally[] bursts,
        int untilS,
        IEnumerable<StoreVisit>? visits = null,
        MixWatcher? watcher = null
    )
    {
        var spacecraft = schedule.Plan.Nodes.Where(node => node.Role != NodeRole.Ground);
        Stores = [.. spacecraft.Select(node => new Store(node, _agenda, isWatched: watcher is not null))];
        _storeOfNode = Stores.ToDictionary(store => store.Node.Id);
        AddBursts(bursts, untilS);
        AddBeams(schedule, bursts);
        foreach (var visit in visits ?? [])
            _agenda.At(visit.AtS, () => Pay(visit));
        foreach (var beam in _beams)
            beam.Watcher = watcher;

        _agenda.RunUntil(untilS);
        foreach (var beam in _beams)
            beam.Stop();
        foreach (var store in Stores)
            store.Finish();
    }

    /// <summary>In order of node, as they stand at the end.</summary>
    public IReadOnlyList<Store> Stores { get; }

    public double DeliveredMbit => _beams.OfType<GroundBeam>().Sum(beam => beam.DeliveredMbit);

    /// <summary>What sources have sent straight to the ground.</summary>
    public double DirectMbit =>
        _beams.OfType<GroundBeam>().Where(beam => beam.IsDirect).Sum(beam => beam.DeliveredMbit);

    /// <summary>The light that is on its way to relays at the end.</summary>
    public IEnumerable<Inflow> InFlight => _beams.OfType<RelayBeam>().SelectMany(beam => beam.InFlight());

    public Store StoreOf(long node) => _storeOfNode[node];

    /// <summary>The nodes that lie on a loop of links, or that one feeds, whatever the links' times.</summary>
    private static HashSet<long> FedByLoops(TimedLink[] links)
    {
        Dictionary<long, int> feeds = [];
        foreach (var timed in links)
            feeds[timed.Link.Rx.Node] = feeds.GetValueOrDefault(timed.Link.Rx.Node) + 1;

        var linksOfSender = links.ToLookup(timed => timed.Link.Tx.Node);
        Stack<long> unfed = new(linksOfSender.Select(own => own.Key).Where(sender => !feeds.ContainsKey(sender)));
        while (unfed.TryPop(out long sender))
        {
            foreach (var timed in linksOfSender[sender])
            {
                long receiver = timed.Link.Rx.Node;
                feeds[receiver]--;
                if (feeds[receiver] > 0)
                    continue;

                feeds.Remove(receiver);
                unfed.Push(receiver);
            }
        }

        return [.. feeds.Keys];
    }

    private void Pay(StoreVisit visit)
    {
        var store = StoreOf(visit.Node);
        store.Touch();
        visit.Act(store);
    }

    private void AddBursts(BurstTally[] bursts, int untilS)
    {
        foreach (var (rank, tally) in bursts.Index())
        {
            foreach (var part in tally.Burst.Parts)
            {
                if (part.AtS < untilS && _storeOfNode.TryGetValue(part.Node, out var store))
                    _agenda.At(Math.Max(0, part.AtS), () => store.AddBurst(rank, part.Gbit * Burst.MbitPerGbit));
            }
        }
    }

    private void AddBeams(Schedule schedule, BurstTally[] bursts)
    {
        TimedLink[] links = [.. schedule.Links.Where(timed => timed.LeadsDown && timed.EffectiveS > 0)];
        var fedByLoops = FedByLoops(links);
        foreach (var timed in links)
        {
            var sender = StoreOf(timed.Link.Tx.Node);
            Beam beam = _storeOfNode.TryGetValue(timed.Link.Rx.Node, out var relay)
                ? new RelayBeam(timed, sender, relay, _agenda, mayEcho: fedByLoops.Contains(sender.Node.Id))
                : new GroundBeam(timed, sender, _agenda, bursts);
            _beams.Add(beam);
            _agenda.At(timed.DataStartS, beam.Open);
        }
    }
}
