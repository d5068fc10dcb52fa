using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Contacts;
using Fsw.BundleAgent.Routing;
using Fsw.BundleAgent.Security;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

/// <summary>
/// Bundle processing (RFC 9171 section 5): a bundle's life in this node, from its reception or creation to its
/// release. A bundle is first retained in the store. Once durable it is dispatched to the router, to reassembly or to
/// delivery.
/// </summary>
internal sealed class BundleProcessor
{
    private readonly long _node;
    private readonly AgentSettings _settings;
    private readonly Bundle _made = new();
    private readonly BundleWriter _writer = new();
    private readonly ByteBuffer _buffer = new();
    private readonly RecentBundles _recent = new();
    private readonly Fragmenter _fragmenter;
    private readonly SecurityAcceptor _acceptor;

    // The bundles that wait for a sync. Each has one call of _settleNext waiting in the store, in the same order.
    private readonly Queue<(StoredBundle Bundle, Endpoint Destination, bool IsFragment)> _unsynced = [];
    private readonly Action<bool> _settleNext;

    /// <summary>Reads the store back, and dispatches all that it holds.</summary>
    public BundleProcessor(long node, AgentSettings settings, BundleStore store, long nowMs, Action<AgentEvent> raise)
    {
        _node = node;
        _settings = settings;
        _settleNext = SettleNext;
        Store = store;
        NowMs = nowMs;
        Reader = new(store);
        NodeId = new(node, 0) { HasThreeElements = settings.NamesItsAllocator };
        Security = new(NodeId, settings);
        _acceptor = new(settings, NodeOf, Counts);
        Deletions = new(Counts, raise);
        Intake = new(this, raise);
        Reporter = new(this, settings.SendsStatusReports);
        Deliveries = new(store, KeepIfLive);
        Router = new(node, settings, TrySplit, store.WhenDurable, raise);

        var workspace = new FragmentWorkspace(store, TryRetainRebuilt);
        _fragmenter = new(workspace, whole => GiveBack(whole));
        Reassembler = new(workspace);

        // Reassembly appends to the store, which must have found all its logs by then.
        List<StoredBundle> fragments = [];
        List<StoredBundle> encrypted = [];
        store.Recover((place, arrivedMs, bytes) => Recover(place, arrivedMs, bytes, fragments, encrypted));
        foreach (var bundle in encrypted)
            DecryptStored(bundle);
        foreach (var fragment in fragments)
            Reassembler.Add(fragment);
    }

    public BundleStore Store { get; }

    public RecordReader Reader { get; }

    public Intake Intake { get; }

    public StatusReporter Reporter { get; }

    public Router Router { get; }

    public Reassembler Reassembler { get; }

    public DeliveryQueues Deliveries { get; }

    public DeletionLog Deletions { get; }

    public SecuritySource Security { get; }

    public AgentCounts Counts { get; } = new();

    /// <summary>In DTN time.</summary>
    public long NowMs { get; set; }

    /// <summary>Until this DTN time, the clock is in doubt.</summary>
    public long ExpiryPausedUntilMs { get; set; }

    /// <summary>The time by which lifetimes are judged: none while the clock is in doubt, if there is room.</summary>
    public long ExpiryNowMs => NowMs < ExpiryPausedUntilMs && !Store.IsRefusing ? 0 : NowMs;

    /// <summary>No bundle that has been dispatched expires before this. A sweep works it out afresh.</summary>
    public long FirstExpiryMs { get; set; } = long.MaxValue;

    public Action<Bundle>? OnCreated { get; set; }

    public Action<Bundle, StatusReason>? OnDeleted { get; set; }

    public Endpoint NodeId { get; }

    /// <summary>The number of an endpoint's node, or 0 for a name that is not configured.</summary>
    public long NodeOf(Endpoint endpoint)
    {
        if (endpoint.Name is not null)
            return _settings.Names.GetValueOrDefault(endpoint.NodeName ?? "");
        return endpoint.IsLocalNode ? _node : endpoint.Node;
    }

    /// <summary>Whether bundles for a node or a group are delivered here.</summary>
    public bool IsLocal(long destination)
    {
        if (destination == _node)
            return true;
        if (!_settings.Groups.TryGetValue(destination, out long[]? members))
            return false;
        bool isMember = Array.IndexOf(members, _node) >= 0;
        return isMember && !_settings.Neighbours.ContainsKey(destination);
    }

    /// <summary>Makes a new bundle (section 5.2), and says whether the store took it.</summary>
    public bool Create(Endpoint destination, ReadOnlySpan<byte> payload, SendOptions options)
    {
        uint? sequence = Store.NextSerial();
        if (sequence is null)
            return false;

        var primary = options.ToPrimaryBlock(NodeId, destination, NowMs, sequence.Value);
        _buffer.Clear();
        _writer.Create(_buffer, primary, options.SentPriority, options.DueMs, options.LegalHopLimit, payload);
        if (!IsLocal(NodeOf(destination)))
            Security.ProtectEndToEnd(primary, _buffer);
        bool hasRoom = Store.RequestRoom(_buffer.Length);
        if (!hasRoom)
            return false;

        bool isRetained = TryRetainMade(_buffer.Memory, NowMs);
        if (!isRetained)
            return false;
        Counts.Created++;
        OnCreated?.Invoke(_made);
        return true;
    }

    /// <summary>Deletes a stored bundle whose lifetime is over (section 5.5), and says whether it stays.</summary>
    public bool KeepIfLive(StoredBundle stored)
    {
        bool isLive = stored.ExpiresMs > ExpiryNowMs;
        if (!isLive)
            Release(stored, BundleStatus.Deleted);
        return isLive;
    }

    /// <summary>The application has a delivery's payload.</summary>
    public void Acknowledge(in Delivery delivery)
    {
        if (Deliveries.TrySettle(delivery))
            Release(delivery.Stored, BundleStatus.Delivered);
    }

    /// <summary>Takes back a delivery, for the next application.</summary>
    public void GiveBack(in Delivery delivery)
    {
        if (!Deliveries.TrySettle(delivery))
            return;
        FirstExpiryMs = Math.Min(FirstExpiryMs, delivery.Stored.ExpiresMs);
        Deliveries.Return(delivery);
    }

    /// <summary>Discards a stored bundle that has been forwarded, delivered or deleted.</summary>
    /// <param name="deletedFor">Counts only for one that is deleted.</param>
    public void Release(
        in StoredBundle stored,
        BundleStatus status,
        StatusReason deletedFor = StatusReason.LifetimeExpired
    )
    {
        if (status == BundleStatus.Forwarded)
            Counts.Forwarded++;
        else if (status == BundleStatus.Delivered)
            Counts.Delivered++;
        else
            Deletions.Add(deletedFor);

        if (status == BundleStatus.Deleted)
            Router.Recall(stored);
        var onDeleted = status == BundleStatus.Deleted ? OnDeleted : null;
        if (stored.WantsReports || onDeleted is not null)
        {
            bool isSound = Reader.TryRead(stored);
            if (!isSound)
                return;
            var reason = status == BundleStatus.Deleted ? deletedFor : StatusReason.None;
            onDeleted?.Invoke(Reader.Bundle, reason);
            Reporter.ReportIfAsked(Reader.Bundle, status, reason);
        }

        Store.Release(stored.Place);
    }

    /// <summary>Takes back a bundle that was handed out and not acknowledged.</summary>
    public void GiveBack(in StoredBundle stored) => Dispatch(stored, destination: default, isFragment: false);

    /// <summary>
    /// Takes back a bundle that a neighbour will not or cannot take. For an hour or two it is not offered to that
    /// neighbour, and takes another route or waits.
    /// </summary>
    public void SetAside(in StoredBundle stored, long neighbour, string cause) =>
        GiveBack(Router.SetAside(stored, neighbour, cause, UnixTime.Seconds(DtnTime.At(NowMs))));

    /// <inheritdoc cref="Fragmenter.TrySplit"/>
    public bool TrySplit(StoredBundle stored, int payloadBytes)
    {
        if (Router.MustStayWhole(stored))
            return false;
        bool isSplit = _fragmenter.TrySplit(Router.Unbooked(stored), payloadBytes);
        if (isSplit)
            Router.Recall(stored);
        return isSplit;
    }

    /// <summary>Retains a bundle, deletes it, or drops it as a copy. False only if the disk has failed.</summary>
    /// <exception cref="InvalidDataException">It is a fragment of too large a whole.</exception>
    public bool TryAccept(Bundle bundle, long neighbour)
    {
        var primary = bundle.Primary;
        bool isLocal = IsLocal(NodeOf(primary.Destination));
        if (isLocal && primary.WholeBytes > _settings.MostBundleBytes)
        {
            throw new InvalidDataException(
                $"a fragment of {primary.WholeBytes:N0} bytes in all, limit {_settings.MostBundleBytes:N0}"
            );
        }

        var fault = _acceptor.Open(ref bundle, neighbour, isLocal);
        if (fault is not null)
        {
            Counts.Received++;
            Reporter.ReportIfAsked(bundle, BundleStatus.Received, StatusReason.None);
            DeleteInsecure(bundle, fault, $"from node {neighbour}");
            return true;
        }

        ulong? fingerprint = Fingerprint(bundle, isLocal);
        if (fingerprint is not null && _recent.Contains(fingerprint.Value))
        {
            Counts.Duplicates++;
            return true;
        }

        var deletionReason = ProcessingRules.DeletionReason(bundle, isLocal, ExpiryNowMs);
        if (deletionReason == StatusReason.None)
        {
            bool isRetained = TryRetain(bundle, NowMs);
            if (!isRetained)
                return false;
            if (fingerprint is not null)
                _recent.Add(fingerprint.Value);
        }

        Counts.Received++;
        Reporter.ReportIfAsked(bundle, BundleStatus.Received, StatusReason.None);
        if (ProcessingRules.HasUnsupportedBlock(bundle, BlockControls.Report))
            Reporter.Report(bundle, BundleStatus.Received, StatusReason.BlockUnsupported);
        if (deletionReason != StatusReason.None)
        {
            string? detail = ProcessingRules.NamesLocalNode(bundle) ? "came from outside and named LocalNode" : null;
            Deletions.Add(deletionReason, detail);
            OnDeleted?.Invoke(bundle, deletionReason);
            Reporter.ReportIfAsked(bundle, BundleStatus.Deleted, deletionReason);
        }

        return true;
    }

    /// <summary>A fragment that the policy has yet to judge is not remembered, lest it shut out the true one.</summary>
    private ulong? Fingerprint(Bundle bundle, bool isLocal) =>
        isLocal && _acceptor.AwaitsWhole(bundle) ? null : RecentBundles.Fingerprint(bundle, isLocal);

    private void DeleteInsecure(Bundle bundle, SecurityFault fault, string origin)
    {
        Deletions.Add(fault.Reason, $"{origin}: {fault.Cause}");
        OnDeleted?.Invoke(bundle, fault.Reason);
        Reporter.ReportIfAsked(bundle, BundleStatus.Deleted, fault.Reason);
    }

    private void Recover(
        RecordPlace place,
        long arrivedMs,
        ReadOnlyMemory<byte> bytes,
        List<StoredBundle> fragments,
        List<StoredBundle> encrypted
    )
    {
        var bundle = _made.Read(bytes);
        var stored = Describe(bundle, place, arrivedMs);
        bool isLocal = IsLocal(stored.Destination);
        ulong? fingerprint = Fingerprint(bundle, isLocal);
        if (fingerprint is not null && bundle.PreviousNode is not null)
            _recent.Add(fingerprint.Value);

        if (isLocal && bundle.Primary.IsFragment)
            fragments.Add(stored);
        else if (isLocal && bundle.Blocks[^1].IsEncrypted)
            encrypted.Add(stored);
        else
            Dispatch(stored, bundle.Primary.Destination, isFragment: false);
        FirstExpiryMs = Math.Min(FirstExpiryMs, stored.ExpiresMs);
    }

    private StoredBundle Describe(Bundle bundle, RecordPlace place, long arrivedMs) =>
        new()
        {
            Place = place,
            Destination = NodeOf(bundle.Primary.Destination),
            PreviousNode = bundle.PreviousNode is { } previous ? NodeOf(previous) : 0,
            ExpiresMs = bundle.ExpiresMs(arrivedMs),
            DueS = StoredBundle.DueSecond(bundle.DueMs),
            Priority = bundle.Priority,
            IsFragment = bundle.Primary.IsFragment,
            MayFragment = !bundle.Primary.Has(BundleControls.MustNotFragment) && !bundle.Primary.Source.IsNone,
            WantsReports = _settings.SendsStatusReports && bundle.Primary.Has(BundleControls.AllReports),
        };

    /// <summary>
    /// For a bundle that was stored under another configuration or release. If the disk fails, it waits for the next
    /// start.
    /// </summary>
    private void DecryptStored(StoredBundle stored)
    {
        void Settle(bool isDurable)
        {
            if (isDurable)
                Store.Release(stored.Place);
        }

        bool isReplaced = Reader.TryRead(stored) && TryRetainRebuilt(Reader.Bundle.Encoded, Reader.ArrivedMs);
        if (isReplaced)
            Store.WhenDurable(Settle);
    }

    /// <summary>
    /// Retains a new fragment, or a whole bundle that is for delivery here if the policy takes it. False only if the
    /// disk has failed.
    /// </summary>
    private bool TryRetainRebuilt(ReadOnlyMemory<byte> bytes, long arrivedMs)
    {
        var bundle = _made.Read(bytes);
        if (bundle.Primary.IsFragment)
            return TryRetain(bundle, arrivedMs);

        var fault = _acceptor.Open(ref bundle, neighbour: null, isLocal: true);
        if (fault is not null)
        {
            DeleteInsecure(bundle, fault, $"from {bundle.Primary.Source}");
            return true;
        }

        ulong? fingerprint = RecentBundles.Fingerprint(bundle, isLocal: true);
        if (fingerprint is not null && _recent.Contains(fingerprint.Value))
        {
            Counts.Duplicates++;
            return true;
        }

        bool isRetained = TryRetain(bundle, arrivedMs);
        if (isRetained && fingerprint is not null)
            _recent.Add(fingerprint.Value);
        return isRetained;
    }

    /// <summary>Retains a bundle that this node has encoded.</summary>
    private bool TryRetainMade(ReadOnlyMemory<byte> bytes, long arrivedMs)
    {
        _made.Read(bytes);
        return TryRetain(_made, arrivedMs);
    }

    /// <summary>Appends a bundle to the store, to be dispatched once it is durable.</summary>
    private bool TryRetain(Bundle bundle, long arrivedMs)
    {
        var place = Store.Append(bundle.Encoded.Span, arrivedMs);
        if (place is null)
            return false;
        var stored = Describe(bundle, place.Value, arrivedMs);
        _unsynced.Enqueue((stored, bundle.Primary.Destination, bundle.Primary.IsFragment));
        Store.WhenDurable(_settleNext);
        return true;
    }

    private void SettleNext(bool isDurable)
    {
        Invariant.Check(_unsynced.Count > 0, "the store settles a bundle that was not appended");
        var (stored, destination, isFragment) = _unsynced.Dequeue();
        if (isDurable)
        {
            Dispatch(stored, destination, isFragment);
            return;
        }

        // Its sender will offer it again, and that must not be taken for a copy.
        _recent.Clear();
        Store.Release(stored.Place);
    }

    private void Dispatch(in StoredBundle stored, Endpoint destination, bool isFragment)
    {
        FirstExpiryMs = Math.Min(FirstExpiryMs, stored.ExpiresMs);
        if (!IsLocal(stored.Destination))
            Router.Add(stored);
        else if (isFragment)
            Reassembler.Add(stored);
        else
            Deliveries.Add(destination, stored);
    }
}
