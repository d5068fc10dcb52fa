namespace Fsw.BundleAgent.Ltp;

/// <summary>A set of byte offsets, as half-open ranges in order that do not touch.</summary>
internal sealed class ByteRanges
{
    private readonly List<(int Start, int End)> _ranges = [];

    public int Count => _ranges.Count;

    public (int Start, int End) this[int index] => _ranges[index];

    public bool Covers(int length) => length == 0 || (_ranges is [(0, var end), ..] && end >= length);

    public void Clear() => _ranges.Clear();

    public void Add(int start, int end)
    {
        if (start >= end)
            return;

        // Data mostly comes in order, so the search starts at the end.
        int after = _ranges.Count;
        while (after > 0 && _ranges[after - 1].Start > end)
            after--;
        int first = after;
        for (; first > 0 && _ranges[first - 1].End >= start; first--)
            (start, end) = (Math.Min(start, _ranges[first - 1].Start), Math.Max(end, _ranges[first - 1].End));
        _ranges.RemoveRange(first, after - first);
        _ranges.Insert(first, (start, end));
    }

    public void Remove(int start, int end)
    {
        for (int at = 0; start < end && at < _ranges.Count && _ranges[at].Start < end; at++)
        {
            var range = _ranges[at];
            if (range.End <= start)
                continue;
            _ranges.RemoveAt(at--);
            if (range.Start < start)
                _ranges.Insert(++at, (range.Start, start));
            if (range.End > end)
                _ranges.Insert(++at, (end, range.End));
        }
    }

    public void CopyFrom(ByteRanges other)
    {
        _ranges.Clear();
        _ranges.AddRange(other._ranges);
    }
}
