using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>Takes an LTP segment for a neighbour. The bytes are valid only during the call, which must not call the agent.</summary>
/// <param name="isData">Data needs the laser link. Any other segment takes the neighbour's <see cref="ReturnPath"/>.</param>
public delegate void SegmentHandler(long neighbour, ReadOnlySpan<byte> segment, bool isData);

/// <summary>What the sessions with all neighbours share.</summary>
internal sealed class LtpWorkspace(Custody custody, AgentSettings settings, IDisk disk)
{
    private readonly ByteBuffer _segment = new();
    private readonly SeededRandom _random = new(custody.Store.NextSerial() ?? 0);

    public Custody Custody => custody;

    public long Engine => custody.NodeId.Node;

    public int MostBlockBytes => settings.MostTransferBytes;

    public RecordReader Reader { get; } = new(custody.Store);

    public BundleWriter Writer { get; } = new();

    public BlockBuffers Buffers { get; } = new(disk, settings.ReceiveMemoryBytes);

    /// <summary>A session's serial numbers start at random (RFC 5326 section 3.2.1), and low, which keeps them short.</summary>
    public ulong FirstSerial() => (ulong)(1 + _random.Below(16_000));

    public void Send(Link link, scoped in Segment segment, SegmentHandler send, ByteRanges? claims = null)
    {
        var bytes = segment.Write(_segment.Resize(link.Settings.SegmentBytes), claims);
        if (segment.IsData || link.Settings.ReturnPath == ReturnPath.Link)
            link.Spend(bytes.Length);
        send(link.Neighbour, bytes, segment.IsData);
    }
}
