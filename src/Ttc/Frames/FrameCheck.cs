using Fsw.Astro.Arithmetic;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Frames;

/// <summary>The frame error control field: the CRC-16 that ends a frame of either kind.</summary>
internal static class FrameCheck
{
    public const int Bytes = 2;

    public static byte[] Append(OctetWriter frame)
    {
        frame.WriteUInt16(Checksums.Crc16(frame.Written));
        return frame.ToArray();
    }

    /// <summary>Checks the field, and gives a reader of all that is before it.</summary>
    public static OctetReader Open(ReadOnlySpan<byte> frame, string what)
    {
        if (frame.Length < Bytes || Checksums.Crc16(frame) != 0)
            throw new InvalidDataException($"the {what}'s CRC is wrong");
        return new(frame[..^Bytes], what);
    }
}
