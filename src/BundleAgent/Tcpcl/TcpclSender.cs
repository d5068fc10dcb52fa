using System.Buffers;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Tcpcl;

/// <summary>The bundles that go in an established session (RFC 9174 section 5.2), one to a transfer.</summary>
/// <param name="peer">The other end's SESS_INIT.</param>
internal sealed class TcpclSender(BundleProcessor processor, Link link, TcpclMessage peer)
{
    private const int MaxUnacknowledged = 4096;
    private const int MaxSegmentBytes = 1 << 16;

    // For the two numbers and the CRC that a fragment gains.
    private const int FragmentMarginBytes = 32;
    private const int MinFragmentBytes = 256;

    private readonly Dictionary<ulong, (StoredBundle Bundle, int Bytes)> _unacknowledged = [];
    private readonly RecordReader _reader = new(processor.Store);
    private readonly BundleWriter _writer = new();
    private long _unacknowledgedBytes;

    // The latest transfer: its ID, its bundle, and how much of that has gone.
    private ulong _transfer;
    private readonly ByteBuffer _bundle = new();
    private int _sentBytes;

    public bool IsIdle => _unacknowledged.Count == 0;

    private int UnsentBytes => _bundle.Length - _sentBytes;

    private bool HasWindow =>
        _unacknowledged.Count < MaxUnacknowledged && _unacknowledgedBytes < link.Settings.WindowBytes;

    /// <summary>Takes an acknowledgement or a refusal.</summary>
    public void OnAnswer(in TcpclMessage answer)
    {
        if (!_unacknowledged.TryGetValue(answer.Transfer, out var sent))
            return;
        bool isAck = answer.Type == TcpclType.Ack;
        if (isAck && answer.Bytes != (ulong)sent.Bytes)
            return;

        _unacknowledged.Remove(answer.Transfer);
        _unacknowledgedBytes -= sent.Bytes;
        if (answer.Transfer == _transfer)
            DropUnsent();

        bool peerHasBundle = isAck || answer.Reason == (byte)RefuseReason.Completed;
        if (peerHasBundle)
            processor.Release(sent.Bundle, BundleStatus.Forwarded);
        else
            Postpone(sent.Bundle);
    }

    /// <summary>Writes until it has reached a number of bytes or the link's rate, and says how much data.</summary>
    public int WriteSegments(IBufferWriter<byte> output, int enoughBytes, bool mayBegin)
    {
        int writtenBytes = 0;
        while (writtenBytes < enoughBytes && link.MaySend)
        {
            if (UnsentBytes == 0 && mayBegin)
                BeginNextTransfer();
            if (UnsentBytes == 0)
                break;
            writtenBytes += WriteSegment(output);
        }

        return writtenBytes;
    }

    public void GiveBackAll()
    {
        foreach (var (bundle, _) in _unacknowledged.Values)
            processor.GiveBack(bundle);
        _unacknowledged.Clear();
    }

    private int WriteSegment(IBufferWriter<byte> output)
    {
        int segmentBytes = (int)Math.Min(peer.SegmentBytes, MaxSegmentBytes);
        int count = Math.Min(UnsentBytes, segmentBytes);
        byte flags = 0;
        if (_sentBytes == 0)
            flags |= TcpclMessage.StartFlag;
        if (count == UnsentBytes)
            flags |= TcpclMessage.EndFlag;

        var segment = new TcpclMessage(TcpclType.Segment)
        {
            Flags = flags,
            Transfer = _transfer,
            Data = new(_bundle.Memory.Slice(_sentBytes, count)),
        };
        segment.Write(output);
        link.Spend(count);
        _sentBytes += count;
        return count;
    }

    /// <summary>Leaves nothing unsent if no bundle can go.</summary>
    private void BeginNextTransfer()
    {
        while (HasWindow)
        {
            bool hasBundle = link.TryTake(_reader, maxBytes: null, out var stored);
            if (!hasBundle)
                return;

            _bundle.Clear();
            link.Encode(_reader, _writer, processor.NowMs, _bundle);
            if ((ulong)_bundle.Length <= peer.Bytes)
            {
                _transfer++;
                _sentBytes = 0;
                _unacknowledged[_transfer] = (stored, _bundle.Length);
                _unacknowledgedBytes += _bundle.Length;
                return;
            }

            DropUnsent();
            SplitOrPostpone(stored);
        }
    }

    /// <summary>For the bundle just encoded, which is larger than the peer will take.</summary>
    private void SplitOrPostpone(in StoredBundle stored)
    {
        int blockBytes = _bundle.Length - _reader.Bundle.Payload.Length;
        int payloadBytes = (int)peer.Bytes - blockBytes - FragmentMarginBytes;
        bool isSplit = false;
        if (payloadBytes >= MinFragmentBytes && stored.MayFragment)
            isSplit = processor.TrySplit(stored, payloadBytes);
        if (!isSplit)
            Postpone(stored);
    }

    private void DropUnsent() => _sentBytes = _bundle.Length;

    private void Postpone(in StoredBundle stored)
    {
        processor.GiveBack(stored);
        link.BackOff();
    }
}
