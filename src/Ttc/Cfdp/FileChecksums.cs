using System.Buffers.Binary;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Cfdp;

/// <summary>The checksums that can be computed here, by their numbers in a Metadata PDU.</summary>
public enum ChecksumType : byte
{
    Modular = 0,
    Crc32C = 2,
    Crc32 = 3,
    Null = 15,
}

internal static class FileChecksums
{
    // That of IEEE 802.3, with its bits reversed.
    private const uint Crc32Polynomial = 0xEDB88320;

    private static readonly uint[] Crc32Table = [.. Enumerable.Range(0, 256).Select(Crc32OfByte)];

    public static uint Of(ReadOnlySpan<byte> file, ChecksumType type) =>
        type switch
        {
            ChecksumType.Modular => Modular(file),
            ChecksumType.Crc32C => Checksums.Crc32C(file),
            ChecksumType.Crc32 => Crc32(file),
            ChecksumType.Null => 0,
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "There is no such checksum."),
        };

    /// <summary>The sum of the file's big-endian words. Zeros fill the last one.</summary>
    private static uint Modular(ReadOnlySpan<byte> file)
    {
        uint sum = 0;
        while (file.Length >= sizeof(uint))
        {
            sum += BinaryPrimitives.ReadUInt32BigEndian(file);
            file = file[sizeof(uint)..];
        }

        Span<byte> lastWord = [0, 0, 0, 0];
        file.CopyTo(lastWord);
        return sum + BinaryPrimitives.ReadUInt32BigEndian(lastWord);
    }

    private static uint Crc32(ReadOnlySpan<byte> file)
    {
        uint crc = uint.MaxValue;
        foreach (byte octet in file)
            crc = Crc32Table[(byte)(crc ^ octet)] ^ (crc >> 8);
        return ~crc;
    }

    private static uint Crc32OfByte(int octet)
    {
        uint crc = (uint)octet;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc & 1) == 0 ? crc >> 1 : (crc >> 1) ^ Crc32Polynomial;
        return crc;
    }
}
