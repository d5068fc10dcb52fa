using System.Numerics;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// Takes a segment's fields from the start of some bytes, or puts them there, and moves on. Its numbers are SDNVs
/// (self-delimiting numeric values, RFC 6256): seven bits to a byte, the highest first, with the top bit set on all
/// but the last.
/// </summary>
internal static class SegmentFields
{
    private const int BitsPerDigit = 7;
    private const uint DigitMask = 0x7F;
    private const uint MoreFollows = 0x80;

    // Another digit would push a larger number beyond 64 bits.
    private const ulong MaxBeforeDigit = ulong.MaxValue >> BitsPerDigit;

    public static ReadOnlySpan<byte> TakeBytes(scoped ref ReadOnlySpan<byte> rest, int count)
    {
        if (count > rest.Length)
            throw new InvalidDataException("an LTP segment is cut short");
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    public static byte TakeByte(scoped ref ReadOnlySpan<byte> rest) => TakeBytes(ref rest, 1)[0];

    public static ulong TakeNumber(scoped ref ReadOnlySpan<byte> rest)
    {
        ulong number = 0;
        while (number <= MaxBeforeDigit)
        {
            byte next = TakeByte(ref rest);
            number = (number << BitsPerDigit) | (next & DigitMask);
            if (next < MoreFollows)
                return number;
        }

        throw new InvalidDataException("an LTP segment has a number beyond 64 bits");
    }

    /// <summary>Takes a number of bytes, and gives the offset that lies so far beyond another.</summary>
    public static int TakeOffset(scoped ref ReadOnlySpan<byte> rest, int from = 0)
    {
        ulong distance = TakeNumber(ref rest);
        if (distance > (ulong)(int.MaxValue - from))
            throw new InvalidDataException("an LTP segment has an offset beyond 2 GiB");
        return from + (int)distance;
    }

    public static void PutNumbers(scoped ref Span<byte> rest, params scoped ReadOnlySpan<ulong> numbers)
    {
        foreach (ulong number in numbers)
        {
            int last = BitOperations.Log2(number) / BitsPerDigit;
            for (int at = 0; at <= last; at++)
            {
                ulong digit = (number >> (BitsPerDigit * (last - at))) & DigitMask;
                rest[at] = (byte)(at < last ? digit | MoreFollows : digit);
            }

            rest = rest[(last + 1)..];
        }
    }
}
