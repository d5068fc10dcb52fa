using System.Buffers;
using System.Runtime.InteropServices;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>One byte string in terms of another: a run of (new bytes, offset to copy from, length to copy), in MessagePack.</summary>
internal static class ByteDelta
{
    private const int MatchBytes = 16;

    public static byte[] Between(ReadOnlySpan<byte> old, ReadOnlySpan<byte> next)
    {
        Dictionary<UInt128, int> places = [];
        for (int at = 0; at + MatchBytes <= old.Length; at++)
            places.TryAdd(MemoryMarshal.Read<UInt128>(old[at..]), at);
        var delta = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(delta);
        for (int done = 0, at = 0; done < next.Length; at++)
        {
            int from = 0;
            bool isLast = at + MatchBytes > next.Length;
            if (!isLast && !places.TryGetValue(MemoryMarshal.Read<UInt128>(next[at..]), out from))
                continue;
            int length = isLast ? 0 : old[from..].CommonPrefixLength(next[at..]);
            writer.Write(next[done..(isLast ? next.Length : at)]);
            writer.Write(from);
            writer.Write(length);
            done = isLast ? next.Length : at + length;
            at = done - 1;
        }

        writer.Flush();
        return delta.WrittenSpan.ToArray();
    }

    public static byte[] Apply(ReadOnlySpan<byte> old, ref MessagePackReader reader, long mostBytes)
    {
        var next = new ArrayBufferWriter<byte>();
        while (!reader.End)
        {
            var fresh = (reader.ReadBytes() ?? default).FirstSpan;
            long from = reader.ReadUInt32(),
                length = reader.ReadUInt32();
            if (from + length > old.Length || next.WrittenCount + fresh.Length + length > mostBytes)
                throw new InvalidDataException("the plan update is malformed: it copies more than the plans hold");
            next.Write(fresh);
            next.Write(old.Slice((int)from, (int)length));
        }

        return next.WrittenSpan.ToArray();
    }
}
