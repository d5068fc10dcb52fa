using System.Buffers;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>
/// The bundles that come in an established session (RFC 9174 section 5.2). A last segment is acknowledged only once
/// its bundle is durable.
/// </summary>
/// <param name="heedsRefusals">
/// If the peer does not, a refusal ends the session. Such a peer then starts the next with the same bundle. So one
/// that can never be taken is acknowledged and deleted the second time, or nothing behind it would ever pass.
/// </param>
internal sealed class TcpclReceiver(Agent agent, long neighbour, ITcpclCodec codec, bool heedsRefusals)
{
    // So many of a bundle's first bytes are in its primary block, which is the same each time that it is sent.
    private const int FingerprintBytes = 40;

    // The store's results come in the order of the replies that await them.
    private readonly Queue<(TcpclMessage Reply, bool AwaitsStore)> _replies = [];
    private readonly Queue<bool> _storeResults = [];
    private readonly ByteBuffer _bundle = new();
    private Action<bool>? _settle;
    private bool _hasNotedRefusal;
    private Incoming _latest;

    private enum Fate
    {
        Ended,
        Taking,
        Refusing,
        Deleting,
    }

    public int WaitingReplies => _replies.Count;

    public bool IsIdle => _replies.Count == 0 && _latest.Fate is Fate.Ended or Fate.Refusing;

    /// <summary>Whether a refusal has been written that the peer cannot go on from.</summary>
    public bool NeedsNewSession { get; private set; }

    private ulong LeastBytes => Math.Max(_latest.Bytes, _latest.SaidBytes ?? 0);

    private bool IsTooLarge => LeastBytes > (ulong)agent.Settings.MaxTransferBytes;

    private bool HasReplyReady => _replies.TryPeek(out var next) && (!next.AwaitsStore || _storeResults.Count > 0);

    /// <summary>Whether a segment starts a transfer, or goes on with the latest.</summary>
    public bool Expects(in TcpclMessage segment) =>
        segment.StartsTransfer || (_latest.Fate != Fate.Ended && segment.Transfer == _latest.Transfer);

    public void OnSegment(in TcpclMessage segment, bool isEnding)
    {
        if (segment.StartsTransfer)
            Begin(segment, isEnding);
        _latest.Bytes += (ulong)segment.Data.Length;
        if (_latest.Fate == Fate.Taking)
            Take(segment);

        Reply(segment);
        if (segment.EndsTransfer)
            _latest.Fate = Fate.Ended;
    }

    /// <summary>Says how many it wrote.</summary>
    public int WriteReplies(IBufferWriter<byte> output)
    {
        int written = 0;
        while (HasReplyReady)
        {
            var reply = TakeReply();
            codec.Write(reply, output);
            NeedsNewSession |= reply.Type == TcpclType.Refuse && !heedsRefusals;
            written++;
        }

        return written;
    }

    private static TcpclMessage Refusal(ulong transfer, RefuseReason reason) =>
        new(TcpclType.Refuse) { Reason = (byte)reason, Transfer = transfer };

    private static uint Fingerprint(in ReadOnlySequence<byte> data)
    {
        Span<byte> start = stackalloc byte[(int)Math.Min(data.Length, FingerprintBytes)];
        data.Slice(0, start.Length).CopyTo(start);
        return Checksums.Crc32C(start);
    }

    private void Begin(in TcpclMessage first, bool isEnding)
    {
        _bundle.Clear();
        _latest = new()
        {
            Transfer = first.Transfer,
            Fate = Fate.Taking,
            SaidBytes = first.TransferBytes,
            Fingerprint = heedsRefusals ? 0 : Fingerprint(first.Data),
        };
        if (isEnding)
            Refuse(RefuseReason.SessionTerminating);
        else if (first.ExtensionFault is { } fault)
            RefuseForGood(RefuseReason.ExtensionFailure, fault);
    }

    private void Take(in TcpclMessage segment)
    {
        if (LengthFault(segment.EndsTransfer) is { } fault)
        {
            RefuseForGood(RefuseReason.NotAcceptable, fault);
            return;
        }

        var added = _bundle.Extend((int)segment.Data.Length);
        segment.Data.CopyTo(added);
        if (!segment.EndsTransfer)
            return;

        var reception = agent.Processor.Intake.Receive(_bundle.Memory, neighbour);
        if (reception == Reception.NoRoom)
            Refuse(RefuseReason.NoResources);
        else if (reception != Reception.Accepted)
            RefuseOrDelete(RefuseReason.NotAcceptable, "it is not acceptable");
    }

    private string? LengthFault(bool isWhole)
    {
        if (IsTooLarge)
            return $"a TCPCL transfer of at least {LeastBytes:N0} bytes, limit {agent.Settings.MaxTransferBytes:N0}";
        if (_latest.SaidBytes is not { } saidBytes)
            return null;

        bool isWrong = isWhole ? _latest.Bytes != saidBytes : _latest.Bytes > saidBytes;
        return isWrong ? $"a TCPCL transfer says {saidBytes:N0} bytes, and has {_latest.Bytes:N0}" : null;
    }

    private void RefuseForGood(RefuseReason reason, string cause)
    {
        agent.Processor.Intake.RaiseRefusal(neighbour, cause);
        RefuseOrDelete(reason, cause);
    }

    private void RefuseOrDelete(RefuseReason reason, string cause)
    {
        bool isOfferedAgain = !heedsRefusals && agent.TcpclHistory.TakeRefusal(neighbour, _latest.Fingerprint);
        if (isOfferedAgain)
        {
            _latest.Fate = Fate.Deleting;
            var why = IsTooLarge ? StatusReason.DepletedStorage : StatusReason.BlockUnintelligible;
            agent.Processor.Deletions.Add(why, $"from node {neighbour}, offered again after its refusal: {cause}");
            return;
        }

        Refuse(reason);
        if (heedsRefusals || _hasNotedRefusal)
            return;
        _hasNotedRefusal = true;
        agent.TcpclHistory.NoteRefusal(neighbour, _latest.Fingerprint);
    }

    private void Refuse(RefuseReason reason)
    {
        _latest.Fate = Fate.Refusing;
        _latest.Reason = reason;
    }

    /// <summary>Every segment is answered, also those that crossed their transfer's refusal (section 5.2.4).</summary>
    private void Reply(in TcpclMessage segment)
    {
        if (_latest.Fate == Fate.Refusing)
        {
            _replies.Enqueue((Refusal(segment.Transfer, _latest.Reason), AwaitsStore: false));
            return;
        }

        var ack = new TcpclMessage(TcpclType.Ack)
        {
            Flags = segment.Flags,
            Transfer = segment.Transfer,
            Bytes = _latest.Bytes,
        };
        bool awaitsStore = segment.EndsTransfer && _latest.Fate == Fate.Taking;
        _replies.Enqueue((ack, awaitsStore));
        if (!awaitsStore)
            return;
        _settle ??= _storeResults.Enqueue;
        agent.Processor.Store.WhenDurable(_settle);
    }

    private TcpclMessage TakeReply()
    {
        var (reply, awaitsStore) = _replies.Dequeue();
        if (!awaitsStore)
            return reply;
        bool isDurable = _storeResults.Dequeue();
        return isDurable ? reply : Refusal(reply.Transfer, RefuseReason.NoResources);
    }

    /// <param name="Bytes">What has come so far.</param>
    /// <param name="SaidBytes">Its Transfer Length extension.</param>
    /// <param name="Reason">Why it is being refused.</param>
    private record struct Incoming(
        ulong Transfer,
        Fate Fate,
        ulong Bytes,
        ulong? SaidBytes,
        uint Fingerprint,
        RefuseReason Reason
    );
}
