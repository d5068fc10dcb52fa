using Fsw.Astro;

namespace Fsw.Ttc.Cfdp;

/// <summary>The bytes of a file that have arrived.</summary>
/// <remarks>Invariant: it has room for every byte received, and is never larger than the limit on a file.</remarks>
internal sealed class FileBuffer(int maxFileBytes)
{
    /// <summary>A piece that would make more ranges is as good as lost. It is taken once it joins another.</summary>
    public const int MaxRanges = 1 << 14;

    // Until the file's size is known, the buffer grows by this part of itself.
    private const int GrowthDivisor = 4;

    private byte[] _bytes = [];

    public ByteRanges Received { get; private set; } = new();

    public byte[] Bytes => _bytes;

    /// <summary>How large it would have to be for bytes up to some end.</summary>
    /// <param name="fileBytes">0 if that is not known.</param>
    public int CapacityFor(long end, long fileBytes)
    {
        if (end <= _bytes.Length)
            return _bytes.Length;
        long grownBytes = _bytes.LongLength + (_bytes.Length / GrowthDivisor);
        long expectedBytes = fileBytes >= end ? fileBytes : Math.Max(end, grownBytes);
        return (int)Math.Min(maxFileBytes, expectedBytes);
    }

    /// <summary>Says whether any of the bytes were new. Those that were here already stay as they are.</summary>
    public bool Add(uint offset, byte[] data, long fileBytes)
    {
        uint end = offset + (uint)data.Length;
        if (data.Length == 0 || Received.Covers(offset, end))
            return false;
        if (Received.Ranges.Count >= MaxRanges && !Received.Touches(offset, end))
            return false;

        Array.Resize(ref _bytes, CapacityFor(end, fileBytes));
        Invariant.Check(end <= _bytes.Length, "a received byte lies outside the file's buffer");
        foreach (var (start, stop) in Clip(Received.Gaps(end), offset, end))
            data.AsSpan(start - (int)offset, stop - start).CopyTo(_bytes.AsSpan(start));
        Received.Add(offset, end);
        return true;
    }

    /// <summary>Whether any of these bytes is here with another value.</summary>
    public bool Differs(uint offset, byte[] data)
    {
        foreach (var (start, stop) in Clip(Received.Ranges, offset, offset + data.LongLength))
        {
            var theirs = data.AsSpan(start - (int)offset, stop - start);
            if (!theirs.SequenceEqual(_bytes.AsSpan(start..stop)))
                return true;
        }

        return false;
    }

    public void Trim(uint fileBytes) => Array.Resize(ref _bytes, (int)fileBytes);

    public void Discard()
    {
        _bytes = [];
        Received = new();
    }

    private static IEnumerable<(int Start, int End)> Clip(
        IEnumerable<(uint Start, uint End)> ranges,
        long start,
        long end
    ) =>
        ranges
            .Where(range => range.Start < end && start < range.End)
            .Select(range => ((int)Math.Max(start, range.Start), (int)Math.Min(end, range.End)));
}
