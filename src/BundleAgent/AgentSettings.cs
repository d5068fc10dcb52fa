namespace Fsw.BundleAgent;

/// <summary>
/// How LTP's reports, acknowledgements and cancellations travel. Data always waits for an open contact.
/// </summary>
public enum ReturnPath
{
    /// <summary>
    /// On the laser link, while a contact with the neighbour is open in either direction. Timers pause between
    /// contacts.
    /// </summary>
    Link,

    /// <summary>
    /// On a radio link that is always up. A link with Mars needs this: the reports for its last 40 minutes come when
    /// the sender's terminal has turned away.
    /// </summary>
    Radio,
}

public sealed record NeighbourSettings
{
    public ReturnPath ReturnPath { get; init; } = ReturnPath.Radio;

    /// <summary>The largest LTP segment, with its header.</summary>
    public int SegmentBytes { get; init; } = 1400;

    /// <summary>
    /// Bundles share an LTP block up to this size, or a tenth of a second of the link. 0 gives each its own.
    /// </summary>
    public int BlockBytes { get; init; } = 1 << 19;

    /// <summary>The most that may be sent and not yet acknowledged.</summary>
    public long WindowBytes { get; init; } = long.MaxValue;

    /// <summary>What a timer allows beyond twice the light time: both ends' ticks, and the receiver's sync.</summary>
    public double TimerMarginS { get; init; } = 5;

    /// <summary>
    /// The rate of a link that needs no contact and no lock, such as one on the ground. Null for a scheduled link.
    /// </summary>
    public double? StandingRateBitsPerS { get; init; }

    /// <summary>Whether bundles go by TCPCL, and not by LTP.</summary>
    public bool UsesTcp { get; init; }
}

public sealed record AgentSettings
{
    // What a bundle's blocks and its forwarding may add to its payload.
    private const int BlocksAllowanceBytes = 8192;

    public long StoreBytes { get; init; } = 4L << 30;

    /// <summary>The largest payload. A bundle of this size is held in memory whole.</summary>
    public int MostBundleBytes { get; init; } = 16 << 20;

    /// <summary>What incomplete LTP blocks may take of memory. Beyond it they wait on disk.</summary>
    public int ReceiveMemoryBytes { get; init; } = 12 << 20;

    /// <summary>
    /// How far ahead of the contact's rate a tick may send. Ticks further apart than this leave the link idle between
    /// them.
    /// </summary>
    public double SendAheadS { get; init; } = 1;

    /// <summary>
    /// Node numbers that each stand for any one of some nodes, such as "the ground" for three stations. A bundle for
    /// one goes to whichever member is best, and is delivered there, unless the member has the number as a neighbour.
    /// </summary>
    public IReadOnlyDictionary<long, long[]> Groups { get; init; } = new Dictionary<long, long[]>();

    /// <summary>The numbers of the nodes that dtn endpoints name, this node among them.</summary>
    public IReadOnlyDictionary<string, long> Names { get; init; } = new Dictionary<string, long>();

    public IReadOnlyDictionary<long, NeighbourSettings> Neighbours { get; init; } =
        new Dictionary<long, NeighbourSettings>();

    /// <summary>For any node that is not among the neighbours. Null to exchange nothing with such a node.</summary>
    public NeighbourSettings? OtherNeighbours { get; init; } = new();

    /// <summary>RFC 9171 section 5.1 wants them off unless asked for, since they can multiply traffic.</summary>
    public bool SendsStatusReports { get; init; }

    /// <summary>The largest LTP block or TCPCL transfer.</summary>
    internal int MaxTransferBytes => MostBundleBytes + BlocksAllowanceBytes;

    internal NeighbourSettings? Of(long neighbour) => Neighbours.GetValueOrDefault(neighbour) ?? OtherNeighbours;
}
