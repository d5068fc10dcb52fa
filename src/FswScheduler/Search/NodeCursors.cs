using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>A place on one terminal's timeline, and the time of the next thing that happens there.</summary>
internal struct Cursor
{
    public double EventS;
    public int End;

    /// <summary>Whether that event is the end of the link's data, and not its start.</summary>
    public bool IsFlowing;
}

/// <summary>A cursor for each of a node's terminals, to walk all its links in time order.</summary>
internal sealed class NodeCursors(PlanIndex index, Timelines timelines)
{
    private readonly Cursor[] _cursors = new Cursor[PlanLimits.TerminalsPerNode];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Cursor Earliest(Span<Cursor> cursors)
    {
        ref var earliest = ref cursors[0];
        for (int at = 1; at < cursors.Length; at++)
        {
            if (cursors[at].EventS < earliest.EventS)
                earliest = ref cursors[at];
        }

        return ref earliest;
    }

    /// <summary>The cursors are valid until the next call. The caller sets their events.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Cursor> AtFirstLinks(int node)
    {
        int firstTerminal = index.FirstTerminal[node];
        var cursors = _cursors.AsSpan(0, index.FirstTerminal[node + 1] - firstTerminal);
        for (int at = 0; at < cursors.Length; at++)
            cursors[at].End = timelines.First(firstTerminal + at);
        return cursors;
    }

    /// <summary>At each terminal's first link that lasts past a time, with its start as the event.</summary>
    public Span<Cursor> AtLinksAfter(int node, int timeS)
    {
        var cursors = AtFirstLinks(node);
        for (int at = 0; at < cursors.Length; at++)
        {
            cursors[at].End = timelines.Seek(index.FirstTerminal[node] + at, timeS);
            cursors[at].EventS = timelines.EndAt(cursors[at].End).FromS;
        }

        return cursors;
    }
}
