namespace Fsw.Ttc.Cfdp;

/// <summary>How a transfer ended, by CFDP's condition codes.</summary>
public enum Condition : byte
{
    NoError = 0,
    PositiveAckLimitReached = 1,
    KeepAliveLimitReached = 2,
    InvalidTransmissionMode = 3,
    FilestoreRejection = 4,
    ChecksumFailure = 5,
    FileSizeError = 6,
    NakLimitReached = 7,
    InactivityDetected = 8,
    InvalidFileStructure = 9,
    CheckLimitReached = 10,
    UnsupportedChecksum = 11,
    SuspendRequested = 14,
    CancelRequested = 15,
}

/// <summary>The code that leads each PDU but file data.</summary>
public enum Directive : byte
{
    EndOfFile = 4,
    Finished = 5,
    Ack = 6,
    Metadata = 7,
    Nak = 8,
    Prompt = 9,
    KeepAlive = 12,
}

/// <summary>What the entity that sends an ACK knows of the transaction.</summary>
public enum TransactionStatus : byte
{
    Undefined = 0,
    Active = 1,
    Terminated = 2,
    Unrecognized = 3,
}

/// <summary>What the receiver has done with the file.</summary>
public enum FileStatus : byte
{
    Discarded = 0,
    Rejected = 1,
    Retained = 2,
    Unreported = 3,
}

/// <summary>A CFDP protocol data unit.</summary>
/// <remarks>A size or an offset of 4 GiB or more reads as <see cref="uint.MaxValue"/>, which no file fits.</remarks>
public abstract record Pdu(Transaction Transaction)
{
    /// <summary>Class 2 if so, and class 1 if not.</summary>
    public bool IsAcknowledgedMode { get; init; } = true;

    /// <summary>Whether it ends in a CRC-16 on the wire.</summary>
    public bool HasCrc { get; init; }

    /// <summary>Whether its sizes and offsets have 64 bits on the wire.</summary>
    public bool IsLargeFile { get; init; }

    /// <summary>Whether it goes from the file's receiver to its sender.</summary>
    public bool IsTowardSender =>
        this is NakPdu or FinishedPdu or KeepAlivePdu or AckPdu { Acknowledged: Directive.EndOfFile };

    /// <summary>Gives another PDU this one's mode, CRC and width of sizes.</summary>
    public Pdu InKind(Pdu other) =>
        other with
        {
            IsAcknowledgedMode = IsAcknowledgedMode,
            HasCrc = HasCrc,
            IsLargeFile = IsLargeFile,
        };
}

/// <param name="FileBytes">0 for a file whose size is not known yet.</param>
public sealed record MetadataPdu(Transaction Transaction, uint FileBytes, string SourceName, string DestinationName)
    : Pdu(Transaction)
{
    public const byte Crc32C = 2;

    public byte ChecksumType { get; init; } = Crc32C;

    public bool RequestsClosure { get; init; }

    public IReadOnlyList<Tlv> Options
    {
        get;
        init => field = Tlv.Shared(value);
    } = Tlv.None;
}

public sealed record FileDataPdu(Transaction Transaction, uint Offset, byte[] Data) : Pdu(Transaction);

/// <param name="Condition">Any but <see cref="Condition.NoError"/> cancels the transfer.</param>
public sealed record EndOfFilePdu(Transaction Transaction, Condition Condition, uint Checksum, uint FileBytes)
    : Pdu(Transaction)
{
    /// <summary>The entity that cancelled the transfer.</summary>
    public ulong? FaultLocation { get; init; }
}

/// <param name="Missing">Ranges of bytes. The empty one at 0 stands for the metadata.</param>
public sealed record NakPdu(
    Transaction Transaction,
    uint ScopeStart,
    uint ScopeEnd,
    IReadOnlyList<(uint Start, uint End)> Missing
) : Pdu(Transaction);

public sealed record FinishedPdu(Transaction Transaction, Condition Condition) : Pdu(Transaction)
{
    /// <summary>The delivery code.</summary>
    public bool IsComplete { get; init; } = Condition == Condition.NoError;

    public FileStatus FileStatus { get; init; } =
        Condition == Condition.NoError ? FileStatus.Retained : FileStatus.Discarded;

    public IReadOnlyList<Tlv> FilestoreResponses
    {
        get;
        init => field = Tlv.Shared(value);
    } = Tlv.None;

    /// <summary>The entity that cancelled the transfer.</summary>
    public ulong? FaultLocation { get; init; }
}

public sealed record AckPdu(Transaction Transaction, Directive Acknowledged, Condition Condition) : Pdu(Transaction)
{
    public TransactionStatus Status { get; init; } = TransactionStatus.Active;
}

/// <param name="WantsKeepAlive">If not, it wants a NAK.</param>
public sealed record PromptPdu(Transaction Transaction, bool WantsKeepAlive) : Pdu(Transaction);

/// <param name="Progress">The end of the furthest bytes that have arrived.</param>
public sealed record KeepAlivePdu(Transaction Transaction, uint Progress) : Pdu(Transaction);
