using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Routing;

/// <summary>
/// Books each bundle on a route, and queues it by priority for that route's first contact (CCSDS 734.3, SABR). A
/// bundle is in one of three places: not yet routed, queued for a contact, or stranded for want of a route with room.
/// </summary>
internal sealed class Router
{
    // A new table must not hold up a link while a million bundles are booked again.
    private const int BookingsPerStep = 20_000;

    // A wait must outlast the rounding of the time at which it ends.
    private const double MinWaitS = 0.001;

    // Stranded bundles are tried again when room is freed, but no more often than once a second, or than this allows.
    private const double MinRetryPeriodS = 1;
    private const double RetriesPerS = 1000;

    private readonly long _node;
    private readonly AgentSettings _settings;
    private readonly PriorityQueues _unrouted = new();

    // These are booked first, since room may just have been held for them.
    private readonly PriorityQueues _unroutedFragments = new();
    private readonly BookedRoutes _routes = new();
    private readonly Refusals _refusals = new();
    private readonly SetAsideEvents _events;
    private readonly Destinations _destinations;
    private readonly Splitter _splitter;

    // Null while no bundle with a deadline is known to be here, so that other traffic pays nothing for the order.
    private DueOrder[]? _dueOrders;
    private ContactGraph _graph = new([]);

    // The node's own contacts in order of start, and at the same index their queues, if a bundle has needed them.
    private ContactLoad[] _own = [];
    private PriorityQueues?[] _queues = [];

    // The time of the last step, and the next at which a queued bundle can miss its route.
    private double _steppedS;
    private double _nextEndS = double.PositiveInfinity;

    // Whether the known routes, and the stranded bundles, have yet to learn of bookings that were taken back.
    private bool _hasFreedRoom;
    private bool _owesRetry;
    private double _mayRetryS;

    /// <param name="split">Replaces a bundle by fragments of a size, and says whether it could.</param>
    /// <param name="whenDurable">Calls back once the fragments made so far have been added.</param>
    public Router(
        long node,
        AgentSettings settings,
        Func<StoredBundle, int, bool> split,
        Action<Action<bool>> whenDurable,
        Action<AgentEvent> raise
    )
    {
        _node = node;
        _settings = settings;
        _events = new(raise);
        _destinations = new(node, settings, _routes, _refusals);
        _splitter = new(_destinations, _events, split, whenDurable, () => _hasFreedRoom = true);
    }

    public bool HasUnrouted => _unrouted.Count > 0 || _unroutedFragments.Count > 0;

    /// <summary>The bundles for which the table has no route with room.</summary>
    public long WithoutRoute => _destinations.All.Sum(destination => destination.Stranded.Count);

    /// <summary>The same bundle, with no memory of the route that it has left on.</summary>
    public static StoredBundle Unbooked(in StoredBundle bundle) => bundle with { Route = 0 };

    /// <summary>Takes a new bundle, or one that has left and comes back.</summary>
    public void Add(in StoredBundle bundle)
    {
        Recall(bundle);
        var queues = bundle.IsFragment ? _unroutedFragments : _unrouted;
        queues.Add(Unbooked(bundle));
        if (bundle.DueS != StoredBundle.NeverDue)
            _dueOrders ??= [new(_unroutedFragments[PriorityQueues.TopLevel]), new(_unrouted[PriorityQueues.TopLevel])];
    }

    /// <summary>If the bundle has left, frees what it has booked further on, since it will not get there.</summary>
    public void Recall(in StoredBundle bundle)
    {
        if (RouteLeftOn(bundle) is { } route)
            _hasFreedRoom |= route.Recall(bundle.Priority, BundleNeeds.VolumeBytes(bundle));
    }

    /// <summary>Whether a bundle has left on a route with a node that takes no fragments.</summary>
    public bool MustStayWhole(in StoredBundle bundle) =>
        RouteLeftOn(bundle) is { } route && _destinations.FirstWithoutFragments(route) is not null;

    /// <summary>Raises the event, and gives the bundle with a mark that keeps it from one more neighbour.</summary>
    public StoredBundle SetAside(in StoredBundle bundle, long neighbour, string cause, double nowS)
    {
        _events.Note(bundle, neighbour, cause, nowS);
        return bundle with { RefusalMark = _refusals.With(bundle.RefusalMark, neighbour, nowS) };
    }

    /// <summary>What waits here with a deadline, in the order in which it is due.</summary>
    public IReadOnlyList<DueVolume> TallyDue()
    {
        if (_dueOrders is null)
            return [];

        var stranded = _destinations.All.Select(destination => destination.Stranded);
        var volumes = DueTally.Of([_unrouted, _unroutedFragments, .. _queues, .. stranded]);
        if (volumes.Count == 0)
            _dueOrders = null;
        return volumes;
    }

    /// <summary>How long until a step has work that no new bundle brings.</summary>
    public double WaitS(double nowS)
    {
        double dueS = Math.Min(_nextEndS, _refusals.NextLapseS);
        if (_hasFreedRoom || _owesRetry)
            dueS = Math.Min(dueS, _mayRetryS);
        return Math.Max(MinWaitS, dueS - nowS);
    }

    public double RemainingBytes(Contact contact, double nowS)
    {
        var found = Array.Find(_graph.Loads, load => load.Contact == contact);
        return found?.RemainingBytes(nowS) ?? 0;
    }

    /// <summary>
    /// Every queued bundle is booked again. What has left keeps its bookings on the contacts that stay.
    /// </summary>
    public void Replace(IEnumerable<Contact> contacts, bool mayHaveLostRoutes = true)
    {
        UnrouteAll();
        _graph = new(contacts, _graph.Loads);
        _own = _graph.Leaving(_node);
        _queues = new PriorityQueues[_own.Length];
        _nextEndS = double.NegativeInfinity;
        _mayRetryS = 0;
        _routes.Retire(_graph, _steppedS);
        _destinations.Reset(_graph);
        if (!mayHaveLostRoutes)
            return;
        _unrouted.Filter(AllowWayBack);
        _unroutedFragments.Filter(AllowWayBack);
    }

    /// <summary>Books some of the bundles that wait to be routed, highest priority first.</summary>
    public void Step(double nowS)
    {
        _steppedS = nowS;
        if (nowS >= _nextEndS)
            RerouteMissed(nowS);
        bool haveMarksLapsed = _refusals.Lapse(nowS);
        if (haveMarksLapsed)
            _destinations.DropLapsed(_unrouted);
        if (_hasFreedRoom)
            ForgetRoutes();
        if (_owesRetry && nowS >= _mayRetryS)
            RetryStranded(nowS);
        if (_dueOrders is not null)
            MakeWayForEarlierDue(_dueOrders);

        int bookingsLeft = BookingsPerStep;
        for (int level = PriorityQueues.TopLevel; level >= 0; level--)
        {
            BookSome(_unroutedFragments[level], nowS, ref bookingsLeft);
            BookSome(_unrouted[level], nowS, ref bookingsLeft);
        }

        foreach (var order in _dueOrders ?? [])
            order.NoteTaken();
    }

    /// <summary>The next bundle for a neighbour whose link is open.</summary>
    /// <param name="roomBytes">What the link can still carry.</param>
    public bool TryTake(long neighbour, double roomBytes, double nowS, out StoredBundle bundle)
    {
        if (FindBookedQueue(neighbour, roomBytes, nowS) is { } queue)
        {
            bundle = queue.TakeFirst();
            _routes[bundle.Route].Depart(bundle.Priority, BundleNeeds.VolumeBytes(bundle));
            bundle.Route = ~bundle.Route;
            return true;
        }

        bundle = default;
        if (_settings.Groups.Count == 0)
            return false;
        return TryFill(neighbour, roomBytes, nowS, out bundle);
    }

    public void Filter(BundleFilter keeps)
    {
        _unrouted.Filter(keeps);
        _unroutedFragments.Filter(keeps);
        foreach (var destination in _destinations.All)
            destination.Stranded.Filter(keeps);

        bool KeepsOrUnbooks(ref StoredBundle bundle)
        {
            bool stays = keeps(ref bundle);
            if (!stays)
                Unbook(bundle);
            _hasFreedRoom |= !stays;
            return stays;
        }

        BundleFilter keepsBooked = KeepsOrUnbooks;
        foreach (var queues in _queues)
            queues?.Filter(keepsBooked);
    }

    // When a bundle loses its route, the way back may be the only way on.
    private static bool AllowWayBack(ref StoredBundle bundle)
    {
        bundle.PreviousNode = 0;
        return true;
    }

    private BookedRoute? RouteLeftOn(in StoredBundle bundle) => bundle.Route < 0 ? _routes.Find(~bundle.Route) : null;

    /// <summary>The first queue for a neighbour, by priority and then by contact, whose first bundle fits.</summary>
    private BundleQueue? FindBookedQueue(long neighbour, double roomBytes, double nowS)
    {
        for (int level = PriorityQueues.TopLevel; level >= 0; level--)
        {
            for (int at = 0; at < _own.Length; at++)
            {
                var queue = _queues[at]?[level];
                if (queue is null || queue.Count == 0 || _own[at].Contact.To != neighbour)
                    continue;
                UnrouteTooLarge(queue, _own[at], roomBytes, nowS);
                if (queue.Count > 0 && BundleNeeds.VolumeBytes(queue.First) <= roomBytes)
                    return queue;
            }
        }

        return null;
    }

    /// <summary>A contact that has opened late may no longer hold its first bundles. They must not idle it.</summary>
    private void UnrouteTooLarge(BundleQueue queue, ContactLoad own, double roomBytes, double nowS)
    {
        double maxBytes = Math.Max(roomBytes, own.BytesAfter(nowS));
        while (queue.Count > 0 && BundleNeeds.VolumeBytes(queue.First) > maxBytes)
            UnrouteFirst(queue);
    }

    private void UnrouteAll()
    {
        foreach (var route in _routes.Current)
            route.UnbookQueued();
        foreach (var queues in _queues)
            queues?.MoveTo(_unrouted);
        foreach (var destination in _destinations.All)
            destination.Stranded.MoveTo(_unrouted);
    }

    private void Unbook(in StoredBundle bundle) =>
        _routes[bundle.Route].Book(bundle.Priority, -BundleNeeds.VolumeBytes(bundle));

    /// <summary>Takes back what is still queued for the contacts that have ended.</summary>
    private void RerouteMissed(double nowS)
    {
        _nextEndS = double.PositiveInfinity;
        for (int at = 0; at < _own.Length; at++)
        {
            double endS = _own[at].IsStanding ? FirstTerminationS(_own[at]) : _own[at].EndS;
            if (endS > nowS)
                _nextEndS = Math.Min(_nextEndS, endS);
            else if (_queues[at] is { Count: > 0 } missed)
                Unroute(missed);
        }
    }

    /// <summary>A standing link never ends, but while it is down its bundles can miss a contact further on.</summary>
    private double FirstTerminationS(ContactLoad standing)
    {
        double terminationS = standing.EndS;
        foreach (var route in _routes.Current)
        {
            if (route.Hops[0] == standing && route.HasQueued)
                terminationS = Math.Min(terminationS, route.TerminationS);
        }

        return terminationS;
    }

    private void Unroute(PriorityQueues missed)
    {
        foreach (var queue in missed.All)
        {
            while (queue.Count > 0)
                UnrouteFirst(queue);
        }
    }

    private void UnrouteFirst(BundleQueue queue)
    {
        var bundle = queue.TakeFirst();
        Unbook(bundle);
        AllowWayBack(ref bundle);
        Add(bundle);
        _hasFreedRoom = true;
    }

    private void ForgetRoutes()
    {
        _hasFreedRoom = false;
        foreach (var destination in _destinations.Reachable)
        {
            destination.Routes!.Forget();
            _owesRetry |= destination.Stranded.Count > 0;
        }
    }

    private void RetryStranded(double nowS)
    {
        long retries = 0;
        foreach (var destination in _destinations.Reachable)
        {
            retries += destination.Stranded.Count;
            destination.Stranded.MoveTo(_unrouted);
        }

        _owesRetry = false;
        _mayRetryS = nowS + Math.Max(MinRetryPeriodS, retries / RetriesPerS);
    }

    /// <summary>Expedited bundles that are due after one which is about to be booked give up their places.</summary>
    private void MakeWayForEarlierDue(DueOrder[] orders)
    {
        uint firstDueS = orders.Min(order => order.Sort());
        Stack<StoredBundle>? displaced = null;
        for (int at = _queues.Length - 1; at >= 0 && firstDueS != StoredBundle.NeverDue; at--)
        {
            while (_queues[at]?[PriorityQueues.TopLevel] is { Count: > 0 } queue && queue.Last.DueS > firstDueS)
                (displaced ??= []).Push(queue.TakeLast());
        }

        if (displaced is null)
            return;
        foreach (var bundle in displaced)
        {
            Unbook(bundle);
            Add(bundle);
        }

        foreach (var order in orders)
            order.Sort();

        // The same bundles take the room again, so the stranded ones are not tried.
        foreach (var destination in _destinations.Reachable)
            destination.Routes!.Forget();
    }

    private void BookSome(BundleQueue queue, double nowS, ref int bookingsLeft)
    {
        for (; queue.Count > 0 && bookingsLeft > 0; bookingsLeft--)
            Book(queue.TakeFirst(), nowS);
    }

    private void Book(StoredBundle bundle, double nowS)
    {
        var destination = _destinations.Of(bundle);
        if (destination.Routes is not { } routes)
        {
            destination.Stranded.Add(bundle);
            return;
        }

        long bytes = BundleNeeds.VolumeBytes(bundle);
        var route = routes.Choose(bundle, bytes, nowS, out int first);
        if (route is null)
        {
            bool isSplit = _splitter.TrySplit(bundle, destination, nowS);
            if (!isSplit)
                destination.Stranded.Add(bundle);
            return;
        }

        if (_own[first].IsStanding)
            _nextEndS = Math.Min(_nextEndS, route.TerminationS);
        bundle.Route = route.Number;
        route.Book(bundle.Priority, bytes);
        _queues[first] ??= new();
        var queues = _queues[first]!;
        queues.Add(bundle);
        RelieveOverbooking(_own[first], queues, bundle.Priority, nowS);
    }

    /// <summary>The last bundles of lower priority give up their places, until the contact has room again.</summary>
    private void RelieveOverbooking(ContactLoad own, PriorityQueues queues, Priority booked, double nowS)
    {
        for (int level = 0; level < (int)booked; level++)
        {
            while (queues[level].Count > 0 && own.RemainingBytes(nowS) == 0)
            {
                var displaced = queues[level].TakeLast();
                Unbook(displaced);
                Add(displaced);
            }
        }
    }

    /// <summary>Takes a group's bundle that was not booked for the neighbour, for a contact that would idle.</summary>
    private bool TryFill(long neighbour, double roomBytes, double nowS, out StoredBundle bundle)
    {
        bundle = default;
        if (FirstContactWith(neighbour, nowS) is not int open)
            return false;

        var idle = new IdleContact(open, neighbour, roomBytes, nowS, _destinations);
        for (int level = PriorityQueues.TopLevel; level >= 0; level--)
        {
            if (idle.FindBookedQueue(_queues, level) is { } booked)
            {
                bundle = booked.TakeFirst();
                Unbook(bundle);
                return true;
            }

            if (idle.FindStrandedQueue(level) is { } stranded)
            {
                bundle = stranded.TakeFirst();
                return true;
            }
        }

        return false;
    }

    /// <summary>The index of the first contact toward a neighbour that has not ended.</summary>
    private int? FirstContactWith(long neighbour, double nowS)
    {
        for (int at = 0; at < _own.Length; at++)
        {
            if (_own[at].Contact.To == neighbour && _own[at].EndS > nowS)
                return at;
        }

        return null;
    }
}
