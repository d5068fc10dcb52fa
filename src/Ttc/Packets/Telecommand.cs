namespace Fsw.Ttc.Packets;

/// <summary>A PUS-C telecommand.</summary>
public sealed record Telecommand(int Apid, int SequenceCount, byte Service, byte Subtype, byte[] Arguments)
{
    // The acknowledgement flags. The two between them ask for reports of start and progress, which are not made.
    public const int AcceptanceFlag = 0b0001;
    public const int CompletionFlag = 0b1000;
    public const int AllReports = 0b1111;

    /// <summary>Which reports of success are asked for. A failure is always reported.</summary>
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
