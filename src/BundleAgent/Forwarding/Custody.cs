using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Routing;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Forwarding;

internal enum Admission
{
    /// <summary>It may be acknowledged once the store has synced.</summary>
    Taken,
    NoRoom,
    Unreadable,
}

/// <summary>A bundle's life in this node, from its reception or creation to its release (RFC 9171 section 5).</summary>
internal sealed class Custody
{
    private const long SweepPeriodMs = 10_000;
    private const long MostMovedBytes = 32 << 20;
    private const long RefusalQuietMs = 10_000;

    private readonly long _node;
    private readonly AgentSettings _settings;
    private readonly Action<AgentEvent> _raise;
    private readonly Bundle _incoming = new();
    private readonly Bundle _made = new();
    private readonly BundleWriter _writer = new();
    private readonly ByteBuffer _buffer = new();
    private readonly RecordReader _reader;
    private readonly RecentBundles _recent = new();
    private readonly Fragments _fragments;
    private readonly Queue<(StoredBundle Bundle, Endpoint Destination, bool IsFragment)> _unsynced = [];
    private readonly Action<bool> _settleNext;
    private long _firstExpiryMs = long.MaxValue;
    private long _sweptMs;
    private long _toldRefusalMs = -RefusalQuietMs;

    public Custody(long node, AgentSettings settings, BundleStore store, long nowMs, Action<AgentEvent> raise)
    {
        (_node, _settings, Store, NowMs, _raise, _settleNext) = (node, settings, store, nowMs, raise, SettleNext);
        (_reader, Mailboxes, Router) = (new(store), new(store), new(node, settings, TrySplit));
        _fragments = new(store, (bytes, arrivedMs) => Keep(_made.Read(bytes), arrivedMs));
        List<StoredBundle> fragments = [];
        store.Recover((place, arrivedMs, bytes) => Recover(place, arrivedMs, bytes, fragments));

        // Joining appends to the store, which must have found all its logs by then.
        foreach (var fragment in fragments)
            _fragments.Add(fragment);
    }

    public BundleStore Store { get; }

    public Router Router { get; }

    public Mailboxes Mailboxes { get; }

    public AgentCounts Counts { get; } = new();

    public long NowMs { get; set; }

    public Endpoint NodeId => new(_node, 0);

    public long NextSweepMs =>
        Store.IsRefusing || _fragments.HasStalled
            ? _sweptMs + SweepPeriodMs
            : Math.Max(_firstExpiryMs, _sweptMs + SweepPeriodMs);

    /// <summary>Says whether the store took it.</summary>
    public bool Create(Endpoint destination, ReadOnlySpan<byte> payload, SendOptions options)
    {
        if (Store.NextSerial() is not uint sequence)
            return false;
        var source = new Endpoint(_node, options.SourceService);
        var reportTo = (options.Controls & BundleControls.AllReports) != 0 ? source : Endpoint.None;
        _buffer.Clear();
        _writer.Create(
            _buffer,
            new(
                options.Controls,
                options.Crc,
                destination,
                source,
                reportTo,
                NowMs,
                sequence,
                (long)(options.LifetimeS * 1000)
            ),
            options.Priority,
            options.HopLimit,
            payload
        );
        if (!Store.HasRoom(_buffer.Length) || !Keep(_made.Read(_buffer.Memory), NowMs))
            return false;
        Counts.Created++;
        return true;
    }

    /// <summary>Takes one bundle, or several that follow each other.</summary>
    public Admission Receive(ReadOnlyMemory<byte> bytes, long neighbour)
    {
        if (!Store.HasRoom(bytes.Length))
            return Admission.NoRoom;
        try
        {
            for (; !bytes.IsEmpty; bytes = bytes[_incoming.Encoded.Length..])
            {
                if (!Admit(_incoming.Read(bytes)))
                    return Admission.NoRoom;
            }

            return Admission.Taken;
        }
        catch (InvalidDataException error)
        {
            Counts.Malformed++;
            TellRefused(neighbour, error.Message);
            return Admission.Unreadable;
        }
    }

    public void TellRefused(long neighbour, string cause)
    {
        if (Math.Abs(NowMs - _toldRefusalMs) < RefusalQuietMs)
            return;
        _toldRefusalMs = NowMs;
        _raise(new(AgentEventKind.BundleRefused, $"from node {neighbour}: {cause}"));
    }

    /// <summary>Ends this node's care of a bundle.</summary>
    public void Release(in StoredBundle stored, BundleStatus status)
    {
        if (status == BundleStatus.Forwarded)
            Counts.Forwarded++;
        else if (status == BundleStatus.Delivered)
            Counts.Delivered++;
        else
            Counts.Deleted++;
        if (stored.WantsReports)
        {
            if (!_reader.TryRead(stored))
                return;
            ReportIfAsked(
                _reader.Bundle,
                status,
                status == BundleStatus.Deleted ? StatusReason.LifetimeExpired : StatusReason.None
            );
        }

        Store.Release(stored.Place);
    }

    /// <summary>Takes back a bundle that was handed out and not acknowledged.</summary>
    public void GiveBack(in StoredBundle stored, Endpoint destination = default) =>
        Dispatch(stored, destination, isFragment: false);

    public bool TrySplit(StoredBundle stored, int payloadBytes) =>
        _fragments.TrySplit(stored, payloadBytes, whole => GiveBack(whole));

    /// <summary>Deletes what has expired, and moves records out of logs that hold little else.</summary>
    public void Sweep()
    {
        _sweptMs = Math.Min(_sweptMs, NowMs);
        if (NowMs < NextSweepMs)
            return;
        _sweptMs = NowMs;
        long movableBytes = Store.WantsCompaction ? MostMovedBytes : 0,
            deletedBefore = Counts.Deleted;
        if (movableBytes > 0 || NowMs >= _firstExpiryMs || _fragments.HasStalled)
            SiftAll(movableBytes);
        if (Counts.Deleted > deletedBefore)
            _raise(new(AgentEventKind.BundlesDeleted, $"{Counts.Deleted - deletedBefore:N0} outlived their lifetime"));
    }

    private void SiftAll(long movableBytes)
    {
        _firstExpiryMs = long.MaxValue;
        bool Keeps(ref StoredBundle stored)
        {
            if (stored.ExpiresMs <= NowMs)
            {
                Release(stored, BundleStatus.Deleted);
                return false;
            }

            _firstExpiryMs = Math.Min(_firstExpiryMs, stored.ExpiresMs);
            if (movableBytes <= 0 || !Store.IsInSparseLog(stored.Place))
                return true;
            movableBytes -= stored.Place.Bytes;
            return TryMove(ref stored);
        }

        Router.Sift(Keeps);
        Mailboxes.Sift(Keeps);
        _fragments.Sift(Keeps);
    }

    private bool TryMove(ref StoredBundle stored)
    {
        if (!_reader.TryRead(stored))
            return false;
        if (Store.Append(_reader.Bundle.Encoded.Span, _reader.ArrivedMs) is not { } place)
            return true;
        (var old, stored.Place) = (stored.Place, place);
        Store.WhenDurable(isDurable =>
        {
            if (isDurable)
                Store.Release(old);
        });
        return true;
    }

    public long NodeOf(Endpoint endpoint) =>
        endpoint.Name is null ? endpoint.Node : _settings.Names.GetValueOrDefault(endpoint.NodeName ?? "");

    public bool EndsHere(long destination) =>
        destination == _node
        || (
            _settings.Groups.TryGetValue(destination, out long[]? members)
            && Array.IndexOf(members, _node) >= 0
            && !_settings.Neighbours.ContainsKey(destination)
        );

    private bool Admit(Bundle bundle)
    {
        var primary = bundle.Primary;
        bool endsHere = EndsHere(NodeOf(primary.Destination));
        if (endsHere && primary.WholeBytes > _settings.MostBundleBytes)
        {
            throw new InvalidDataException(
                $"a fragment of {primary.WholeBytes:N0} bytes in all, limit {_settings.MostBundleBytes:N0}"
            );
        }

        ulong? print = RecentBundles.Fingerprint(bundle, endsHere);
        if (print is not null && _recent.Contains(print.Value))
        {
            Counts.Duplicates++;
            return true;
        }

        var (reason, tellsOfBlock) = (StatusReason.None, false);
        foreach (var block in bundle.Blocks)
        {
            tellsOfBlock |= !block.IsUnderstood && block.Has(BlockControls.Report);
            if (!block.IsUnderstood && block.Has(BlockControls.DeleteBundle))
                reason = StatusReason.BlockUnsupported;
        }

        if (bundle.Hops is var (limit, count) && (endsHere ? count > limit : count >= limit))
            reason = StatusReason.HopLimitExceeded;
        if (bundle.ExpiresMs(NowMs) <= NowMs)
            reason = StatusReason.LifetimeExpired;
        if (primary.Destination.IsNone)
            reason = StatusReason.DestinationUnavailable;
        if (reason == StatusReason.None && !Keep(bundle, NowMs))
            return false;
        if (reason == StatusReason.None && print is not null)
            _recent.Add(print.Value);
        Counts.Received++;
        ReportIfAsked(bundle, BundleStatus.Received, StatusReason.None);
        if (tellsOfBlock)
            Report(bundle, BundleStatus.Received, StatusReason.BlockUnsupported);
        if (reason == StatusReason.None)
            return true;
        Counts.Deleted++;
        ReportIfAsked(bundle, BundleStatus.Deleted, reason);
        return true;
    }

    private void Recover(RecordPlace place, long arrivedMs, ReadOnlyMemory<byte> bytes, List<StoredBundle> fragments)
    {
        var stored = Describe(_incoming.Read(bytes), place, arrivedMs);
        bool endsHere = EndsHere(stored.Destination);
        if (RecentBundles.Fingerprint(_incoming, endsHere) is ulong print && _incoming.PreviousNode is not null)
            _recent.Add(print);
        if (endsHere && _incoming.Primary.IsFragment)
            fragments.Add(stored);
        else
            Dispatch(stored, _incoming.Primary.Destination, isFragment: false);
        _firstExpiryMs = Math.Min(_firstExpiryMs, stored.ExpiresMs);
    }

    private StoredBundle Describe(Bundle bundle, RecordPlace place, long arrivedMs) =>
        new()
        {
            Place = place,
            Destination = NodeOf(bundle.Primary.Destination),
            PreviousNode = bundle.PreviousNode is { } previous ? NodeOf(previous) : 0,
            ExpiresMs = bundle.ExpiresMs(arrivedMs),
            Priority = bundle.Priority,
            MayFragment = !bundle.Primary.Has(BundleControls.MustNotFragment) && !bundle.Primary.Source.IsNone,
            WantsReports = _settings.SendsStatusReports && bundle.Primary.Has(BundleControls.AllReports),
        };

    private bool Keep(Bundle bundle, long arrivedMs)
    {
        if (Store.Append(bundle.Encoded.Span, arrivedMs) is not { } place)
            return false;
        _unsynced.Enqueue((Describe(bundle, place, arrivedMs), bundle.Primary.Destination, bundle.Primary.IsFragment));
        Store.WhenDurable(_settleNext);
        return true;
    }

    private void SettleNext(bool isDurable)
    {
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
        _firstExpiryMs = Math.Min(_firstExpiryMs, stored.ExpiresMs);
        if (!EndsHere(stored.Destination))
            Router.Add(stored);
        else if (isFragment)
            _fragments.Add(stored);
        else
            Mailboxes.Add(destination, stored);
    }

    private void ReportIfAsked(Bundle subject, BundleStatus status, StatusReason reason)
    {
        ReadOnlySpan<BundleControls> requests =
        [
            BundleControls.ReportReception,
            BundleControls.ReportForwarding,
            BundleControls.ReportDelivery,
            BundleControls.ReportDeletion,
        ];
        if (subject.Primary.Has(requests[(int)status]))
            Report(subject, status, reason);
    }

    private void Report(Bundle subject, BundleStatus status, StatusReason reason)
    {
        var primary = subject.Primary;
        if (!_settings.SendsStatusReports || primary.ReportTo.IsNone || primary.Has(BundleControls.IsAdministrative))
            return;
        var report = new StatusReport(
            status,
            primary.Has(BundleControls.ReportTimes) ? NowMs : null,
            reason,
            primary.Source,
            primary.CreatedMs,
            primary.Sequence,
            primary.IsFragment ? ((ulong)primary.FragmentOffset, (ulong)subject.Payload.Length) : null
        );
        Create(
            primary.ReportTo,
            report.Encode(),
            new()
            {
                SourceService = 0,
                Controls = BundleControls.IsAdministrative,
                Priority = subject.Priority,
            }
        );
    }
}
