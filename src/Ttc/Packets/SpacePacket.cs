namespace Fsw.Ttc.Packets;

/// <summary>An unsegmented CCSDS space packet.</summary>
public sealed record SpacePacket(bool IsCommand, bool HasSecondaryHeader, int Apid, int SequenceCount, byte[] Data)
{
    public const int HeaderBytes = 6;
    public const int SequenceCounts = 1 << 14;

    private const int Unsegmented = 3;

    /// <summary>The first four bytes, by which a verification report names its command.</summary>
    public uint RequestId =>
        (uint)(
            (IsCommand ? 1 << 28 : 0)
            | (HasSecondaryHeader ? 1 << 27 : 0)
            | (Apid << 16)
            | (Unsegmented << 14)
            | (SequenceCount % SequenceCounts)
        );

    public static SpacePacket Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new OctetReader(bytes, "space packet");
        uint id = (uint)reader.Whole(4);
        int dataBytes = (int)reader.Whole(2) + 1;
        if (id >> 29 != 0)
            throw new InvalidDataException($"the space packet has version {id >> 29}, expected 0");
        if (((id >> 14) & 3) != Unsegmented)
            throw new InvalidDataException("the space packet is a segment, expected a whole one");
        if (dataBytes != reader.Rest.Length)
        {
            throw new InvalidDataException(
                $"the space packet has {reader.Rest.Length} bytes of data, expected {dataBytes}"
            );
        }

        return new(
            (id & (1 << 28)) != 0,
            (id & (1 << 27)) != 0,
            (int)(id >> 16) & 0x7FF,
            (int)id & (SequenceCounts - 1),
            reader.Rest.ToArray()
        );
    }

    public byte[] Encode() =>
        new OctetWriter().Whole(RequestId, 4).Whole(checked((ushort)(Data.Length - 1)), 2).Bytes(Data).ToArray();
}
