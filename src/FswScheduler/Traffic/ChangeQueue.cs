using System.Runtime.CompilerServices;

namespace Fsw.Scheduler.Traffic;

/// <summary>By how much one of a node's rates differs from its ledger, from a time on.</summary>
internal struct Change
{
    public const int Inflow = -1;
    public const int Ground = -2;
    public const int Jump = -3;

    public double TimeS;

    /// <summary>In Mbit/s, or for a jump in Mbit.</summary>
    public double Amount;

    /// <summary>One of the constants, or the number of a lane.</summary>
    public int Kind;

    /// <summary>What is added to a lane's route.</summary>
    public int Route;

    /// <summary>The change that was queued before it for the same node.</summary>
    public int Earlier;
}

/// <summary>The changes that wait to be swept into each node's ledger.</summary>
internal sealed class ChangeQueue
{
    private const int None = -1;

    // A longer list is worth a real sort.
    private const int MaxInsertionSorted = 96;

    private static readonly Comparison<Change> ByTime = (a, b) => a.TimeS.CompareTo(b.TimeS);

    private readonly Change[] _queued;
    private readonly Change[] _sorted;
    private readonly int[] _latest;
    private readonly int[] _waiting;
    private readonly int[] _rank;
    private readonly double _horizonS;
    private int _usedCount;
    private int _freed = None;
    private int _waitingCount;

    public ChangeQueue(TrafficNetwork network, int capacity)
    {
        int nodes = network.Index.Nodes.Length;
        _queued = new Change[capacity];
        _sorted = new Change[capacity + 1];
        _latest = [.. Enumerable.Repeat(None, nodes)];
        _waiting = new int[nodes];
        _horizonS = network.Index.Plan.HorizonS;
        _rank = [.. network.HopsToGround.Select((hops, node) => network.IsSource[node] ? int.MaxValue : hops)];
    }

    /// <summary>Whether a change has been lost for want of room, so that the trial must fail.</summary>
    public bool HasOverflowed { get; private set; }

    public bool IsEmpty => _waitingCount == 0;

    /// <summary>Queues a difference that lasts over [from, to).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSpan(int node, int kind, double fromS, double toS, double rateMbps, int route)
    {
        Add(node, kind, fromS, rateMbps, route);
        Add(node, kind, toS, -rateMbps, -route);
    }

    public void Add(int node, int kind, double timeS, double amount, int route)
    {
        if (timeS >= _horizonS)
            return;

        int latest = _latest[node];
        if (latest == None)
        {
            _waiting[_waitingCount] = node;
            _waitingCount++;
        }
        else if (_queued[latest].TimeS == timeS && _queued[latest].Kind == kind)
        {
            _queued[latest].Amount += amount;
            _queued[latest].Route += route;
            return;
        }

        int entry = TakeEntry();
        _queued[entry] = new()
        {
            TimeS = timeS,
            Amount = amount,
            Kind = kind,
            Route = route,
            Earlier = latest,
        };
        _latest[node] = entry;
    }

    /// <summary>Takes the waiting node that is furthest from the ground, so that few are swept twice.</summary>
    public int TakeNode()
    {
        int best = _waitingCount - 1;
        for (int at = best - 1; at >= 0 && _rank[_waiting[best]] < int.MaxValue; at--)
        {
            if (_rank[_waiting[at]] > _rank[_waiting[best]])
                best = at;
        }

        int node = _waiting[best];
        _waitingCount--;
        _waiting[best] = _waiting[_waitingCount];
        return node;
    }

    /// <summary>
    /// A taken node's changes in time order, closed by one that never comes. They last until the next call.
    /// </summary>
    public ReadOnlySpan<Change> TakeChanges(int node)
    {
        var sorted = _sorted;
        int first = sorted.Length - 1;
        sorted[first].TimeS = double.PositiveInfinity;
        for (int entry = _latest[node]; entry != None; )
        {
            ref var change = ref _queued[entry];
            if (change.Amount != 0 || change.Route != 0)
            {
                first--;
                sorted[first] = change;
            }

            int earlier = change.Earlier;
            change.Earlier = _freed;
            _freed = entry;
            entry = earlier;
        }

        _latest[node] = None;
        Sort(sorted.AsSpan(first..^1));
        return sorted.AsSpan(first);
    }

    public void Clear()
    {
        foreach (int node in _waiting.AsSpan(0, _waitingCount))
            _latest[node] = None;
        _waitingCount = 0;
        _usedCount = 0;
        _freed = None;
        HasOverflowed = false;
    }

    // Changes at one time are summed exactly, so their order does not matter.
    private static void Sort(Span<Change> changes)
    {
        if (changes.Length > MaxInsertionSorted)
        {
            changes.Sort(ByTime);
            return;
        }

        for (int next = 1; next < changes.Length; next++)
        {
            if (changes[next - 1].TimeS <= changes[next].TimeS)
                continue;

            var moved = changes[next];
            int at = next;
            for (; at > 0 && changes[at - 1].TimeS > moved.TimeS; at--)
                changes[at] = changes[at - 1];
            changes[at] = moved;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TakeEntry()
    {
        int entry = _freed;
        if (entry != None)
        {
            _freed = _queued[entry].Earlier;
            return entry;
        }

        if (_usedCount == _queued.Length)
        {
            // The lists are never read again, so any entry will do.
            HasOverflowed = true;
            return 0;
        }

        _usedCount++;
        return _usedCount - 1;
    }
}
