using Fsw.Astro.Arithmetic;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Cfdp;

/// <summary>The wire form of CFDP version 2 (CCSDS 727.0-B-5): the header and the CRC around a PDU's data.</summary>
public static class PduCodec
{
    // The header's first byte.
    private const int VersionMask = 0xE0;
    private const int Version = 0x20;
    private const int FileDataFlag = 0x10;
    private const int TowardSenderFlag = 0x08;
    private const int UnacknowledgedFlag = 0x04;
    private const int CrcFlag = 0x02;
    private const int LargeFileFlag = 0x01;

    // The header's fourth byte holds two widths, each less one, and above each a flag for segmentation.
    private const int WidthMask = 0x7;
    private const int SegmentMetadataFlag = 0x08;

    private const int CrcBytes = sizeof(ushort);

    public static byte[] Encode(Pdu pdu)
    {
        byte[] body = PduWriter.BodyOf(pdu);
        int crcBytes = pdu.HasCrc ? CrcBytes : 0;

        var transaction = pdu.Transaction;
        var writer = new OctetWriter();
        writer.WriteByte(FlagsOf(pdu));
        writer.WriteUInt16(checked((ushort)(body.Length + crcBytes)));
        writer.WriteByte(Nibbles.Join(transaction.EntityBytes - 1, transaction.NumberBytes - 1));
        writer.WriteUnsigned(transaction.Source, transaction.EntityBytes);
        writer.WriteUnsigned(transaction.Number, transaction.NumberBytes);
        writer.WriteUnsigned(transaction.Destination, transaction.EntityBytes);
        writer.WriteBytes(body);
        if (pdu.HasCrc)
            writer.WriteUInt16(Checksums.Crc16(writer.Written));
        return writer.ToArray();
    }

    /// <remarks>The direction flag is for entities that forward PDUs. Here a PDU's type tells its direction.</remarks>
    public static Pdu Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new OctetReader(bytes, "CFDP PDU");
        int flags = reader.ReadByte();
        int dataBytes = reader.ReadUInt16();
        int widths = reader.ReadByte();
        if ((flags & VersionMask) != Version)
            throw new InvalidDataException($"the CFDP header starts with {flags:x2}, which is not version 2");

        var transaction = ReadTransaction(ref reader, widths);
        int foundBytes = reader.Rest.Length;
        if (foundBytes != dataBytes)
            throw new InvalidDataException($"the CFDP PDU has {foundBytes} bytes of data, expected {dataBytes}");

        bool hasCrc = (flags & CrcFlag) != 0;
        if (hasCrc && (dataBytes < CrcBytes || Checksums.Crc16(bytes) != 0))
            throw new InvalidDataException("the CFDP PDU's CRC is wrong");

        bool isLargeFile = (flags & LargeFileFlag) != 0;
        var body = new PduReader(hasCrc ? reader.Rest[..^CrcBytes] : reader.Rest, transaction, isLargeFile);
        bool hasSegmentMetadata = (widths & SegmentMetadataFlag) != 0;
        Pdu pdu = (flags & FileDataFlag) != 0 ? body.ReadFileData(hasSegmentMetadata) : body.ReadDirective();
        return pdu with
        {
            IsAcknowledgedMode = (flags & UnacknowledgedFlag) == 0,
            HasCrc = hasCrc,
            IsLargeFile = isLargeFile,
        };
    }

    private static int FlagsOf(Pdu pdu)
    {
        int flags = Version;
        if (pdu is FileDataPdu)
            flags |= FileDataFlag;
        if (pdu.IsTowardSender)
            flags |= TowardSenderFlag;
        if (!pdu.IsAcknowledgedMode)
            flags |= UnacknowledgedFlag;
        if (pdu.HasCrc)
            flags |= CrcFlag;
        if (pdu.IsLargeFile)
            flags |= LargeFileFlag;
        return flags;
    }

    private static Transaction ReadTransaction(ref OctetReader reader, int widths)
    {
        int entityBytes = (Nibbles.High(widths) & WidthMask) + 1;
        int numberBytes = (Nibbles.Low(widths) & WidthMask) + 1;
        ulong source = reader.ReadUnsigned(entityBytes);
        ulong number = reader.ReadUnsigned(numberBytes);
        ulong destination = reader.ReadUnsigned(entityBytes);
        return new(source, number, destination, entityBytes, numberBytes);
    }
}
