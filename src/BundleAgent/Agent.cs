using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Ltp;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent;

/// <summary>
/// One node's bundle agent: Bundle Protocol 7, contact graph routing, the store and LTP. It reads no clock and opens no
/// socket. One thread at a time may call it. After a power cut, make a new one on the same disk.
/// </summary>
/// <remarks>
/// Hand in segments with <see cref="Receive"/> and payloads with <see cref="TrySend"/>, call <see cref="Tick"/>, and
/// collect with <see cref="TryDeliver"/>. Delivery is at least once: a restart or a lost report can make a second copy.
/// A contact's rate counts every byte: about 90 for a bundle's blocks, and 15 for each segment's header.
/// </remarks>
public sealed class Agent : IDisposable
{
    private const int MostLinks = 4096;
    private const double MarkSyncPeriodS = 1;
    private static readonly Instant Never = Instant.FromUnixSeconds(Instant.LastUnixSecond);

    private readonly ContactTable _contacts;
    private readonly LtpEngine _ltp;
    private readonly Dictionary<long, Link> _links = [];
    private IReadOnlyList<Contact>? _routedContacts;
    private int _followedVersion = -1;
    private Instant _nextEdge;
    private Instant _marksSyncedAt;

    /// <summary>Reads the store back, and queues all that it holds.</summary>
    /// <param name="contacts">Read at every tick, for the schedule and for lock. Its node is the agent's.</param>
    /// <param name="disk">The agent's files all start with "bundles", so it can share a folder.</param>
    /// <param name="runSync">Runs the store's syncs on another thread, and then causes a tick. Without it they run inside the tick.</param>
    /// <exception cref="InvalidDataException">The store has another format version.</exception>
    public Agent(
        AgentSettings settings,
        ContactTable contacts,
        IDisk disk,
        Instant now,
        Action<AgentEvent>? raise = null,
        Action<Action>? runSync = null
    )
    {
        (Settings, _contacts, Now) = (settings, contacts, now);
        raise ??= _ => { };
        var store = new BundleStore(
            disk,
            settings.StoreBytes,
            (ulong)(now.UnixMicroseconds + contacts.Node),
            raise,
            runSync ?? (sync => sync())
        );
        Custody = new(contacts.Node, settings, store, DtnTime.Ms(now), raise);
        _ltp = new(new(Custody, settings, disk), LinkTo);
        foreach (long neighbour in settings.Neighbours.Keys)
            LinkTo(neighbour);
    }

    /// <summary>The time of the last tick.</summary>
    public Instant Now { get; private set; }

    /// <summary>A tick before this does nothing, unless the contact table changes.</summary>
    public Instant WakeAt { get; private set; }

    public AgentCounts Counts => Custody.Counts;

    public StoreStatus Store =>
        new(
            Custody.Store.HeldBundles,
            Custody.Store.HeldBytes,
            Custody.Store.UsedBytes,
            Custody.Store.DamagedRecords,
            Custody.Store.IsRefusing
        );

    /// <summary>The bundles for which the table has no route with room. They wait for a new table.</summary>
    public long WithoutRoute => Custody.Router.WithoutRoute;

    public long AwaitingDelivery => Custody.Mailboxes.Count;

    internal AgentSettings Settings { get; }

    internal Custody Custody { get; }

    /// <summary>Whether bundles for an endpoint are delivered here.</summary>
    public bool IsOwn(Endpoint endpoint) => Custody.EndsHere(Custody.NodeOf(endpoint));

    /// <summary>What is left of a contact's volume, less what this node has booked on it.</summary>
    public double RemainingBytes(Contact contact) => Custody.Router.RemainingBytes(contact, Now.UnixMicroseconds / 1e6);

    /// <summary>Makes a bundle of a payload. Gives false, and does not call back, if the store is full or failing.</summary>
    /// <param name="settled">Called in a later tick: with true once the bundle is durable, which is its acknowledgement, or with false if the disk failed.</param>
    /// <exception cref="InvalidDataException">The payload is too large, or has no destination.</exception>
    public bool TrySend(
        Endpoint destination,
        ReadOnlySpan<byte> payload,
        SendOptions? options = null,
        Action<bool>? settled = null
    )
    {
        long mostBytes = Math.Min(Settings.MostBundleBytes, Settings.StoreBytes / 2);
        if (payload.Length > mostBytes)
            throw new InvalidDataException($"a payload of {payload.Length:N0} bytes, limit {mostBytes:N0}");
        if (destination.IsNone)
            throw new InvalidDataException($"nothing can be sent to {destination}");
        if (destination.NodeName is { } name && !Settings.Names.ContainsKey(name))
            throw new InvalidDataException($"no node number is configured for the name \"{name}\"");
        bool isTaken = Custody.Create(destination, payload, options ?? SendOptions.Default);
        if (Custody.Store.NeedsCommit)
            Wake();
        if (!isTaken)
            return false;
        if (settled is not null)
            Custody.Store.WhenDurable(settled);
        return true;
    }

    /// <summary>Takes an LTP segment, whether or not a contact is open. One that cannot be read is counted.</summary>
    /// <param name="neighbour">The node that it came from, or 0 if the channel does not tell.</param>
    public void Receive(long neighbour, ReadOnlySpan<byte> segment)
    {
        Wake();
        _ltp.Receive(neighbour, segment);
    }

    /// <summary>Syncs the store, routes, and sends all that the open contacts' rates and the timers allow.</summary>
    public void Tick(Instant now, SegmentHandler send)
    {
        if (now < Now)
            WakeAt = _nextEdge = _marksSyncedAt = default;
        (Now, Custody.NowMs) = (now, DtnTime.Ms(now));
        if (now < WakeAt && _followedVersion == _contacts.Version && !Custody.Store.HasSyncEnded)
            return;
        foreach (var link in _links.Values)
            link.Advance(now);
        if (now >= _nextEdge || _followedVersion != _contacts.Version)
            FollowContacts();

        var store = Custody.Store;
        bool withMarks = now.SecondsSince(_marksSyncedAt) >= MarkSyncPeriodS && !store.IsSyncing;
        if (withMarks)
            _marksSyncedAt = now;
        Custody.Sweep();
        store.Commit(withMarks);
        Custody.Router.Step(now.UnixMicroseconds / 1e6);
        double waitS = Math.Min(_ltp.Transmit(send), (Custody.NextSweepMs - Custody.NowMs) / 1e3);
        foreach (var link in _links.Values)
            waitS = Math.Min(waitS, link.HeldForS);
        if (store.HasUnsyncedMarks)
            waitS = Math.Min(waitS, MarkSyncPeriodS);
        WakeAt = HasWork ? now : Instant.Earlier(_nextEdge, now.PlusSeconds(Math.Min(waitS, 86_400)));
    }

    /// <summary>Takes the oldest bundle for an endpoint of this node. In the ipn scheme only the service number counts.</summary>
    public bool TryDeliver(Endpoint endpoint, out Delivery delivery) =>
        Custody.Mailboxes.TryTake(endpoint, out delivery);

    /// <summary>The application has the payload, so the store may let it go.</summary>
    public void Acknowledge(in Delivery delivery)
    {
        Wake();
        Custody.Release(delivery.Stored, BundleStatus.Delivered);
    }

    /// <summary>The application has gone without acknowledging, so the bundle waits for the next.</summary>
    public void GiveBack(in Delivery delivery)
    {
        Wake();
        Custody.GiveBack(delivery.Stored, delivery.Primary.Destination);
    }

    /// <summary>Starts a sync of all that is not yet on disk, and says whether none is left. Call it until then before a clean stop.</summary>
    public bool Flush()
    {
        if (Custody.Store.NeedsCommit)
            Wake();
        Custody.Store.Commit(withMarks: true);
        return !Custody.Store.NeedsCommit && !Custody.Store.HasUnsyncedMarks;
    }

    /// <summary>Closes the store's files, and writes nothing.</summary>
    public void Dispose() => Custody.Store.Dispose();

    /// <summary>Makes the next tick do its work.</summary>
    internal void Wake() => WakeAt = default;

    /// <summary>Whether the store or the router has work that waits only for a tick.</summary>
    internal bool HasWork => (Custody.Store.NeedsCommit && !Custody.Store.IsSyncing) || Custody.Router.HasUnrouted;

    internal Link? LinkTo(long neighbour)
    {
        if (
            _links.TryGetValue(neighbour, out var link)
            || _links.Count == MostLinks
            || Settings.Of(neighbour) is not { } settings
        )
        {
            return link;
        }

        link = _links[neighbour] = new(neighbour, settings, Custody, Settings.SendAheadS);
        link.Advance(Now);
        link.Follow(_contacts);
        if (!settings.UsesTcp)
            _ltp.Add(link);
        return link;
    }

    private void FollowContacts()
    {
        long node = _contacts.Node;
        if (!ReferenceEquals(_routedContacts, _contacts.All))
            Reroute(node);
        (_followedVersion, _nextEdge) = (_contacts.Version, Never);
        foreach (var link in _links.Values)
            link.Follow(_contacts);
        foreach (var contact in _contacts.Own)
        {
            if (contact.EndAt(node) > Now)
            {
                _nextEdge = Instant.Earlier(
                    _nextEdge,
                    contact.StartAt(node) > Now ? contact.StartAt(node) : contact.EndAt(node)
                );
            }
        }
    }

    private void Reroute(long node)
    {
        _routedContacts = _contacts.All;
        foreach (var contact in _contacts.Own)
            LinkTo(contact.PartnerOf(node));
        var standing =
            from link in _links.Values
            where link.Settings.StandingRateBitsPerS is not null
            select new Contact(
                node,
                link.Neighbour,
                default,
                Never,
                link.Settings.StandingRateBitsPerS.GetValueOrDefault(),
                0
            );
        Custody.Router.Replace(
            _contacts.All.Where(contact => contact.From != node || _links.ContainsKey(contact.To)).Concat(standing)
        );
    }
}
