namespace Fsw.Solvers;

/// <summary>[start, end)</summary>
internal readonly record struct Interval(int StartS, int EndS)
{
    public bool IsEmpty => StartS >= EndS;

    public int LengthS => Math.Max(0, EndS - StartS);

    /// <summary>The times that lie in any of some intervals, in order. No two of them touch.</summary>
    public static List<Interval> Union(IEnumerable<Interval> intervals)
    {
        List<Interval> joined = [];
        foreach (var interval in intervals.OrderBy(interval => interval.StartS))
        {
            if (joined is [.., var last] && interval.StartS <= last.EndS)
                joined[^1] = last with { EndS = Math.Max(last.EndS, interval.EndS) };
            else
                joined.Add(interval);
        }

        return joined;
    }

    public Interval Within(Interval other) => new(Math.Max(StartS, other.StartS), Math.Min(EndS, other.EndS));

    public IEnumerable<Interval> Without(IEnumerable<Interval> takenByStart)
    {
        int fromS = StartS;
        foreach (var taken in takenByStart)
        {
            if (taken.StartS >= EndS)
                break;
            if (taken.StartS > fromS)
                yield return new(fromS, taken.StartS);
            fromS = Math.Max(fromS, taken.EndS);
        }

        if (fromS < EndS)
            yield return new(fromS, EndS);
    }
}
