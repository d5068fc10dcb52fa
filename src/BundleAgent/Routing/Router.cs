using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>Books each bundle on a route, and queues it by priority for that route's first contact (CCSDS 734.3, SABR).</summary>
/// <param name="split">Replaces a bundle by fragments of a size, and says whether it could.</param>
internal sealed class Router(long node, AgentSettings settings, Func<StoredBundle, int, bool> split)
{
    private const int LeastFragmentBytes = 1024;

    // A new table must not hold up a link while a million bundles are booked again.
    private const int BookingsPerStep = 20_000;

    private readonly BundleQueue[] _unrouted = NewQueues();
    private readonly List<BookedRoute> _routes = [];
    private readonly Dictionary<long, Destination> _destinations = [];
    private readonly Destination _unreachable = new(null, false);
    private ContactGraph _graph = new([]);
    private ContactLoad[] _own = [];
    private BundleQueue[]?[] _queues = [];
    private double _nextEndS = double.PositiveInfinity;

    public bool HasUnrouted => _unrouted[0].Count + _unrouted[1].Count + _unrouted[2].Count > 0;

    /// <summary>The bundles for which the table has no route with room.</summary>
    public long WithoutRoute => Destinations.Sum(destination => destination.Stranded.Sum(queue => (long)queue.Count));

    private IEnumerable<Destination> Destinations => _destinations.Values.Append(_unreachable);

    /// <summary>A bundle's share of a contact: itself, the block that forwarding adds, and LTP's headers at their worst.</summary>
    public static long VolumeOf(int bundleBytes) => bundleBytes + 48 + (bundleBytes / 80);

    public void Add(in StoredBundle bundle) => _unrouted[(int)bundle.Priority].Add(bundle);

    public double RemainingBytes(Contact contact, double nowS) =>
        Array.Find(_graph.Loads, load => load.Contact == contact)?.RemainingBytes(nowS) ?? 0;

    /// <summary>Every queued bundle is booked again. What has left keeps its bookings on the contacts that stay.</summary>
    public void Replace(IEnumerable<Contact> contacts)
    {
        foreach (var route in _routes)
            route.UnbookQueued();
        foreach (var queues in _queues)
            Reroute(queues);
        foreach (var destination in Destinations)
            Reroute(destination.Stranded);
        var before = _graph.Loads.ToLookup(load => load.Contact);
        _graph = new(contacts);
        foreach (var load in _graph.Loads)
            before[load.Contact].FirstOrDefault()?.BookedBytes.CopyTo(load.BookedBytes, 0);
        _own = _graph.Leaving(node);
        (_queues, _nextEndS) = (new BundleQueue[_own.Length][], double.NegativeInfinity);
        _routes.Clear();
        _destinations.Clear();

        // The way back may now be the only way on.
        foreach (var queue in _unrouted)
        {
            for (int left = queue.Count; left > 0; left--)
                queue.Add(queue.TakeFirst() with { PreviousNode = 0 });
        }
    }

    public void Step(double nowS)
    {
        if (nowS >= _nextEndS)
            RerouteMissed(nowS);
        int left = BookingsPerStep;
        for (int level = ContactLoad.Priorities - 1; level >= 0; level--)
        {
            for (; left > 0 && _unrouted[level].Count > 0; left--)
                Book(_unrouted[level].TakeFirst(), nowS);
        }
    }

    /// <summary>The next bundle for a neighbour whose link is open.</summary>
    /// <param name="roomBytes">What the link can still carry.</param>
    public bool TryTake(long neighbour, double roomBytes, double nowS, out StoredBundle bundle)
    {
        for (int level = ContactLoad.Priorities - 1; level >= 0; level--)
        {
            for (int at = 0; at < _own.Length; at++)
            {
                if (
                    _queues[at]?[level] is not { Count: > 0 } queue
                    || _own[at].Contact.To != neighbour
                    || VolumeOf(queue.First.Place.Bytes) > roomBytes
                )
                {
                    continue;
                }

                bundle = queue.TakeFirst();
                _routes[bundle.Route].Depart(bundle.Priority, VolumeOf(bundle.Place.Bytes));
                return true;
            }
        }

        bundle = default;
        return settings.Groups.Count > 0 && TryFill(neighbour, roomBytes, nowS, out bundle);
    }

    public void Sift(BundleFilter keeps)
    {
        foreach (var queue in _unrouted.Concat(Destinations.SelectMany(destination => destination.Stranded)))
            queue.Sift(keeps);
        foreach (var queue in _queues.SelectMany(queues => queues ?? []))
        {
            queue.Sift(
                (ref bundle) =>
                {
                    bool stays = keeps(ref bundle);
                    if (!stays)
                        Unbook(bundle);
                    return stays;
                }
            );
        }
    }

    private static BundleQueue[] NewQueues() => [new(), new(), new()];

    private static double ExpiresS(in StoredBundle bundle) => DtnTime.At(bundle.ExpiresMs).UnixMicroseconds / 1e6;

    private void Reroute(BundleQueue[]? queues)
    {
        for (int level = 0; level < queues?.Length; level++)
            queues[level].MoveTo(_unrouted[level]);
    }

    private StoredBundle Unbook(in StoredBundle bundle)
    {
        _routes[bundle.Route].Book(bundle.Priority, -VolumeOf(bundle.Place.Bytes));
        return bundle;
    }

    private void RerouteMissed(double nowS)
    {
        _nextEndS = double.PositiveInfinity;
        bool hasFreed = false;
        for (int at = 0; at < _own.Length; at++)
        {
            if (_own[at].EndS > nowS)
                _nextEndS = Math.Min(_nextEndS, _own[at].EndS);
            foreach (var queue in _own[at].EndS > nowS ? [] : _queues[at] ?? [])
            {
                for (; queue.Count > 0; hasFreed = true)
                    Add(Unbook(queue.TakeFirst()) with { PreviousNode = 0 });
            }
        }

        foreach (var destination in hasFreed ? _destinations.Values.AsEnumerable() : [])
        {
            destination.Routes!.Forget();
            Reroute(destination.Stranded);
        }
    }

    private Destination DestinationOf(long number)
    {
        if (_destinations.TryGetValue(number, out var known))
            return known;
        var group = settings.Groups.GetValueOrDefault(number);
        if (group is null && !_graph.Reaches(number))
            return _unreachable;

        // A member passes a bundle on only to the group's own node.
        long[] targets = group is null || group.Contains(node) ? [number] : [number, .. group];
        return _destinations[number] = new(new(_graph, node, targets, _routes), targets.Length > 1);
    }

    private void Book(StoredBundle bundle, double nowS)
    {
        var destination = DestinationOf(bundle.Destination);
        long bytes = VolumeOf(bundle.Place.Bytes);
        if (
            destination.Routes?.Choose(
                nowS,
                bytes,
                bundle.Priority,
                ExpiresS(bundle),
                bundle.PreviousNode,
                out int first
            )
            is not { } route
        )
        {
            if (!TrySplit(bundle, destination, nowS))
                destination.Stranded[(int)bundle.Priority].Add(bundle);
            return;
        }

        bundle.Route = route.Number;
        route.Book(bundle.Priority, bytes);
        var queues = _queues[first] ??= NewQueues();
        queues[(int)bundle.Priority].Add(bundle);

        // Overbooking: the last bundles of lower priority give up their places.
        var own = _own[first];
        for (int level = 0; level < (int)bundle.Priority; level++)
        {
            while (queues[level].Count > 0 && own.RemainingBytes(nowS) == 0)
                Add(Unbook(queues[level].TakeLast()));
        }
    }

    // Fragments for a group could reach different members, and none could then put them together.
    private bool TrySplit(in StoredBundle bundle, Destination destination, double nowS)
    {
        if (!bundle.MayFragment || destination.IsGroup || bundle.Place.Bytes < 2 * LeastFragmentBytes)
            return false;
        if (
            destination.Routes?.Choose(
                nowS,
                VolumeOf(LeastFragmentBytes),
                null,
                ExpiresS(bundle),
                bundle.PreviousNode,
                out _
            )
            is not { } route
        )
        {
            return false;
        }

        double narrowestBytes = double.PositiveInfinity;
        foreach (var hop in route.Hops)
            narrowestBytes = Math.Min(narrowestBytes, hop.VolumeBytes);
        return VolumeOf(bundle.Place.Bytes) > narrowestBytes
            && split(bundle, (int)Math.Max(LeastFragmentBytes, narrowestBytes / 4.5));
    }

    // The schedule counts on every contact being filled. So one that would idle takes a group's bundles from later ones,
    // though they may arrive later by it: the room that they leave is wanted by data that has not been made yet.
    private bool TryFill(long neighbour, double roomBytes, double nowS, out StoredBundle bundle)
    {
        int open = 0;
        while (open < _own.Length && (_own[open].Contact.To != neighbour || _own[open].EndS <= nowS))
            open++;
        for (int level = ContactLoad.Priorities - 1; level >= 0 && open < _own.Length; level--)
        {
            for (int at = 0; at < _own.Length; at++)
            {
                // Expedited bundles keep to the quickest route.
                if (
                    level == (int)Priority.Expedited
                    || _queues[at]?[level] is not { } queue
                    || !CanFill(queue, open, roomBytes, nowS)
                )
                {
                    continue;
                }

                bundle = Unbook(queue.TakeFirst());
                return true;
            }

            foreach (var destination in _destinations.Values)
            {
                if (!CanFill(destination.Stranded[level], open, roomBytes, nowS))
                    continue;
                bundle = destination.Stranded[level].TakeFirst();
                return true;
            }
        }

        bundle = default;
        return false;
    }

    private bool CanFill(BundleQueue queue, int open, double roomBytes, double nowS) =>
        queue.Count > 0
        && queue.First is var bundle
        && VolumeOf(bundle.Place.Bytes) <= roomBytes
        && bundle.PreviousNode != _own[open].Contact.To
        && DestinationOf(bundle.Destination) is { IsGroup: true, Routes: { } routes }
        && routes.Through(open, nowS, 0, null, out double arrivalS) is not null
        && arrivalS <= ExpiresS(bundle);

    private sealed record Destination(RouteCache? Routes, bool IsGroup)
    {
        public BundleQueue[] Stranded { get; } = NewQueues();
    }
}
