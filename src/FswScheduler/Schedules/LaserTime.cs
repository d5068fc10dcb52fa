using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>The seconds that one node's links reserve as a sender, on all its terminals together.</summary>
internal sealed class LaserTime
{
    private readonly Edges _starts;
    private readonly Edges _ends;

    private LaserTime(IEnumerable<Link> links)
    {
        _starts = new(links.Select(link => link.StartS));
        _ends = new(links.Select(link => link.EndS));
    }

    /// <param name="links">The carried links, then the schedule's in order of start.</param>
    /// <exception cref="InvalidDataException">A node's links pass its laser limit.</exception>
    public static void Check(PlanIndex index, IEnumerable<TimedLink> links)
    {
        if (!Array.Exists(index.Nodes, node => node.Laser is not null))
            return;

        Dictionary<long, List<Link>> linksOfSender = [];
        foreach (var timed in links)
        {
            long sender = timed.Link.Tx.Node;
            if (!linksOfSender.TryGetValue(sender, out var own))
                linksOfSender[sender] = own = [];
            own.Add(timed.Link);
        }

        foreach (var node in index.Nodes)
        {
            if (node.Laser is { } limit && linksOfSender.TryGetValue(node.Id, out var own))
                Check(node.Id, limit, own);
        }
    }

    private static void Check(long node, LaserLimit limit, List<Link> links)
    {
        int firstNew = links.FindIndex(link => link.StartS >= 0);
        if (firstNew < 0)
            return;

        // What the carried links did by themselves, perhaps under another limit, is not this schedule's fault.
        long earliestS = links[firstNew].StartS + 1L - limit.InS;
        var time = new LaserTime(links);

        // The sum is at its greatest in a span that starts or ends with a link.
        foreach (var link in links)
        {
            CheckSpanFrom(Math.Max(earliestS, link.StartS));
            CheckSpanFrom(Math.Max(earliestS, (long)link.EndS - limit.InS));
        }

        void CheckSpanFrom(long fromS)
        {
            long toS = fromS + limit.InS;
            long onS = time.Until(toS) - time.Until(fromS);
            if (onS <= limit.OnS)
                return;

            throw new InvalidDataException(
                $"node {node} has its laser on for {onS} s of [{fromS}, {toS}), and its limit is {limit.OnS} s"
            );
        }
    }

    private long Until(long timeS) => _starts.SecondsSinceEach(timeS) - _ends.SecondsSinceEach(timeS);

    private sealed class Edges
    {
        private readonly int[] _timesS;

        // For each count, the sum of so many of the earliest times.
        private readonly long[] _sumsS;

        public Edges(IEnumerable<int> timesS)
        {
            _timesS = [.. timesS];
            Array.Sort(_timesS);
            _sumsS = new long[_timesS.Length + 1];
            for (int at = 0; at < _timesS.Length; at++)
                _sumsS[at + 1] = _sumsS[at] + _timesS[at];
        }

        /// <summary>The time since each edge that has passed, summed.</summary>
        public long SecondsSinceEach(long timeS)
        {
            // An edge at that very time adds nothing, so it does not matter which of several is found.
            int found = Array.BinarySearch(_timesS, (int)Math.Clamp(timeS, int.MinValue, int.MaxValue));
            int passed = found >= 0 ? found : ~found;
            return (passed * timeS) - _sumsS[passed];
        }
    }
}
