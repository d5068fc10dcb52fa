namespace Fsw.Ground;

/// <summary>The time [start, end), in seconds from a plan's start.</summary>
internal readonly record struct TimeRange(int StartS, int EndS)
{
    public int LengthS => EndS - StartS;

    /// <summary>The times that lie in any of the ranges, in order. Ranges that overlap or touch become one.</summary>
    public static List<TimeRange> Union(IEnumerable<TimeRange> ranges)
    {
        List<TimeRange> joined = [];
        foreach (var range in ranges.OrderBy(range => range.StartS).ThenBy(range => range.EndS))
        {
            if (joined.Count > 0 && range.StartS <= joined[^1].EndS)
                joined[^1] = joined[^1] with { EndS = Math.Max(range.EndS, joined[^1].EndS) };
            else
                joined.Add(range);
        }

        return joined;
    }

    /// <summary>The times that lie in both lists.</summary>
    public static List<TimeRange> Intersection(List<TimeRange> first, List<TimeRange> second)
    {
        List<TimeRange> shared = [];
        foreach (var one in first)
        {
            foreach (var other in second)
            {
                int startS = Math.Max(one.StartS, other.StartS);
                int endS = Math.Min(one.EndS, other.EndS);
                if (startS < endS)
                    shared.Add(new(startS, endS));
            }
        }

        return shared;
    }

    public bool Overlaps(TimeRange other) => StartS < other.EndS && other.StartS < EndS;

    /// <summary>The parts of it that lie in none of some others, in order.</summary>
    public IEnumerable<TimeRange> Without(IEnumerable<TimeRange> others)
    {
        int fromS = StartS;
        foreach (var other in Union(others.Where(Overlaps)))
        {
            if (fromS < other.StartS)
                yield return new(fromS, other.StartS);
            fromS = other.EndS;
        }

        if (fromS < EndS)
            yield return new(fromS, EndS);
    }
}
