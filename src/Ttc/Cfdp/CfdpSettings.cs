namespace Fsw.Ttc.Cfdp;

/// <summary>What both ends of a link must agree on, and how long each waits. CFDP calls it the MIB.</summary>
public sealed record CfdpSettings
{
    public static CfdpSettings Default { get; } = new();

    public ulong GroundEntity { get; init; } = 1;

    public ulong BoardEntity { get; init; } = 2;

    /// <summary>One way. Each wait for an answer is longer by the round trip.</summary>
    public double LightTimeS { get; init; }

    /// <summary>How long a Finished PDU waits for its ACK.</summary>
    public double AckTimerS { get; init; } = 1;

    /// <summary>How often it is sent again.</summary>
    public int AckLimit { get; init; } = 10;

    /// <summary>How long a NAK waits for something that it asked for.</summary>
    public double NakTimerS { get; init; } = 1;

    /// <summary>How often in a row it is sent again in vain.</summary>
    public int NakLimit { get; init; } = 10;

    /// <summary>In class 1, how long to wait after the EOF for PDUs that it has overtaken.</summary>
    public double CheckTimerS { get; init; } = 1;

    /// <summary>How often that wait is repeated.</summary>
    public int CheckLimit { get; init; } = 4;

    /// <summary>How long the other end may be silent.</summary>
    public double InactivityS { get; init; } = 60;

    /// <summary>Of the files that are sent. Those that are received name their own.</summary>
    public ChecksumType Checksum { get; init; } = ChecksumType.Crc32C;

    /// <summary>Whether files are sent in class 2, or in class 1 with closure.</summary>
    public bool SendsAcknowledged { get; init; } = true;

    /// <summary>Whether the PDUs of a file that is sent have a CRC. Answers have one if the sender's PDUs do.</summary>
    public bool SendsPduCrc { get; init; }

    public double RoundTripS => 2 * LightTimeS;

    /// <summary>How much of a file goes in one PDU.</summary>
    internal int SegmentBytes { get; init; } = FileSender.SegmentBytes;

    private int EntityBytes => Transaction.WidthOf(Math.Max(GroundEntity, BoardEntity));

    public Transaction Up(uint number) => new(GroundEntity, number, BoardEntity, EntityBytes);

    public Transaction Down(uint number) => new(BoardEntity, number, GroundEntity, EntityBytes);
}
