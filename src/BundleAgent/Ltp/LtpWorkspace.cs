using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// Takes an LTP segment for a neighbour. The bytes are valid only during the call, which must not call the agent.
/// </summary>
/// <param name="isData">
/// Data needs the laser link. Any other segment takes the neighbour's <see cref="ReturnPath"/>.
/// </param>
public delegate void SegmentHandler(long neighbour, ReadOnlySpan<byte> segment, bool isData);

/// <summary>What the sessions with all neighbours share.</summary>
internal sealed class LtpWorkspace
{
    // Serial numbers start low, which keeps them short.
    private const int MaxFirstSerial = 16_000;

    private readonly ByteBuffer _segment = new();
    private readonly SeededRandom _random;

    public LtpWorkspace(BundleProcessor processor, AgentSettings settings, IDisk disk)
    {
        uint seed = processor.Store.NextSerial() ?? 0;
        _random = new(seed);
        Processor = processor;
        MaxBlockBytes = settings.MaxTransferBytes;
        Reader = new(processor.Store);
        Buffers = new(disk, settings.ReceiveMemoryBytes);
    }

    public BundleProcessor Processor { get; }

    public long Engine => Processor.NodeId.Node;

    public int MaxBlockBytes { get; }

    public RecordReader Reader { get; }

    public BundleWriter Writer { get; } = new();

    public BlockBuffers Buffers { get; }

    /// <summary>A session's serial numbers start at random (RFC 5326 section 3.2.1).</summary>
    public ulong DrawFirstSerial() => (ulong)(1 + _random.Below(MaxFirstSerial));

    public void Send(Link link, scoped in Segment segment, SegmentHandler send, ByteRanges? claims = null)
    {
        var buffer = _segment.Resize(link.Settings.SegmentBytes);
        var bytes = segment.Write(buffer, claims);
        bool takesLaserLink = segment.IsData || link.Settings.ReturnPath == ReturnPath.Link;
        if (takesLaserLink)
            link.Spend(bytes.Length);
        send(link.Neighbour, bytes, segment.IsData);
    }
}
