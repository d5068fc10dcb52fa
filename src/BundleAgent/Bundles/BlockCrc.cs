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

/// <summary>
/// A block's CRC fills its last bytes, and is computed as if those were zero (RFC 9171 section 4.2.1).
/// </summary>
internal static class BlockCrc
{
    private const int X25Bytes = 2;
    private const int CastagnoliBytes = 4;
    private const int X25Start = 0xFFFF;

    /// <summary>0, 2 or 4, which is twice the type's code.</summary>
    public static int Bytes(CrcType type) => 2 * (int)type;

    public static bool IsGood(ReadOnlySpan<byte> block, CrcType type) =>
        type switch
        {
            CrcType.X25 => BinaryPrimitives.ReadUInt16BigEndian(block[^X25Bytes..]) == X25(block),
            CrcType.Castagnoli => BinaryPrimitives.ReadUInt32BigEndian(block[^CastagnoliBytes..]) == Castagnoli(block),
            _ => true,
        };

    public static void Fill(Span<byte> block, CrcType type)
    {
        if (type == CrcType.X25)
            BinaryPrimitives.WriteUInt16BigEndian(block[^X25Bytes..], X25(block));
        if (type == CrcType.Castagnoli)
            BinaryPrimitives.WriteUInt32BigEndian(block[^CastagnoliBytes..], Castagnoli(block));
    }

    private static uint Castagnoli(ReadOnlySpan<byte> block)
    {
        // The checksum's last inversion is undone, so that it can go on over the CRC's own four zeros.
        uint beforeZeros = ~Checksums.Crc32C(block[..^CastagnoliBytes]);
        return ~BitOperations.Crc32C(beforeZeros, 0u);
    }

    private static ushort X25(ReadOnlySpan<byte> block)
    {
        int crc = X25Start;
        foreach (byte octet in block[..^X25Bytes])
            crc = X25Step(crc, octet);
        crc = X25Step(crc, 0);
        crc = X25Step(crc, 0);
        return (ushort)~crc;
    }

    // Polynomial 0x1021 with its bits reversed, a whole byte at once.
    private static int X25Step(int crc, byte octet)
    {
        int low = (crc ^ octet) & 0xFF;
        low = (low ^ (low << 4)) & 0xFF;
        return (crc >> 8) ^ (low << 8) ^ (low << 3) ^ (low >> 4);
    }
}
