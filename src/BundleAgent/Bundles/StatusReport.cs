using System.Formats.Cbor;

namespace Fsw.BundleAgent.Bundles;

/// <summary>In the order of a report's four assertions.</summary>
public enum BundleStatus
{
    Received,
    Forwarded,
    Delivered,
    Deleted,
}

/// <summary>The reason codes of RFC 9171 section 6.1.1 that this agent gives.</summary>
public enum StatusReason
{
    None = 0,
    LifetimeExpired = 1,
    DestinationUnavailable = 5,
    HopLimitExceeded = 9,
    BlockUnsupported = 11,
}

/// <summary>The administrative record that tells what became of a bundle.</summary>
/// <param name="AtMs">In DTN time, if the bundle asked for times.</param>
/// <param name="Fragment">The part of the payload, if the bundle was a fragment.</param>
public sealed record StatusReport(
    BundleStatus Status,
    long? AtMs,
    StatusReason Reason,
    Endpoint Source,
    long CreatedMs,
    ulong Sequence,
    (ulong Offset, ulong Bytes)? Fragment
)
{
    private const int RecordType = 1;
    private const int Assertions = 4;

    /// <summary>Where a report asserts several things, this gives the last.</summary>
    public static StatusReport Decode(ReadOnlyMemory<byte> payload)
    {
        try
        {
            var reader = new CborReader(payload, CborConformanceMode.Lax);
            if (reader.ReadStartArray() != 2 || reader.ReadUInt64() != RecordType)
                throw new InvalidDataException("the administrative record is not a status report");
            bool isOfFragment = reader.ReadStartArray() == 6;
            var (status, atMs) = ReadAssertions(reader);
            var (reason, source, (createdMs, sequence)) = (
                (StatusReason)reader.ReadInt32(),
                Endpoint.Read(reader),
                reader.ReadPair()
            );
            return new(
                status,
                atMs,
                reason,
                source,
                DtnTime.Bounded(createdMs),
                sequence,
                isOfFragment ? (reader.ReadUInt64(), reader.ReadUInt64()) : null
            );
        }
        catch (Exception error) when (CborPairs.IsRefusal(error))
        {
            throw new InvalidDataException($"the status report is cut short or malformed: {error.Message}", error);
        }
    }

    public byte[] Encode()
    {
        var writer = new CborWriter();
        writer.WriteStartArray(2);
        writer.WriteInt32(RecordType);
        writer.WriteStartArray(Fragment is null ? 4 : 6);
        writer.WriteStartArray(Assertions);
        for (BundleStatus status = 0; (int)status < Assertions; status++)
        {
            long? atMs = status == Status ? AtMs : null;
            writer.WriteStartArray(atMs is null ? 1 : 2);
            writer.WriteBoolean(status == Status);
            if (atMs is not null)
                writer.WriteInt64(atMs.Value);
            writer.WriteEndArray();
        }

        writer.WriteEndArray();
        writer.WriteInt32((int)Reason);
        Source.Write(writer);
        writer.WritePair((ulong)CreatedMs, Sequence);
        if (Fragment is var (offset, bytes))
        {
            writer.WriteUInt64(offset);
            writer.WriteUInt64(bytes);
        }

        writer.WriteEndArray();
        writer.WriteEndArray();
        return writer.Encode();
    }

    private static (BundleStatus, long?) ReadAssertions(CborReader reader)
    {
        (BundleStatus, long?)? last = null;
        reader.ReadStartArray();
        for (BundleStatus status = 0; reader.PeekState() != CborReaderState.EndArray; status++)
        {
            bool hasTime = reader.ReadStartArray() == 2,
                isAsserted = reader.ReadBoolean();
            long? atMs = hasTime ? DtnTime.Bounded(reader.ReadUInt64()) : null;
            if (isAsserted)
                last = (status, atMs);
            reader.ReadEndArray();
        }

        reader.ReadEndArray();
        return last ?? throw new InvalidDataException("the status report asserts nothing");
    }
}
