namespace Fsw.Ttc.Packets;

/// <summary>A PUS-C telecommand.</summary>
public sealed record Telecommand(int Apid, int SequenceCount, byte Service, byte Subtype, byte[] Arguments)
{
    private const int AllReports = 0xF;

    /// <summary>Which reports are asked for. The daemon sends all of them regardless.</summary>
    public int AcknowledgementFlags { get; init; } = AllReports;

    public ushort SourceId { get; init; }

    public uint RequestId =>
        new SpacePacket(IsCommand: true, HasSecondaryHeader: true, Apid, SequenceCount, []).RequestId;

    public static Telecommand Decode(ReadOnlySpan<byte> bytes)
    {
        var packet = PusFrame.Open(bytes, isCommand: true, out var reader, out int flags);
        byte service = reader.ReadByte();
        byte subtype = reader.ReadByte();
        ushort sourceId = reader.ReadUInt16();
        return new(packet.Apid, packet.SequenceCount, service, subtype, reader.Rest.ToArray())
        {
            AcknowledgementFlags = flags,
            SourceId = sourceId,
        };
    }

    public byte[] Encode()
    {
        var writer = PusFrame.Begin(AcknowledgementFlags);
        writer.WriteByte(Service);
        writer.WriteByte(Subtype);
        writer.WriteUInt16(SourceId);
        writer.WriteBytes(Arguments);
        return PusFrame.Close(isCommand: true, Apid, SequenceCount, writer);
    }
}
