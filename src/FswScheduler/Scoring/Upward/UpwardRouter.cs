using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring.Upward;

/// <summary>Sends the parts of upward bursts one at a time, each on the path that is complete earliest.</summary>
internal sealed class UpwardRouter
{
    private readonly PlanIndex _index;

    // For each sender, its channels to each receiver in order of start.
    private readonly ILookup<long, Channel[]> _channels;

    public UpwardRouter(Schedule schedule)
    {
        _index = schedule.Index;
        _channels = schedule
            .Links.SelectMany(timed => Channel.Of(timed, _index))
            .Where(channel => channel.Free.Count > 0)
            .OrderBy(channel => channel.StartS)
            .GroupBy(channel => (channel.Sender, channel.Receiver))
            .ToLookup(pair => pair.Key.Sender, pair => pair.ToArray());
    }

    /// <summary>Books a part's path and gives its hops, or gives null if it has no complete one.</summary>
    public IReadOnlyList<UpwardHop>? Send(BurstPart part, long destination)
    {
        var path = FindPath(part, destination);
        foreach (var (channel, time) in path?.SelectMany(hop => hop.Bookings) ?? [])
            channel.Book(time);
        return path;
    }

    /// <summary>Dijkstra's search. Of nodes that are reached at one time, the lower id goes on first.</summary>
    private List<UpwardHop>? FindPath(BurstPart part, long destination)
    {
        Dictionary<long, UpwardHop> hopInto = [];
        HashSet<long> settled = [];
        PriorityQueue<long, (double ReadyS, long Node)> reached = new();
        reached.Enqueue(part.Node, (part.AtS, part.Node));
        while (reached.TryDequeue(out long node, out var turn))
        {
            if (node == destination)
                return PathTo(destination, hopInto);
            if (!settled.Add(node))
                continue;

            foreach (var channels in _channels[node])
            {
                long next = channels[0].Receiver;
                bool isOfUse = next == destination || _index.FindNode(next)!.Role == NodeRole.Relay;
                if (!isOfUse || settled.Contains(next))
                    continue;
                if (UpwardHop.Over(channels, turn.ReadyS, part.Gbit * Burst.MbitPerGbit) is not { } hop)
                    continue;
                if (hopInto.TryGetValue(next, out var best) && best.CompleteS <= hop.CompleteS)
                    continue;

                hopInto[next] = hop;
                reached.Enqueue(next, (hop.CompleteS, next));
            }
        }

        return null;
    }

    private static List<UpwardHop> PathTo(long destination, Dictionary<long, UpwardHop> hopInto)
    {
        List<UpwardHop> path = [];
        for (long node = destination; hopInto.TryGetValue(node, out var hop); node = hop.Sender)
            path.Add(hop);
        path.Reverse();
        return path;
    }
}
