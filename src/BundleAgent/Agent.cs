using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Local;
using Fsw.BundleAgent.Ltp;
using Fsw.BundleAgent.Routing;
using Fsw.BundleAgent.Store;
using Fsw.BundleAgent.Tcpcl;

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
    private const int MaxLinks = 4096;
    private const double MarkSyncPeriodS = 1;
    private const double MaxWaitS = 86_400;
    private const long ExpiryPauseMs = 86_400_000;

    private readonly ContactTable _contacts;
    private readonly LtpEngine _ltp;
    private readonly Sweeper _sweeper;
    private readonly Dictionary<long, Link> _links = [];

    // The contacts that the router has, and the version of the table that the links have.
    private IReadOnlyList<Contact>? _routedContacts;
    private IReadOnlyList<Contact>? _routedSchedule;
    private int _followedVersion = -1;

    // The next start or end of one of the node's own contacts.
    private Instant _nextEdge;
    private Instant _marksSyncedAt;
    private Instant _linksAdvancedTo;

    /// <summary>Reads the store back, and queues all that it holds.</summary>
    /// <param name="contacts">Read at every tick, for the schedule and for lock. Its node is the agent's.</param>
    /// <param name="disk">The agent's files all start with "bundles", so it can share a folder.</param>
    /// <param name="raise">Is called in the middle of the agent's work, so it must not throw or call the agent.</param>
    /// <param name="runSync">
    /// Runs the store's syncs on another thread, and then causes a tick. Without it they run inside the tick.
    /// </param>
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
        Settings = settings;
        Now = now;
        _contacts = contacts;
        raise ??= _ => { };
        runSync ??= sync => sync();

        ulong seed = (ulong)(now.UnixMicroseconds + contacts.Node);
        var store = new BundleStore(disk, settings.StoreBytes, seed, raise, runSync);
        Processor = new(contacts.Node, settings, store, DtnTime.Ms(now), raise);
        _sweeper = new(Processor);
        Echo = new(Processor, settings.EchoServices);

        var workspace = new LtpWorkspace(Processor, settings, disk);
        _ltp = new(workspace, LinkTo);
        foreach (long neighbour in settings.Neighbours.Keys)
            LinkTo(neighbour);
        foreach (var link in settings.StandingLinks.Where(link => link.From == contacts.Node))
            LinkTo(link.To);
    }

    /// <summary>The time of the last tick.</summary>
    public Instant Now { get; private set; }

    /// <summary>A tick before this does nothing, unless the contact table changes.</summary>
    public Instant WakeAt { get; private set; }

    public AgentCounts Counts => Processor.Counts;

    public StoreStatus Store
    {
        get
        {
            var store = Processor.Store;
            return new(store.HeldBundles, store.HeldBytes, store.UsedBytes, store.DamagedRecords, store.IsRefusing);
        }
    }

    /// <summary>The bundles for which the table has no route with room. They wait for a new table.</summary>
    public long WithoutRoute => Processor.Router.WithoutRoute;

    public long AwaitingDelivery => Processor.Deliveries.Count;

    /// <summary>Whether records are being copied to a newer log, and their old places are not yet released.</summary>
    public bool IsCompacting => Processor.Store.IsCompacting;

    /// <summary>Whether the next sweep may find a bundle whose lifetime is over.</summary>
    public bool MayHoldExpired => Processor.FirstExpiryMs <= Processor.NowMs;

    /// <summary>
    /// Is shown each bundle that is made here, for an audit. The bundle is valid only during the call, which must not
    /// call the agent.
    /// </summary>
    public Action<Bundle>? OnCreated
    {
        get => Processor.OnCreated;
        set => Processor.OnCreated = value;
    }

    /// <summary>The same for each that is deleted and can be read, which costs a read of the store.</summary>
    public Action<Bundle, StatusReason>? OnDeleted
    {
        get => Processor.OnDeleted;
        set => Processor.OnDeleted = value;
    }

    internal AgentSettings Settings { get; }

    internal BundleProcessor Processor { get; }

    internal EchoService Echo { get; }

    internal TcpclHistory TcpclHistory { get; } = new();

    /// <summary>Whether the store or the router has work that waits only for a tick.</summary>
    internal bool HasWork =>
        (Processor.Store.NeedsCommit && !Processor.Store.IsSyncing) || Processor.Router.HasUnrouted;

    private bool HasTableChanged => _followedVersion != _contacts.Version;

    /// <summary>Whether bundles for an endpoint are delivered here.</summary>
    public bool IsOwn(Endpoint endpoint) => Processor.IsLocal(Processor.NodeOf(endpoint));

    /// <summary>Adds up what waits to be forwarded and has a deadline, in the order in which it is due.</summary>
    public IReadOnlyList<DueVolume> TallyDue() => Processor.Router.TallyDue();

    /// <summary>What is left of a contact's volume, less what this node has booked on it.</summary>
    public double RemainingBytes(Contact contact) => Processor.Router.RemainingBytes(contact, UnixTime.Seconds(Now));

    /// <summary>
    /// Makes a bundle of a payload. Gives false, and does not call back, if the store is full or failing.
    /// </summary>
    /// <param name="settled">
    /// Called in a later tick: with true once the bundle is durable, which is its acknowledgement, or with false if the
    /// disk failed.
    /// </param>
    /// <exception cref="InvalidDataException">The payload is too large, or has no destination.</exception>
    public bool TrySend(
        Endpoint destination,
        ReadOnlySpan<byte> payload,
        SendOptions? options = null,
        Action<bool>? settled = null
    )
    {
        long maxBytes = Math.Min(Settings.MostBundleBytes, Settings.StoreBytes / 2);
        if (payload.Length > maxBytes)
            throw new InvalidDataException($"a payload of {payload.Length:N0} bytes, limit {maxBytes:N0}");
        if (destination.IsNone)
            throw new InvalidDataException($"nothing can be sent to {destination}");
        if (destination.NodeName is { } name && !Settings.Names.ContainsKey(name))
            throw new InvalidDataException($"no node number is configured for the name \"{name}\"");

        bool isTaken = Processor.Create(destination, payload, options ?? SendOptions.Default);
        if (Processor.Store.NeedsCommit)
            Wake();
        if (isTaken && settled is not null)
            Processor.Store.WhenDurable(settled);
        return isTaken;
    }

    /// <summary>Takes an LTP segment, whether or not a contact is open. One that cannot be read is counted.</summary>
    /// <param name="neighbour">The node that it came from, or 0 if the channel does not tell.</param>
    public void Receive(long neighbour, ReadOnlySpan<byte> segment)
    {
        // Ticks with nothing to do leave the links' timers behind, and a new block would seem to have long been idle.
        if (_linksAdvancedTo != Now)
            AdvanceLinks();
        Wake();
        _ltp.Receive(neighbour, segment);
    }

    /// <summary>Syncs the store, routes, and sends all that the open contacts' rates and the timers allow.</summary>
    public void Tick(Instant now, SegmentHandler send)
    {
        SetTime(now);
        if (now < WakeAt && !HasTableChanged && !Processor.Store.HasSyncEnded)
            return;

        AdvanceLinks();
        if (now >= _nextEdge || HasTableChanged)
            FollowContacts();

        _sweeper.SweepIfDue();
        Commit();
        Echo.AnswerAll();
        Processor.Router.Step(UnixTime.Seconds(now));
        double ltpWaitS = _ltp.Transmit(send);
        Processor.Deletions.RaiseDue(Processor.NowMs);
        WakeAt = NextWake(ltpWaitS);
    }

    /// <summary>
    /// Takes the oldest bundle for an endpoint of this node, and deletes any before it whose lifetime is over. In the
    /// ipn scheme only the service number counts.
    /// </summary>
    public bool TryDeliver(Endpoint endpoint, out Delivery delivery)
    {
        long deletedBefore = Counts.Deleted;
        bool hasDelivery = Processor.Deliveries.TryTake(endpoint, out delivery);
        if (Counts.Deleted == deletedBefore)
            return hasDelivery;
        Processor.Deletions.RaiseDue(Processor.NowMs);
        Wake();
        return hasDelivery;
    }

    /// <summary>
    /// The application has the payload, so the store may let it go. Only the first call of this or of
    /// <see cref="GiveBack"/> counts for a delivery.
    /// </summary>
    public void Acknowledge(in Delivery delivery)
    {
        Wake();
        Processor.Acknowledge(delivery);
    }

    /// <summary>The application has gone without acknowledging, so the bundle waits for the next.</summary>
    public void GiveBack(in Delivery delivery)
    {
        Wake();
        Processor.GiveBack(delivery);
    }

    /// <summary>
    /// Starts a sync of all that is not yet on disk, and says whether none is left. Call it until then before a clean
    /// stop.
    /// </summary>
    public bool Flush()
    {
        var store = Processor.Store;
        if (store.NeedsCommit)
            Wake();
        store.Commit(withMarks: true);
        return !store.NeedsCommit && !store.HasUnsyncedMarks;
    }

    /// <summary>
    /// The clock may be fast. For a day no bundle is deleted for its lifetime, unless the store is refusing bundles.
    /// </summary>
    public void PauseExpiry(Instant now) => Processor.ExpiryPausedUntilMs = DtnTime.Ms(now) + ExpiryPauseMs;

    /// <summary>Closes the store's files, and writes nothing.</summary>
    public void Dispose()
    {
        _ltp.Dispose();
        Processor.Store.Dispose();
    }

    /// <summary>Makes the next tick do its work.</summary>
    internal void Wake() => WakeAt = default;

    /// <summary>Makes the link if it is new. Null for a node that is no neighbour, or is one too many.</summary>
    internal Link? LinkTo(long neighbour)
    {
        if (_links.TryGetValue(neighbour, out var known))
            return known;
        var settings = Settings.Between(_contacts.Node, neighbour);
        if (settings is null || _links.Count == MaxLinks)
            return null;

        var link = new Link(neighbour, settings, Processor, Settings.SendAheadS);
        _links[neighbour] = link;
        link.Advance(Now);
        link.Follow(_contacts);
        if (!settings.UsesTcp)
            _ltp.Add(link);
        return link;
    }

    private void SetTime(Instant now)
    {
        // After a step back, all that was planned by the old clock is due at once.
        if (now < Now)
        {
            WakeAt = default;
            _nextEdge = default;
            _marksSyncedAt = default;
            _routedContacts = null;
            _routedSchedule = null;

            // A pause that began on a fast clock would otherwise last as long as that was wrong.
            long latestMs = DtnTime.Ms(now) + ExpiryPauseMs;
            Processor.ExpiryPausedUntilMs = Math.Min(Processor.ExpiryPausedUntilMs, latestMs);
        }

        Now = now;
        Processor.NowMs = DtnTime.Ms(now);
    }

    private void AdvanceLinks()
    {
        foreach (var link in _links.Values)
            link.Advance(Now);
        _linksAdvancedTo = Now;
    }

    private void Commit()
    {
        bool withMarks = Now.SecondsSince(_marksSyncedAt) >= MarkSyncPeriodS && !Processor.Store.IsSyncing;
        if (withMarks)
            _marksSyncedAt = Now;
        Processor.Store.Commit(withMarks);
    }

    private Instant NextWake(double ltpWaitS)
    {
        if (HasWork)
            return Now;

        long dueMs = Math.Min(_sweeper.NextSweepMs, Processor.Deletions.NextEventMs);
        double dueWaitS = (dueMs - Processor.NowMs) / (double)DtnTime.MsPerS;
        double waitS = Math.Min(ltpWaitS, dueWaitS);
        foreach (var link in _links.Values)
            waitS = Math.Min(waitS, link.HeldForS);
        if (Processor.Store.HasUnsyncedMarks)
            waitS = Math.Min(waitS, MarkSyncPeriodS);
        waitS = Math.Min(waitS, Processor.Router.WaitS(UnixTime.Seconds(Now)));
        waitS = Math.Min(waitS, MaxWaitS);
        return Instant.Earlier(_nextEdge, Now.PlusSeconds(waitS));
    }

    private void FollowContacts()
    {
        if (!ReferenceEquals(_routedContacts, _contacts.All))
            Reroute();
        _followedVersion = _contacts.Version;
        foreach (var link in _links.Values)
            link.Follow(_contacts);
        _nextEdge = FindNextEdge();
    }

    private Instant FindNextEdge()
    {
        var nextEdge = UnixTime.Never;
        foreach (var contact in _contacts.Own)
        {
            var start = contact.StartAt(_contacts.Node);
            var end = contact.EndAt(_contacts.Node);
            if (end > Now)
                nextEdge = Instant.Earlier(nextEdge, start > Now ? start : end);
            if (contact.AnswersFrom > Now)
                nextEdge = Instant.Earlier(nextEdge, contact.AnswersFrom);
        }

        return nextEdge;
    }

    /// <summary>Gives the router the table's contacts that can be used, and one for each standing link.</summary>
    private void Reroute()
    {
        long node = _contacts.Node;
        bool isNewSchedule = !ReferenceEquals(_routedSchedule, _contacts.Scheduled);
        bool sendsAsBefore = !isNewSchedule && Outgoing(_routedContacts!).SequenceEqual(Outgoing(_contacts.All));
        _routedContacts = _contacts.All;
        _routedSchedule = _contacts.Scheduled;

        // No route uses a contact toward this node, so one that opens early books nothing again.
        if (sendsAsBefore)
            return;
        foreach (var contact in _contacts.Own)
            LinkTo(contact.PartnerOf(node));

        var usable = UsableContacts.Of(_contacts, Settings, _links);
        Processor.Router.Replace(usable, mayHaveLostRoutes: isNewSchedule);
    }

    private IEnumerable<Contact> Outgoing(IReadOnlyList<Contact> contacts) =>
        contacts.Where(contact => contact.From == _contacts.Node);
}
