using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Packets;

/// <summary>What both kinds of PUS packet share: the version before, and the CRC after.</summary>
internal static class PusFrame
{
    public const int CrcBytes = 2;

    // The first byte of a PUS header holds the version above four bits of flags.
    private const int Version = 2;
    private const int VersionShift = 4;
    private const int FlagsMask = 0xF;

    /// <summary>Starts a PUS packet's data. The caller writes the rest, and hands it to <see cref="Close"/>.</summary>
    public static OctetWriter Begin(int flags)
    {
        var writer = new OctetWriter();
        writer.WriteByte((Version << VersionShift) | flags);
        return writer;
    }

    public static byte[] Close(bool isCommand, int apid, int sequenceCount, OctetWriter data)
    {
        data.WriteUnsigned(0, CrcBytes);
        var packet = new SpacePacket(isCommand, HasSecondaryHeader: true, apid, sequenceCount, data.ToArray());
        return WithCrc(packet.Encode());
    }

    /// <summary>Encodes a space packet with a CRC after its data.</summary>
    public static byte[] EncodeChecked(SpacePacket packet)
    {
        var padded = packet with { Data = [.. packet.Data, .. new byte[CrcBytes]] };
        return WithCrc(padded.Encode());
    }

    /// <summary>Fills in a packet's last two bytes.</summary>
    public static byte[] WithCrc(byte[] packet)
    {
        ushort crc = Checksums.Crc16(packet.AsSpan(..^CrcBytes));
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(^CrcBytes), crc);
        return packet;
    }

    /// <summary>Decodes a space packet whose data ends in a CRC, checks the CRC and takes it off.</summary>
    public static SpacePacket DecodeChecked(ReadOnlySpan<byte> bytes, bool isCommand)
    {
        var packet = SpacePacket.Decode(bytes);
        if (packet.Data.Length < CrcBytes || Checksums.Crc16(bytes) != 0)
            throw new InvalidDataException("the packet's CRC is wrong");
        if (isCommand && !packet.IsCommand)
            throw new InvalidDataException("the packet is telemetry, expected a command");
        if (!isCommand && packet.IsCommand)
            throw new InvalidDataException("the packet is a command, expected telemetry");
        return packet with { Data = packet.Data[..^CrcBytes] };
    }

    /// <summary>Checks a PUS packet, and gives a reader that stands after its version and flags.</summary>
    public static SpacePacket Open(ReadOnlySpan<byte> bytes, bool isCommand, out OctetReader reader, out int flags)
    {
        var packet = DecodeChecked(bytes, isCommand);
        reader = new(packet.Data, "PUS header");
        int first = reader.ReadByte();
        int version = first >> VersionShift;
        if (!packet.HasSecondaryHeader || version != Version)
            throw new InvalidDataException($"the packet has no PUS header of version {Version}");
        flags = first & FlagsMask;
        return packet;
    }
}
