using System.Numerics;
using System.Runtime.InteropServices;

namespace Fsw.Astro.Arithmetic;

/// <summary>
/// CRC-32C of three stretches of bytes at once. The processor's instruction takes three cycles and can start in every
/// one, so a single chain of them leaves it idle for two thirds of the time.
/// </summary>
internal static class Crc32CLanes
{
    private const int LaneBytes = 2048;
    private const int LaneWords = LaneBytes / sizeof(ulong);
    private const int BlockBytes = 3 * LaneBytes;
    private const int BitsPerByte = 8;
    private const int ByteValues = 1 << BitsPerByte;

    // What a lane of zeros makes of each value of each byte of the register. A CRC is linear, so these add up.
    private static readonly uint[] AfterZeros = [.. Enumerable.Range(0, sizeof(uint) * ByteValues).Select(Tabulate)];

    /// <summary>Takes in whole blocks, if the processor has the instruction, and gives what is left.</summary>
    public static ReadOnlySpan<byte> AppendBlocks(scoped ref uint crc, ReadOnlySpan<byte> bytes)
    {
        if (X64CrcInstruction.IsSupported)
            return AppendBlocks<X64CrcInstruction>(ref crc, bytes);
        if (Arm64CrcInstruction.IsSupported && BitConverter.IsLittleEndian)
            return AppendBlocks<Arm64CrcInstruction>(ref crc, bytes);
        return bytes;
    }

    private static ReadOnlySpan<byte> AppendBlocks<TInstruction>(scoped ref uint crc, ReadOnlySpan<byte> bytes)
        where TInstruction : struct, ICrcInstruction
    {
        while (bytes.Length >= BlockBytes)
        {
            crc = AppendBlock<TInstruction>(crc, MemoryMarshal.Cast<byte, ulong>(bytes[..BlockBytes]));
            bytes = bytes[BlockBytes..];
        }

        return bytes;
    }

    private static uint AppendBlock<TInstruction>(uint crc, ReadOnlySpan<ulong> block)
        where TInstruction : struct, ICrcInstruction
    {
        var first = block[..LaneWords];
        var second = block.Slice(LaneWords, LaneWords);
        var third = block.Slice(2 * LaneWords, LaneWords);
        uint secondCrc = 0;
        uint thirdCrc = 0;
        for (int word = 0; word < LaneWords; word++)
        {
            crc = TInstruction.Append(crc, first[word]);
            secondCrc = TInstruction.Append(secondCrc, second[word]);
            thirdCrc = TInstruction.Append(thirdCrc, third[word]);
        }

        return SkipLane(SkipLane(crc) ^ secondCrc) ^ thirdCrc;
    }

    private static uint SkipLane(uint crc)
    {
        uint skipped = 0;
        for (int place = 0; place < sizeof(uint); place++)
            skipped ^= AfterZeros[(place * ByteValues) + (byte)(crc >> (place * BitsPerByte))];
        return skipped;
    }

    private static uint Tabulate(int entry)
    {
        var (place, value) = Math.DivRem(entry, ByteValues);
        uint crc = (uint)value << (place * BitsPerByte);
        for (int word = 0; word < LaneWords; word++)
            crc = BitOperations.Crc32C(crc, 0UL);
        return crc;
    }
}
