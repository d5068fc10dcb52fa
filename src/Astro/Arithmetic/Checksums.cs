using System.Buffers.Binary;
using System.Numerics;

namespace Fsw.Astro.Arithmetic;

/// <summary>The checksums that the file and packet formats share.</summary>
public static class Checksums
{
    /// <summary>CRC-32C (Castagnoli).</summary>
    public static uint Crc32C(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        bytes = Crc32CLanes.AppendBlocks(ref crc, bytes);
        while (bytes.Length >= sizeof(ulong))
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
            crc = BitOperations.Crc32C(crc, word);
            bytes = bytes[sizeof(ulong)..];
        }

        foreach (byte octet in bytes)
            crc = BitOperations.Crc32C(crc, octet);
        return ~crc;
    }

    /// <summary>The CCSDS CRC-16: polynomial 0x1021, start 0xFFFF. Bytes that end in their own CRC give 0.</summary>
    public static ushort Crc16(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte octet in bytes)
        {
            // The polynomial, x^16 + x^12 + x^5 + 1, is sparse enough to take a whole byte at once.
            int top = (crc >> 8) ^ octet;
            top ^= top >> 4;
            crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF;
        }

        return (ushort)crc;
    }
}
