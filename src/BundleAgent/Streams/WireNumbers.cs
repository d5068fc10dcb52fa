using System.Buffers;
using System.Text;

namespace Fsw.BundleAgent.Streams;

/// <summary>Big-endian numbers, and text after its 16-bit length, on a stream.</summary>
internal static class WireNumbers
{
    public static void Put(this IBufferWriter<byte> output, ulong number, int bytes)
    {
        var span = output.GetSpan(bytes);
        for (int at = 0; at < bytes; at++)
            span[at] = (byte)(number >> (8 * (bytes - 1 - at)));
        output.Advance(bytes);
    }

    public static void PutText(this IBufferWriter<byte> output, string text)
    {
        output.Put((ulong)Encoding.UTF8.GetByteCount(text), 2);
        Encoding.UTF8.GetBytes(text, output);
    }

    public static bool TryNumber(this ref SequenceReader<byte> reader, int bytes, out ulong number)
    {
        number = 0;
        if (reader.Remaining < bytes)
            return false;
        for (; bytes > 0 && reader.TryRead(out byte next); bytes--)
            number = (number << 8) | next;
        return true;
    }

    /// <summary>Reads a length, and then so many bytes.</summary>
    /// <param name="what">Names them in the refusal of too many.</param>
    public static bool TryCounted(
        this ref SequenceReader<byte> reader,
        int lengthBytes,
        int mostBytes,
        string what,
        out ReadOnlySequence<byte> bytes
    )
    {
        bytes = default;
        if (!reader.TryNumber(lengthBytes, out ulong length))
            return false;
        return length <= (ulong)mostBytes
            ? reader.TryReadExact((int)length, out bytes)
            : throw new InvalidDataException($"{what} of {length:N0} bytes, limit {mostBytes:N0}");
    }

    public static bool TryText(this ref SequenceReader<byte> reader, out string text)
    {
        bool isWhole = reader.TryCounted(2, ushort.MaxValue, "text", out var bytes);
        text = Encoding.UTF8.GetString(bytes);
        return isWhole;
    }
}
