using System.Buffers.Binary;
using System.Numerics;
using Fsw.Astro.Arithmetic;

namespace Fsw.BundleAgent.Bundles;

public enum CrcType
{
    None,
    X25,
    Castagnoli,
}

/// <summary>A block's CRC fills its last bytes, and is computed as if those were zero (RFC 9171 section 4.2.1).</summary>
internal static class BlockCrc
{
    public static int Bytes(CrcType type) => 2 * (int)type;

    public static bool IsGood(ReadOnlySpan<byte> block, CrcType type) =>
        type switch
        {
            CrcType.X25 => BinaryPrimitives.ReadUInt16BigEndian(block[^2..]) == X25(block),
            CrcType.Castagnoli => BinaryPrimitives.ReadUInt32BigEndian(block[^4..]) == Castagnoli(block),
            _ => true,
        };

    public static void Fill(Span<byte> block, CrcType type)
    {
        if (type == CrcType.X25)
            BinaryPrimitives.WriteUInt16BigEndian(block[^2..], X25(block));
        if (type == CrcType.Castagnoli)
            BinaryPrimitives.WriteUInt32BigEndian(block[^4..], Castagnoli(block));
    }

    private static uint Castagnoli(ReadOnlySpan<byte> block) =>
        ~BitOperations.Crc32C(~Checksums.Crc32C(block[..^4]), 0u);

    private static ushort X25(ReadOnlySpan<byte> block)
    {
        int crc = 0xFFFF;
        foreach (byte octet in block[..^2])
            crc = X25Step(crc, octet);
        return (ushort)~X25Step(X25Step(crc, 0), 0);
    }

    // Polynomial 0x1021 with its bits reversed, a whole byte at once.
    private static int X25Step(int crc, byte octet)
    {
        int low = (crc ^ octet) & 0xFF;
        low = (low ^ (low << 4)) & 0xFF;
        return (crc >> 8) ^ (low << 8) ^ (low << 3) ^ (low >> 4);
    }
}
