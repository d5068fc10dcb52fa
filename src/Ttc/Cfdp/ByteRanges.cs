using Fsw.Astro;

namespace Fsw.Ttc.Cfdp;

/// <summary>A set of a file's bytes. Each range includes its start and excludes its end.</summary>
/// <remarks>Invariant: the ranges are in order, none is empty, and no two overlap or touch.</remarks>
internal sealed class ByteRanges
{
    private readonly List<(uint Start, uint End)> _ranges = [];

    /// <summary>The end of the last range, or 0 if there is none.</summary>
    public uint End => _ranges.Count == 0 ? 0 : _ranges[^1].End;

    public IReadOnlyList<(uint Start, uint End)> Ranges => _ranges;

    /// <summary>Whether a range would merge with one that is here.</summary>
    public bool Touches(uint start, uint end) => _ranges.Exists(range => range.Start <= end && start <= range.End);

    public bool Covers(uint start, uint end) => _ranges.Exists(range => range.Start <= start && end <= range.End);

    /// <summary>Adds a range, and merges it with those that it overlaps or touches.</summary>
    public void Add(uint start, uint end)
    {
        Invariant.Check(start < end, "an empty range of a file is recorded");
        int first = _ranges.FindLastIndex(range => range.End < start) + 1;
        int next = first;
        while (next < _ranges.Count && _ranges[next].Start <= end)
        {
            start = Math.Min(start, _ranges[next].Start);
            end = Math.Max(end, _ranges[next].End);
            next++;
        }

        _ranges.RemoveRange(first, next - first);
        _ranges.Insert(first, (start, end));

        bool isClearBefore = first == 0 || _ranges[first - 1].End < start;
        bool isClearAfter = first == _ranges.Count - 1 || end < _ranges[first + 1].Start;
        Invariant.Check(isClearBefore && isClearAfter, "two ranges of a file overlap or touch");
    }

    /// <summary>What is missing before each range, and from the last one up to a file's size.</summary>
    public IEnumerable<(uint Start, uint End)> Gaps(uint fileBytes)
    {
        uint reached = 0;
        foreach (var (start, end) in _ranges)
        {
            if (start > reached)
                yield return (reached, start);
            reached = end;
        }

        if (fileBytes > reached)
            yield return (reached, fileBytes);
    }
}
