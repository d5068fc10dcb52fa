using System.Buffers.Binary;
using Fsw.Astro;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Packets;

/// <summary>A PUS-C telecommand.</summary>
public sealed record Telecommand(int Apid, int SequenceCount, byte Service, byte Subtype, byte[] Arguments)
{
    /// <summary>Which reports are asked for. The daemon sends all of them regardless.</summary>
    public int AcknowledgementFlags { get; init; } = 0xF;

    public ushort SourceId { get; init; }

    public uint RequestId => new SpacePacket(true, true, Apid, SequenceCount, []).RequestId;

    public static Telecommand Decode(ReadOnlySpan<byte> bytes)
    {
        var packet = PusFrame.Open(bytes, isCommand: true, out var reader, out int flags);
        var (service, subtype, sourceId) = (reader.Byte(), reader.Byte(), (ushort)reader.Whole(2));
        return new(packet.Apid, packet.SequenceCount, service, subtype, reader.Rest.ToArray())
        {
            AcknowledgementFlags = flags,
            SourceId = sourceId,
        };
    }

    public byte[] Encode() =>
        PusFrame.Close(
            true,
            Apid,
            SequenceCount,
            PusFrame.Begin(AcknowledgementFlags).Byte(Service).Byte(Subtype).Whole(SourceId, 2).Bytes(Arguments)
        );
}

/// <summary>A PUS-C telemetry packet. Its time is a CUC code from the Unix epoch: 0x2F, 4 bytes of seconds and 3 of fraction.</summary>
/// <param name="Time">Null for a mission that has no time field.</param>
public sealed record Telemetry(
    int Apid,
    int SequenceCount,
    byte Service,
    byte Subtype,
    ushort MessageCount,
    Instant? Time,
    byte[] Data
)
{
    private const byte CucPreamble = 0x2F;
    private const double FractionsPerS = 1 << 24;

    public ushort DestinationId { get; init; }

    public static Telemetry Decode(ReadOnlySpan<byte> bytes, bool hasTime = true)
    {
        var packet = PusFrame.Open(bytes, isCommand: false, out var reader, out _);
        var (service, subtype, count, destinationId) = (
            reader.Byte(),
            reader.Byte(),
            (ushort)reader.Whole(2),
            (ushort)reader.Whole(2)
        );
        if (hasTime && reader.Byte() is not CucPreamble and var preamble)
            throw new InvalidDataException($"the time code starts with {preamble:x2}, expected {CucPreamble:x2}");
        Instant? time = hasTime
            ? Instant.FromUnixSeconds((long)reader.Whole(4)).PlusSeconds(reader.Whole(3) / FractionsPerS)
            : null;
        return new(packet.Apid, packet.SequenceCount, service, subtype, count, time, reader.Rest.ToArray())
        {
            DestinationId = destinationId,
        };
    }

    public byte[] Encode()
    {
        var writer = PusFrame.Begin(0).Byte(Service).Byte(Subtype).Whole(MessageCount, 2).Whole(DestinationId, 2);
        if (Time is { } time)
        {
            writer
                .Byte(CucPreamble)
                .Whole((ulong)time.UnixSeconds, 4)
                .Whole((ulong)(time.UnixMicroseconds % 1_000_000 * FractionsPerS / 1e6), 3);
        }

        return PusFrame.Close(false, Apid, SequenceCount, writer.Bytes(Data));
    }
}

/// <summary>What both kinds of PUS packet share: the version before, and the CRC after.</summary>
internal static class PusFrame
{
    public const int CrcBytes = 2;
    private const int Version = 2;

    public static OctetWriter Begin(int flags) => new OctetWriter().Byte((Version << 4) | flags);

    public static byte[] Close(bool isCommand, int apid, int sequenceCount, OctetWriter data) =>
        WithCrc(new SpacePacket(isCommand, true, apid, sequenceCount, data.Whole(0, CrcBytes).ToArray()).Encode());

    /// <summary>Fills in a packet's last two bytes.</summary>
    public static byte[] WithCrc(byte[] packet)
    {
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(^CrcBytes), Checksums.Crc16(packet.AsSpan(..^CrcBytes)));
        return packet;
    }

    /// <summary>A packet whose data ends in a CRC, without it.</summary>
    public static SpacePacket Checked(ReadOnlySpan<byte> bytes, bool isCommand)
    {
        var packet = SpacePacket.Decode(bytes);
        if (packet.Data.Length < CrcBytes || Checksums.Crc16(bytes) != 0)
            throw new InvalidDataException("the packet's CRC is wrong");
        if (packet.IsCommand != isCommand)
        {
            throw new InvalidDataException(
                isCommand
                    ? "the packet is telemetry, expected a command"
                    : "the packet is a command, expected telemetry"
            );
        }

        return packet with
        {
            Data = packet.Data[..^CrcBytes],
        };
    }

    public static SpacePacket Open(ReadOnlySpan<byte> bytes, bool isCommand, out OctetReader reader, out int flags)
    {
        var packet = Checked(bytes, isCommand);
        reader = new(packet.Data, "PUS header");
        int first = reader.Byte();
        flags = first & 0xF;
        return packet.HasSecondaryHeader && first >> 4 == Version
            ? packet
            : throw new InvalidDataException($"the packet has no PUS header of version {Version}");
    }
}
