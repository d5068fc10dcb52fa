using Fsw.Astro;

namespace Fsw.Ttc.Packets;

/// <summary>
/// A PUS-C telemetry packet. Its time is a CUC code from the Unix epoch: 0x2F, 4 bytes of seconds and 3 of fraction.
/// </summary>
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
    private const int FractionBytes = 3;
    private const double FractionsPerS = 1 << (8 * FractionBytes);

    public ushort DestinationId { get; init; }

    public static Telemetry Decode(ReadOnlySpan<byte> bytes, bool hasTime = true)
    {
        var packet = PusFrame.Open(bytes, isCommand: false, out var reader, out _);
        byte service = reader.ReadByte();
        byte subtype = reader.ReadByte();
        ushort messageCount = reader.ReadUInt16();
        ushort destinationId = reader.ReadUInt16();
        Instant? time = null;
        if (hasTime)
            time = ReadTime(ref reader);
        return new(packet.Apid, packet.SequenceCount, service, subtype, messageCount, time, reader.Rest.ToArray())
        {
            DestinationId = destinationId,
        };
    }

    public byte[] Encode()
    {
        var writer = PusFrame.Begin(flags: 0);
        writer.WriteByte(Service);
        writer.WriteByte(Subtype);
        writer.WriteUInt16(MessageCount);
        writer.WriteUInt16(DestinationId);
        if (Time is { } time)
            WriteTime(writer, time);
        writer.WriteBytes(Data);
        return PusFrame.Close(isCommand: false, Apid, SequenceCount, writer);
    }

    private static Instant ReadTime(ref OctetReader reader)
    {
        byte preamble = reader.ReadByte();
        if (preamble != CucPreamble)
            throw new InvalidDataException($"the time code starts with {preamble:x2}, expected {CucPreamble:x2}");
        uint seconds = reader.ReadUInt32();
        ulong fraction = reader.ReadUnsigned(FractionBytes);
        return Instant.FromUnixSeconds(seconds).PlusSeconds(fraction / FractionsPerS);
    }

    private static void WriteTime(OctetWriter writer, Instant time)
    {
        long microseconds = time.UnixMicroseconds % TimeSpan.MicrosecondsPerSecond;
        ulong fraction = (ulong)(microseconds * FractionsPerS / TimeSpan.MicrosecondsPerSecond);
        writer.WriteByte(CucPreamble);
        writer.WriteUInt32((uint)time.UnixSeconds);
        writer.WriteUnsigned(fraction, FractionBytes);
    }
}
