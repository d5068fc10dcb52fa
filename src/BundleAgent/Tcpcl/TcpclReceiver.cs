using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>
/// The bundles that come in an established session (RFC 9174 section 5.2). A last segment is acknowledged only once
/// its bundle is durable.
/// </summary>
internal sealed class TcpclReceiver(BundleProcessor processor, long neighbour, int maxTransferBytes)
{
    // The store's results come in the order of the replies that await them.
    private readonly Queue<(TcpclMessage Reply, bool AwaitsStore)> _replies = [];
    private readonly Queue<bool> _storeResults = [];
    private readonly ByteBuffer _bundle = new();
    private Action<bool>? _settle;

    // The transfer that is under way, or null.
    private ulong? _transfer;

    public int WaitingReplies => _replies.Count;

    public bool IsIdle => _replies.Count == 0 && _transfer is null;

    private bool HasReplyReady => _replies.TryPeek(out var next) && (!next.AwaitsStore || _storeResults.Count > 0);

    public void OnSegment(in TcpclMessage segment)
    {
        if (segment.StartsTransfer)
        {
            _transfer = segment.Transfer;
            _bundle.Clear();
        }

        // The rest of a transfer that has been refused may already be on its way.
        if (_transfer != segment.Transfer)
            return;

        if (segment.NeedsExtension)
            Refuse(segment.Transfer, RefuseReason.ExtensionFailure);
        else if (_bundle.Length + segment.Data.Length > maxTransferBytes)
            Refuse(segment.Transfer, RefuseReason.NotAcceptable);
        else
            Take(segment);
    }

    /// <summary>Says how many it wrote.</summary>
    public int WriteReplies(IBufferWriter<byte> output)
    {
        int written = 0;
        while (HasReplyReady)
        {
            var reply = TakeReply();
            reply.Write(output);
            written++;
        }

        return written;
    }

    private static TcpclMessage Refusal(ulong transfer, RefuseReason reason) =>
        new(TcpclType.Refuse) { Reason = (byte)reason, Transfer = transfer };

    private void Take(in TcpclMessage segment)
    {
        var added = _bundle.Extend((int)segment.Data.Length);
        segment.Data.CopyTo(added);
        var ack = new TcpclMessage(TcpclType.Ack)
        {
            Flags = segment.Flags,
            Transfer = segment.Transfer,
            Bytes = (ulong)_bundle.Length,
        };
        if (segment.EndsTransfer)
            Complete(ack);
        else
            _replies.Enqueue((ack, AwaitsStore: false));
    }

    private void Complete(in TcpclMessage ack)
    {
        var reception = processor.Receive(_bundle.Memory, neighbour);
        if (reception != Reception.Accepted)
        {
            Refuse(ack.Transfer, reception == Reception.NoRoom ? RefuseReason.NoResources : RefuseReason.NotAcceptable);
            return;
        }

        _transfer = null;
        _replies.Enqueue((ack, AwaitsStore: true));
        _settle ??= _storeResults.Enqueue;
        processor.Store.WhenDurable(_settle);
    }

    private void Refuse(ulong transfer, RefuseReason reason)
    {
        _transfer = null;
        _replies.Enqueue((Refusal(transfer, reason), AwaitsStore: false));
    }

    private TcpclMessage TakeReply()
    {
        var (reply, awaitsStore) = _replies.Dequeue();
        if (!awaitsStore)
            return reply;
        bool isDurable = _storeResults.Dequeue();
        return isDurable ? reply : Refusal(reply.Transfer, RefuseReason.NoResources);
    }
}
