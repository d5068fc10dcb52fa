using System.Buffers;
using System.Runtime.InteropServices;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// One byte string in terms of an old one, as MessagePack: runs of (new bytes, offset, length to copy).
/// </summary>
internal static class ByteDelta
{
    // A match must be this long, which is the size of the key that finds it.
    private const int MatchBytes = 16;

    public static byte[] Between(ReadOnlySpan<byte> old, ReadOnlySpan<byte> next)
    {
        var firstOffsets = IndexOf(old);
        var delta = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(delta);
        while (!next.IsEmpty)
        {
            var (freshBytes, oldOffset) = FindMatch(firstOffsets, next);
            int copiedBytes = old[oldOffset..].CommonPrefixLength(next[freshBytes..]);
            writer.Write(next[..freshBytes]);
            writer.Write(oldOffset);
            writer.Write(copiedBytes);
            next = next[(freshBytes + copiedBytes)..];
        }

        writer.Flush();
        return delta.WrittenSpan.ToArray();
    }

    public static byte[] Apply(ReadOnlySpan<byte> old, ref MessagePackReader reader, long maxBytes)
    {
        var next = new ArrayBufferWriter<byte>();
        while (!reader.End)
        {
            var fresh = reader.ReadBinary();
            long oldOffset = reader.ReadUInt32();
            long copiedBytes = reader.ReadUInt32();
            long totalBytes = next.WrittenCount + fresh.Length + copiedBytes;
            if (oldOffset + copiedBytes > old.Length || totalBytes > maxBytes)
                throw new InvalidDataException("the plan update is malformed: it copies more than the plans hold");

            next.Write(fresh);
            next.Write(old.Slice((int)oldOffset, (int)copiedBytes));
        }

        return next.WrittenSpan.ToArray();
    }

    private static UInt128 KeyAt(ReadOnlySpan<byte> bytes, int offset) => MemoryMarshal.Read<UInt128>(bytes[offset..]);

    private static Dictionary<UInt128, int> IndexOf(ReadOnlySpan<byte> old)
    {
        Dictionary<UInt128, int> firstOffsets = [];
        for (int offset = 0; offset + MatchBytes <= old.Length; offset++)
            firstOffsets.TryAdd(KeyAt(old, offset), offset);
        return firstOffsets;
    }

    /// <summary>How many bytes come before the first match, which is all of them if there is none.</summary>
    private static (int FreshBytes, int OldOffset) FindMatch(
        Dictionary<UInt128, int> firstOffsets,
        ReadOnlySpan<byte> next
    )
    {
        for (int offset = 0; offset + MatchBytes <= next.Length; offset++)
        {
            if (firstOffsets.TryGetValue(KeyAt(next, offset), out int oldOffset))
                return (offset, oldOffset);
        }

        return (next.Length, 0);
    }
}
