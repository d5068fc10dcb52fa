namespace Fsw.Ttc.Packets;

/// <summary>An unsegmented CCSDS space packet.</summary>
public sealed record SpacePacket(bool IsCommand, bool HasSecondaryHeader, int Apid, int SequenceCount, byte[] Data)
{
    public const int HeaderBytes = 6;
    public const int SequenceCounts = 1 << 14;

    // The fields of the header's first four bytes, from the top. The sequence count has the bits that are left.
    private const int VersionShift = 29;
    private const int CommandFlag = 1 << 28;
    private const int SecondaryHeaderFlag = 1 << 27;
    private const int ApidShift = 16;
    private const int ApidMask = 0x7FF;
    private const int Unsegmented = 0b11 << 14;

    /// <summary>The first four bytes, by which a verification report names its command.</summary>
    public uint RequestId
    {
        get
        {
            int id = (Apid << ApidShift) | Unsegmented | (SequenceCount % SequenceCounts);
            if (IsCommand)
                id |= CommandFlag;
            if (HasSecondaryHeader)
                id |= SecondaryHeaderFlag;
            return (uint)id;
        }
    }

    public static SpacePacket Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new OctetReader(bytes, "space packet");
        uint id = reader.ReadUInt32();
        int dataBytes = reader.ReadUInt16() + 1;
        var data = reader.Rest;

        uint version = id >> VersionShift;
        if (version != 0)
            throw new InvalidDataException($"the space packet has version {version}, expected 0");
        if ((id & Unsegmented) != Unsegmented)
            throw new InvalidDataException("the space packet is a segment, expected a whole one");
        if (dataBytes != data.Length)
            throw new InvalidDataException($"the space packet has {data.Length} bytes of data, expected {dataBytes}");

        return new(
            IsCommand: (id & CommandFlag) != 0,
            HasSecondaryHeader: (id & SecondaryHeaderFlag) != 0,
            Apid: (int)(id >> ApidShift) & ApidMask,
            SequenceCount: (int)id & (SequenceCounts - 1),
            Data: data.ToArray()
        );
    }

    public byte[] Encode()
    {
        var writer = new OctetWriter();
        writer.WriteUInt32(RequestId);
        writer.WriteUInt16(checked((ushort)(Data.Length - 1)));
        writer.WriteBytes(Data);
        return writer.ToArray();
    }
}
