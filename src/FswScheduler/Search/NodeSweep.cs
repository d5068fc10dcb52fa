using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>What a relay's buffer comes to in the end. Data beyond its size counts as overflow, not as held.</summary>
/// <param name="FullAtS">When it first overflows, on the relay's clock.</param>
internal readonly record struct BufferState(double HeldMbit, double OverflowMbit, double FullAtS);

/// <summary>Walks through the links on all of one node's terminals, in time order.</summary>
internal sealed class NodeSweep(PlanIndex index, Timelines timelines, Freedom freedom, WorkMeter work)
{
    private readonly Cursor[] _cursors = new Cursor[PlanLimits.TerminalsPerNode];

    public BufferState Buffer(int relay)
    {
        var cursors = Open(relay);
        var (knownAtS, heldMbit) = freedom.Buffers[relay];
        foreach (ref var cursor in cursors)
            AwaitData(ref cursor, knownAtS);
        double sizeMbit = Math.Max(heldMbit, index.Nodes[relay].BufferTbit * Plan.MbitPerTbit);
        double nowS = knownAtS,
            netMbps = 0,
            overflowMbit = 0,
            fullAtS = double.PositiveInfinity;
        for (int visits = 0; ; visits += 2)
        {
            ref var next = ref Earliest(cursors);
            if (next.EventS >= Timelines.NeverS)
            {
                work.Visit(visits);
                return new(heldMbit, overflowMbit, fullAtS);
            }

            (heldMbit, nowS) = (heldMbit + (netMbps * (next.EventS - nowS)), next.EventS);
            if (heldMbit < 0)
            {
                heldMbit = 0;
            }
            else if (heldMbit > sizeMbit)
            {
                if (overflowMbit == 0)
                    fullAtS = nowS - ((heldMbit - sizeMbit) / netMbps);
                (overflowMbit, heldMbit) = (overflowMbit + heldMbit - sizeMbit, sizeMbit);
            }

            ref readonly var slot = ref timelines[next.End >> 1];
            double flowMbps = (next.End & 1) == LinkSlot.Rx ? slot.RateMbps : -slot.RateMbps;
            if (next.IsFlowing)
            {
                netMbps -= flowMbps;
                next.End = slot.Ends[next.End & 1].Next;
                AwaitData(ref next, knownAtS);
            }
            else
            {
                netMbps += flowMbps;
                (next.IsFlowing, next.EventS) = (true, Math.Max(knownAtS, slot.Ends[next.End & 1].ToS));
            }
        }
    }

    /// <summary>The sum, over a source's waits, of the time by which each is too long.</summary>
    public double ExcessWaitS(int source)
    {
        var cursors = Open(source);
        foreach (ref var cursor in cursors)
            cursor.EventS = timelines.EndAt(cursor.End).FromS;
        double excessS = 0,
            lastEndS = 0,
            limitS = index.Plan.MaxWaitS;
        for (ref var next = ref Earliest(cursors); next.EventS < Timelines.NeverS; next = ref Earliest(cursors))
        {
            ref readonly var slot = ref timelines[next.End >> 1];
            if (!slot.IsCarried && slot.EffectiveS > 0)
            {
                if (slot.DataStartS - lastEndS > limitS)
                    excessS += slot.DataStartS - lastEndS - limitS;
                lastEndS = slot.EndS;
            }

            next.End = slot.Ends[LinkSlot.Tx].Next;
            next.EventS = timelines.EndAt(next.End).FromS;
            work.Visit(2);
        }

        return excessS + Math.Max(0, index.Plan.HorizonS - lastEndS - limitS);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Cursor Earliest(Span<Cursor> cursors)
    {
        ref var earliest = ref cursors[0];
        for (int at = 1; at < cursors.Length; at++)
        {
            if (cursors[at].EventS < earliest.EventS)
                earliest = ref cursors[at];
        }

        return ref earliest;
    }

    private Span<Cursor> Open(int node)
    {
        int first = index.FirstTerminal[node];
        var cursors = _cursors.AsSpan(0, index.FirstTerminal[node + 1] - first);
        for (int at = 0; at < cursors.Length; at++)
            cursors[at].End = timelines.First(first + at);
        return cursors;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AwaitData(ref Cursor cursor, int fromS)
    {
        ref readonly var slot = ref timelines[cursor.End >> 1];
        double eventS =
            slot.Hop == Hop.None ? Timelines.NeverS : slot.DataStartS + (slot.Ends[cursor.End & 1].FromS - slot.StartS);
        (cursor.IsFlowing, cursor.EventS) = (false, eventS < fromS ? fromS : eventS);
    }

    private struct Cursor
    {
        public double EventS;
        public int End;
        public bool IsFlowing;
    }
}
