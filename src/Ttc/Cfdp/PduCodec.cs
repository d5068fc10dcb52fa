using System.Text;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// The wire form of CFDP version 2 (CCSDS 727.0-B-5), without PDU CRCs, large files or segment metadata.
/// </summary>
public static class PduCodec
{
    // The header's first byte. The bits that are not named ask for a PDU CRC or a large file.
    private const int Version = 0x20;
    private const int FileDataFlag = 0x10;
    private const int TowardSenderFlag = 0x08;
    private const int UnacknowledgedFlag = 0x04;
    private const int SupportedFlags = FileDataFlag | TowardSenderFlag | UnacknowledgedFlag;

    // The header's fourth byte holds two widths, each less one, and above each a flag for segmentation.
    private const int SegmentationFlags = 0x88;

    // In a Metadata PDU, above the checksum's type.
    private const int ClosureFlag = 0x40;

    // An ACK's subtype where it answers a Finished PDU, and its transaction status.
    private const int FinishedSubtype = 1;
    private const int ActiveStatus = 1;

    // A Finished PDU's delivery code and file status.
    private const int CompleteAndRetained = 0b010;
    private const int IncompleteAndDiscarded = 0b100;

    public static byte[] Encode(Pdu pdu)
    {
        var body = new OctetWriter();
        WriteBody(body, pdu);

        var transaction = pdu.Transaction;
        var writer = new OctetWriter();
        writer.WriteByte(FlagsOf(pdu));
        writer.WriteUInt16((ushort)body.Written.Length);
        writer.WriteByte(Nibbles(transaction.EntityBytes - 1, transaction.NumberBytes - 1));
        writer.WriteUnsigned(transaction.Source, transaction.EntityBytes);
        writer.WriteUnsigned(transaction.Number, transaction.NumberBytes);
        writer.WriteUnsigned(transaction.Destination, transaction.EntityBytes);
        writer.WriteBytes(body.Written);
        return writer.ToArray();
    }

    public static Pdu Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new OctetReader(bytes, "CFDP PDU");
        int flags = reader.ReadByte();
        int bodyBytes = reader.ReadUInt16();
        int widths = reader.ReadByte();
        bool isSupported = (flags & ~SupportedFlags) == Version && (widths & SegmentationFlags) == 0;
        if (!isSupported)
        {
            throw new InvalidDataException(
                $"the CFDP header has the flags {flags:x2} and {widths:x2}, which are not supported"
            );
        }

        var transaction = ReadTransaction(ref reader, widths);
        int foundBytes = reader.Rest.Length;
        if (foundBytes != bodyBytes)
            throw new InvalidDataException($"the CFDP PDU has {foundBytes} bytes of data, expected {bodyBytes}");

        Pdu pdu;
        if ((flags & FileDataFlag) != 0)
            pdu = ReadFileData(ref reader, transaction);
        else
            pdu = ReadDirective(ref reader, transaction);
        return pdu with { IsAcknowledgedMode = (flags & UnacknowledgedFlag) == 0 };
    }

    private static int FlagsOf(Pdu pdu)
    {
        int flags = Version;
        if (pdu is FileDataPdu)
            flags |= FileDataFlag;
        if (pdu is NakPdu or FinishedPdu or AckPdu { Acknowledged: Directive.EndOfFile })
            flags |= TowardSenderFlag;
        if (!pdu.IsAcknowledgedMode)
            flags |= UnacknowledgedFlag;
        return flags;
    }

    private static void WriteBody(OctetWriter writer, Pdu pdu)
    {
        switch (pdu)
        {
            case FileDataPdu data:
                writer.WriteUInt32(data.Offset);
                writer.WriteBytes(data.Data);
                break;
            case MetadataPdu metadata:
                WriteMetadata(writer, metadata);
                break;
            case EndOfFilePdu end:
                WriteEndOfFile(writer, end);
                break;
            case FinishedPdu finished:
                WriteFinished(writer, finished);
                break;
            case AckPdu ack:
                WriteAck(writer, ack);
                break;
            case NakPdu nak:
                WriteNak(writer, nak);
                break;
            default:
                throw new ArgumentException($"{pdu.GetType().Name} has no wire form.", nameof(pdu));
        }
    }

    private static void WriteMetadata(OctetWriter writer, MetadataPdu metadata)
    {
        int closure = metadata.RequestsClosure ? ClosureFlag : 0;
        writer.WriteByte((int)Directive.Metadata);
        writer.WriteByte(closure | metadata.ChecksumType);
        writer.WriteUInt32(metadata.FileBytes);
        WriteName(writer, metadata.SourceName);
        WriteName(writer, metadata.DestinationName);
    }

    private static void WriteEndOfFile(OctetWriter writer, EndOfFilePdu end)
    {
        writer.WriteByte((int)Directive.EndOfFile);
        writer.WriteByte(Nibbles((int)end.Condition, 0));
        writer.WriteUInt32(end.Checksum);
        writer.WriteUInt32(end.FileBytes);
    }

    private static void WriteFinished(OctetWriter writer, FinishedPdu finished)
    {
        int status = finished.Condition == Condition.NoError ? CompleteAndRetained : IncompleteAndDiscarded;
        writer.WriteByte((int)Directive.Finished);
        writer.WriteByte(Nibbles((int)finished.Condition, status));
    }

    private static void WriteAck(OctetWriter writer, AckPdu ack)
    {
        int subtype = ack.Acknowledged == Directive.Finished ? FinishedSubtype : 0;
        writer.WriteByte((int)Directive.Ack);
        writer.WriteByte(Nibbles((int)ack.Acknowledged, subtype));
        writer.WriteByte(Nibbles((int)ack.Condition, ActiveStatus));
    }

    private static void WriteNak(OctetWriter writer, NakPdu nak)
    {
        writer.WriteByte((int)Directive.Nak);
        writer.WriteUInt32(nak.ScopeStart);
        writer.WriteUInt32(nak.ScopeEnd);
        foreach (var (start, end) in nak.Missing)
        {
            writer.WriteUInt32(start);
            writer.WriteUInt32(end);
        }
    }

    private static void WriteName(OctetWriter writer, string name)
    {
        writer.WriteByte(checked((byte)name.Length));
        writer.WriteBytes(Encoding.Latin1.GetBytes(name));
    }

    private static Transaction ReadTransaction(ref OctetReader reader, int widths)
    {
        int entityBytes = HighNibble(widths) + 1;
        int numberBytes = LowNibble(widths) + 1;
        ulong source = reader.ReadUnsigned(entityBytes);
        ulong number = reader.ReadUnsigned(numberBytes);
        ulong destination = reader.ReadUnsigned(entityBytes);
        return new(source, number, destination, entityBytes, numberBytes);
    }

    private static FileDataPdu ReadFileData(ref OctetReader reader, Transaction transaction)
    {
        uint offset = reader.ReadUInt32();
        return new(transaction, offset, reader.Rest.ToArray());
    }

    private static Pdu ReadDirective(ref OctetReader reader, Transaction transaction)
    {
        var directive = (Directive)reader.ReadByte();
        if (directive == Directive.Nak)
            return ReadNak(ref reader, transaction);

        // Every other directive starts with a byte of codes and flags.
        int codes = reader.ReadByte();
        return directive switch
        {
            Directive.Metadata => ReadMetadata(ref reader, transaction, codes),
            Directive.EndOfFile => ReadEndOfFile(ref reader, transaction, codes),
            Directive.Finished => new FinishedPdu(transaction, (Condition)HighNibble(codes)),
            Directive.Ack => ReadAck(ref reader, transaction, codes),
            _ => throw new InvalidDataException($"the CFDP directive {(int)directive} is not supported"),
        };
    }

    private static MetadataPdu ReadMetadata(ref OctetReader reader, Transaction transaction, int codes)
    {
        uint fileBytes = reader.ReadUInt32();
        string sourceName = ReadName(ref reader);
        string destinationName = ReadName(ref reader);
        return new(transaction, fileBytes, sourceName, destinationName)
        {
            RequestsClosure = (codes & ClosureFlag) != 0,
            ChecksumType = (byte)LowNibble(codes),
        };
    }

    private static EndOfFilePdu ReadEndOfFile(ref OctetReader reader, Transaction transaction, int codes)
    {
        uint checksum = reader.ReadUInt32();
        uint fileBytes = reader.ReadUInt32();
        return new(transaction, (Condition)HighNibble(codes), checksum, fileBytes);
    }

    private static AckPdu ReadAck(ref OctetReader reader, Transaction transaction, int codes)
    {
        int conditionAndStatus = reader.ReadByte();
        return new(transaction, (Directive)HighNibble(codes), (Condition)HighNibble(conditionAndStatus));
    }

    private static NakPdu ReadNak(ref OctetReader reader, Transaction transaction)
    {
        uint scopeStart = reader.ReadUInt32();
        uint scopeEnd = reader.ReadUInt32();
        List<(uint, uint)> missing = [];
        while (!reader.Rest.IsEmpty)
        {
            uint start = reader.ReadUInt32();
            uint end = reader.ReadUInt32();
            missing.Add((start, end));
        }

        return new(transaction, scopeStart, scopeEnd, missing);
    }

    private static string ReadName(ref OctetReader reader)
    {
        int length = reader.ReadByte();
        var letters = reader.ReadBytes(length);
        return Encoding.Latin1.GetString(letters);
    }

    private static int Nibbles(int high, int low) => (high << 4) | low;

    private static int HighNibble(int octet) => octet >> 4;

    private static int LowNibble(int octet) => octet & 0xF;
}
