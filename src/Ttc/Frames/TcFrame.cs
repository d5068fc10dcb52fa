using Fsw.Astro;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>The values are those of the bypass and control command flags together.</summary>
internal enum TcFrameType
{
    /// <summary>Type AD: data that is taken only in sequence.</summary>
    Sequenced = 0b00,

    /// <summary>Type BD: data that is taken as it comes.</summary>
    Expedited = 0b10,

    /// <summary>Type BC: an order to the <see cref="Farm"/>.</summary>
    Control = 0b11,
}

/// <summary>A TC transfer frame (CCSDS 232.0-B), with a frame error control field.</summary>
/// <param name="Data">All between the primary header and that field.</param>
internal sealed record TcFrame(TcFrameType Type, int SpacecraftId, int Channel, byte Sequence, byte[] Data)
{
    public const int MaxBytes = 1024;
    public const int MaxDataBytes = MaxBytes - HeaderBytes - FrameCheck.Bytes;

    /// <summary>The segment header of whole packets on MAP 0.</summary>
    public const byte Unsegmented = 0b1100_0000;

    private const int HeaderBytes = 5;

    // The first word has the version, the type and the spacecraft. The second has the channel and the length.
    private const int VersionShift = 14;
    private const int TypeShift = 12;
    private const int TypeMask = 0b11;
    private const int ChannelShift = 10;
    private const int LengthMask = MaxBytes - 1;

    /// <summary>The primary header under SDLS's authentication mask, which leaves only the virtual channel.</summary>
    public static byte[] MaskedHeader(int channel) => [0, 0, (byte)((channel << ChannelShift) >> 8), 0, 0];

    public static TcFrame Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = FrameCheck.Open(bytes, "TC frame");
        int first = reader.ReadUInt16();
        int second = reader.ReadUInt16();
        byte sequence = reader.ReadByte();

        int version = first >> VersionShift;
        if (version != 0)
            throw new InvalidDataException($"the TC frame has version {version}, expected 0");
        var type = (TcFrameType)((first >> TypeShift) & TypeMask);
        if (!Enum.IsDefined(type))
            throw new InvalidDataException("the TC frame is of type AC, which is reserved");
        int frameBytes = (second & LengthMask) + 1;
        if (frameBytes != bytes.Length)
            throw new InvalidDataException($"the TC frame has {bytes.Length} bytes, expected {frameBytes}");

        int spacecraftId = first & FrameSettings.MaxSpacecraftId;
        return new(type, spacecraftId, second >> ChannelShift, sequence, reader.Rest.ToArray());
    }

    public byte[] Encode()
    {
        Invariant.Check(Data.Length <= MaxDataBytes, "a TC frame is given more than it holds");
        int frameBytes = HeaderBytes + Data.Length + FrameCheck.Bytes;
        var writer = new OctetWriter();
        writer.WriteUInt16((ushort)(((int)Type << TypeShift) | SpacecraftId));
        writer.WriteUInt16((ushort)((Channel << ChannelShift) | (frameBytes - 1)));
        writer.WriteByte(Sequence);
        writer.WriteBytes(Data);
        return FrameCheck.Append(writer);
    }
}
