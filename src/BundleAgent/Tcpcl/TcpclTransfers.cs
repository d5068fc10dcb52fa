using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;
using Fsw.BundleAgent.Streams;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>The bundles that pass both ways in an established session (RFC 9174 section 5.2). A last segment is acknowledged only once its bundle is durable.</summary>
/// <param name="peer">The other end's SESS_INIT.</param>
internal sealed class TcpclTransfers(Custody custody, Link link, TcpclMessage peer, int mostBundleBytes)
{
    private const int MostUnacknowledged = 4096;
    private const int SegmentBytes = 1 << 16;

    private readonly Queue<(TcpclMessage Reply, bool AwaitsStore)> _replies = [];
    private readonly Queue<bool> _settled = [];
    private readonly Dictionary<ulong, (StoredBundle Bundle, int Bytes)> _unacknowledged = [];
    private readonly RecordReader _reader = new(custody.Store);
    private readonly BundleWriter _writer = new();
    private readonly ByteBuffer _incoming = new();
    private readonly ByteBuffer _outgoing = new();
    private Action<bool>? _settle;
    private ulong? _receiving;
    private ulong _sending;
    private int _sentBytes;
    private long _unacknowledgedBytes;

    public int WaitingReplies => _replies.Count;

    public bool IsIdle => _replies.Count == 0 && _unacknowledged.Count == 0 && _receiving is null;

    public void OnSegment(in TcpclMessage segment)
    {
        if ((segment.Flags & TcpclMessage.StartFlag) != 0)
        {
            _receiving = segment.Transfer;
            _incoming.Clear();
        }

        // The rest of a transfer that has been refused may already be on its way.
        if (_receiving != segment.Transfer)
            return;
        if (segment.NeedsExtension || _incoming.Length + segment.Data.Length > mostBundleBytes)
        {
            Refuse(
                segment.Transfer,
                segment.NeedsExtension ? RefuseReason.ExtensionFailure : RefuseReason.NotAcceptable
            );
            return;
        }

        segment.Data.CopyTo(_incoming.Extend((int)segment.Data.Length));
        bool isLast = (segment.Flags & TcpclMessage.EndFlag) != 0;
        if (isLast && custody.Receive(_incoming.Memory, link.Neighbour) is not Admission.Taken and var admission)
        {
            Refuse(
                segment.Transfer,
                admission == Admission.NoRoom ? RefuseReason.NoResources : RefuseReason.NotAcceptable
            );
            return;
        }

        _replies.Enqueue(
            (
                new(TcpclType.Ack)
                {
                    Flags = segment.Flags,
                    Transfer = segment.Transfer,
                    Bytes = (ulong)_incoming.Length,
                },
                isLast
            )
        );
        if (!isLast)
            return;
        _receiving = null;
        custody.Store.WhenDurable(_settle ??= _settled.Enqueue);
    }

    public void OnAnswer(in TcpclMessage answer)
    {
        if (
            !_unacknowledged.TryGetValue(answer.Transfer, out var sent)
            || (answer.Type == TcpclType.Ack && answer.Bytes != (ulong)sent.Bytes)
        )
        {
            return;
        }

        _unacknowledged.Remove(answer.Transfer);
        _unacknowledgedBytes -= sent.Bytes;
        if (answer.Transfer == _sending)
            _sentBytes = _outgoing.Length;
        if (answer.Type == TcpclType.Ack || answer.Reason == (byte)RefuseReason.Completed)
            custody.Release(sent.Bundle, BundleStatus.Forwarded);
        else
            Postpone(sent.Bundle);
    }

    /// <summary>Says whether it wrote anything.</summary>
    public bool Write(IBufferWriter<byte> output, bool mayBegin)
    {
        int written = 0;
        for (; _replies.TryPeek(out var next) && (!next.AwaitsStore || _settled.Count > 0); written++)
        {
            _replies.Dequeue();
            (
                !next.AwaitsStore || _settled.Dequeue()
                    ? next.Reply
                    : Refusal(next.Reply.Transfer, RefuseReason.NoResources)
            ).Write(output);
        }

        while (
            written < IStreamSession.WriteBytes
            && link.MaySend
            && (_sentBytes < _outgoing.Length || (mayBegin && TryBegin()))
        )
        {
            int count = Math.Min(_outgoing.Length - _sentBytes, (int)Math.Min(peer.SegmentBytes, SegmentBytes));
            int flags =
                (_sentBytes == 0 ? TcpclMessage.StartFlag : 0)
                | (_sentBytes + count == _outgoing.Length ? TcpclMessage.EndFlag : 0);
            new TcpclMessage(TcpclType.Segment)
            {
                Flags = (byte)flags,
                Transfer = _sending,
                Data = new(_outgoing.Memory.Slice(_sentBytes, count)),
            }.Write(output);
            link.Spend(count);
            (_sentBytes, written) = (_sentBytes + count, written + count);
        }

        return written > 0;
    }

    public void GiveBackAll()
    {
        foreach (var (bundle, _) in _unacknowledged.Values)
            custody.GiveBack(bundle);
        _unacknowledged.Clear();
    }

    private static TcpclMessage Refusal(ulong transfer, RefuseReason reason) =>
        new(TcpclType.Refuse) { Reason = (byte)reason, Transfer = transfer };

    private void Refuse(ulong transfer, RefuseReason reason)
    {
        _receiving = null;
        _replies.Enqueue((Refusal(transfer, reason), false));
    }

    private void Postpone(in StoredBundle bundle)
    {
        custody.GiveBack(bundle);
        link.BackOff();
    }

    private bool TryBegin()
    {
        while (
            _unacknowledged.Count < MostUnacknowledged
            && _unacknowledgedBytes < link.Settings.WindowBytes
            && link.TryTake(_reader, null, out var bundle)
        )
        {
            _outgoing.Clear();
            link.Encode(_reader, _writer, custody.NowMs, _outgoing);
            _sentBytes = _outgoing.Length;
            if ((ulong)_outgoing.Length <= peer.Bytes)
            {
                _unacknowledged[++_sending] = (bundle, _outgoing.Length);
                (_sentBytes, _unacknowledgedBytes) = (0, _unacknowledgedBytes + _outgoing.Length);
                return true;
            }

            // The margin is for the two numbers and the CRC that a fragment gains.
            int payloadBytes = (int)peer.Bytes - (_outgoing.Length - _reader.Bundle.Payload.Length) - 32;
            if (payloadBytes < 256 || !bundle.MayFragment || !custody.TrySplit(bundle, payloadBytes))
                Postpone(bundle);
        }

        return false;
    }
}
