using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Traffic;

/// <summary>
/// Measures a sender's laser time against its limit, in the spans that hold some of one of its links.
/// </summary>
internal sealed class LaserUse(TrafficNetwork network, Timelines timelines, WorkMeter work)
{
    /// <summary>With more links than this near one, a node is taken to be over its limit.</summary>
    private const int MaxNearLinks = 1024;

    private const int VisitsPerCheck = 4;
    private const int VisitsPerLink = 2;

    private readonly PlanIndex _index = network.Index;
    private readonly NearLink[] _near = new NearLink[MaxNearLinks];
    private int _nearCount;

    /// <summary>The start of the worst span that the last check found over the limit.</summary>
    public int WorstFromS { get; private set; }

    /// <summary>The links that the last check looked at.</summary>
    public ReadOnlySpan<NearLink> Near => _near.AsSpan(0, _nearCount);

    /// <summary>By how many seconds the worst span is over the limit, or 0.</summary>
    public int ExcessS(int link)
    {
        ref readonly var slot = ref timelines[link];
        if (network.Lasers[slot.TxNode] is not var (onS, inS))
            return 0;

        long totalS = GatherNear(slot, slot.StartS - inS, slot.EndS + inS);
        work.Visit(VisitsPerCheck + (VisitsPerLink * _nearCount));
        if (totalS <= onS)
            return 0;

        WorstFromS = slot.StartS;
        if (_nearCount == MaxNearLinks)
            return inS;

        bool hasOneTerminal = _index.FirstTerminal[slot.TxNode + 1] - _index.FirstTerminal[slot.TxNode] == 1;
        int mostS = hasOneTerminal ? FullestInTurnS(slot, inS) : FullestOfAllS(slot, inS);
        return Math.Max(0, mostS - onS);
    }

    /// <summary>
    /// Where links follow each other, some fullest span starts as one does, and a running sum finds it.
    /// </summary>
    private int FullestInTurnS(in LinkSlot slot, int inS)
    {
        var near = Near;
        int mostS = 0;
        int wholeS = 0;
        int next = 0;
        for (int first = 0; first < near.Length && near[first].StartS < slot.EndS; first++)
        {
            int toS = near[first].StartS + inS;
            for (; next < near.Length && near[next].StartS < toS; next++)
                wholeS += near[next].EndS - near[next].StartS;

            int usedS = wholeS - Math.Max(0, near[next - 1].EndS - toS);
            if (usedS > mostS && toS > slot.StartS)
            {
                mostS = usedS;
                WorstFromS = near[first].StartS;
            }

            wholeS -= near[first].EndS - near[first].StartS;
        }

        return mostS;
    }

    /// <summary>Where links overlap, some fullest span starts as one starts, or ends as one ends.</summary>
    private int FullestOfAllS(in LinkSlot slot, int inS)
    {
        int mostS = 0;
        foreach (var near in Near)
        {
            TrySpan(slot, near.StartS, inS, ref mostS);
            TrySpan(slot, near.EndS - inS, inS, ref mostS);
        }

        return mostS;
    }

    private void TrySpan(in LinkSlot slot, int fromS, int inS, ref int mostS)
    {
        int toS = fromS + inS;
        if (fromS >= slot.EndS || toS <= slot.StartS)
            return;

        work.Visit(1 + (_nearCount / 2));
        int usedS = 0;
        foreach (var near in Near)
            usedS += Math.Max(0, Math.Min(near.EndS, toS) - Math.Max(near.StartS, fromS));
        if (usedS <= mostS)
            return;

        mostS = usedS;
        WorstFromS = fromS;
    }

    /// <summary>Lists the sender's links that overlap [from, to), and gives their total length.</summary>
    private long GatherNear(in LinkSlot slot, int fromS, int toS)
    {
        _nearCount = 0;
        long totalS = 0;
        for (
            int terminal = _index.FirstTerminal[slot.TxNode];
            terminal < _index.FirstTerminal[slot.TxNode + 1];
            terminal++
        )
        {
            int end = timelines.Seek(terminal, fromS);
            for (; timelines.EndAt(end).FromS < toS && _nearCount < MaxNearLinks; end = timelines.EndAt(end).Next)
            {
                if (EndNumber.SideOf(end) != LinkSlot.Tx)
                    continue;

                ref readonly var held = ref timelines.EndAt(end);
                _near[_nearCount] = new(EndNumber.LinkOf(end), held.FromS, held.ToS);
                _nearCount++;
                totalS += held.ToS - held.FromS;
            }
        }

        return _nearCount == MaxNearLinks ? long.MaxValue : totalS;
    }

    internal readonly record struct NearLink(int Link, int StartS, int EndS);
}
