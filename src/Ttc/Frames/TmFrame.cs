using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>
/// A TM transfer frame (CCSDS 132.0-B) of packets, with an operational control field and a frame error control field,
/// and no secondary header.
/// </summary>
/// <param name="FirstHeader">Where in the data the first packet starts, or one of the two values for none.</param>
/// <param name="Data">All between the primary header and the operational control field.</param>
internal sealed record TmFrame(
    int SpacecraftId,
    int Channel,
    byte MasterCount,
    byte ChannelCount,
    int FirstHeader,
    byte[] Data,
    uint Clcw
)
{
    public const int OverheadBytes = HeaderBytes + ClcwBytes + FrameCheck.Bytes;

    public const int NoPacketStarts = 0x7FF;
    public const int OnlyIdleData = 0x7FE;

    private const int HeaderBytes = 6;
    private const int ClcwBytes = sizeof(uint);

    // The first word.
    private const int VersionShift = 14;
    private const int SpacecraftShift = 4;
    private const int ChannelShift = 1;
    private const int ControlFieldFlag = 1;

    // The third word: no secondary header, packets in order and not in segments, then the first header pointer.
    private const int PacketStatus = 0b00011 << 11;
    private const int FirstHeaderMask = 0x7FF;

    /// <summary>The primary header under SDLS's authentication mask, which leaves only the virtual channel.</summary>
    public static byte[] MaskedHeader(int channel) => [0, (byte)(channel << ChannelShift), 0, 0, 0, 0];

    public static TmFrame Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = FrameCheck.Open(bytes, "TM frame");
        int id = reader.ReadUInt16();
        byte masterCount = reader.ReadByte();
        byte channelCount = reader.ReadByte();
        int status = reader.ReadUInt16();

        int version = id >> VersionShift;
        if (version != 0)
            throw new InvalidDataException($"the TM frame has version {version}, expected 0");
        if ((id & ControlFieldFlag) == 0)
            throw new InvalidDataException("the TM frame has no operational control field");
        if ((status & ~FirstHeaderMask) != PacketStatus)
            throw new InvalidDataException("the TM frame has a secondary header, or something other than packets");

        int dataBytes = Math.Max(0, reader.Rest.Length - ClcwBytes);
        byte[] data = reader.ReadBytes(dataBytes).ToArray();
        uint clcw = reader.ReadUInt32();
        int channel = (id >> ChannelShift) & FrameSettings.MaxTmChannel;
        return new(id >> SpacecraftShift, channel, masterCount, channelCount, status & FirstHeaderMask, data, clcw);
    }

    public byte[] Encode()
    {
        var writer = new OctetWriter();
        writer.WriteUInt16((ushort)((SpacecraftId << SpacecraftShift) | (Channel << ChannelShift) | ControlFieldFlag));
        writer.WriteByte(MasterCount);
        writer.WriteByte(ChannelCount);
        writer.WriteUInt16((ushort)(PacketStatus | FirstHeader));
        writer.WriteBytes(Data);
        writer.WriteUInt32(Clcw);
        return FrameCheck.Append(writer);
    }
}
