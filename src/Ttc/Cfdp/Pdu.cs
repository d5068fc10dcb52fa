namespace Fsw.Ttc.Cfdp;

/// <summary>How a transfer ended, by CFDP's condition codes.</summary>
public enum Condition : byte
{
    NoError = 0,
    FilestoreRejection = 4,
    ChecksumFailure = 5,
    FileSizeError = 6,
    UnsupportedChecksum = 11,
}

/// <summary>The code that leads each PDU but file data.</summary>
public enum Directive : byte
{
    EndOfFile = 4,
    Finished = 5,
    Ack = 6,
    Metadata = 7,
    Nak = 8,
}

/// <summary>A CFDP protocol data unit, for files under 4 GiB.</summary>
public abstract record Pdu(Transaction Transaction)
{
    public bool IsAcknowledgedMode { get; init; } = true;
}

public sealed record MetadataPdu(Transaction Transaction, uint FileBytes, string SourceName, string DestinationName)
    : Pdu(Transaction)
{
    public const byte Crc32C = 2;

    public byte ChecksumType { get; init; } = Crc32C;

    public bool RequestsClosure { get; init; }
}

public sealed record FileDataPdu(Transaction Transaction, uint Offset, byte[] Data) : Pdu(Transaction);

public sealed record EndOfFilePdu(Transaction Transaction, Condition Condition, uint Checksum, uint FileBytes)
    : Pdu(Transaction);

/// <param name="Missing">Ranges of bytes. The empty one at 0 stands for the metadata.</param>
public sealed record NakPdu(
    Transaction Transaction,
    uint ScopeStart,
    uint ScopeEnd,
    IReadOnlyList<(uint Start, uint End)> Missing
) : Pdu(Transaction);

public sealed record FinishedPdu(Transaction Transaction, Condition Condition) : Pdu(Transaction);

public sealed record AckPdu(Transaction Transaction, Directive Acknowledged, Condition Condition) : Pdu(Transaction);
