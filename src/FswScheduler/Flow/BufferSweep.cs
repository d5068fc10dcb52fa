using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Flow;

/// <summary>What a relay's buffer comes to in the end. Data beyond its size counts as overflow, not as held.</summary>
/// <param name="FullAtS">When it first overflows, on the relay's clock.</param>
internal readonly record struct BufferState(double HeldMbit, double OverflowMbit, double FullAtS);

/// <summary>
/// Follows a relay's buffer through each moment at which one of its links starts or stops carrying data.
/// </summary>
internal sealed class BufferSweep(PlanIndex index, Timelines timelines, ChangeLimits limits, WorkMeter work)
{
    private const int VisitsPerEvent = 2;

    private readonly NodeCursors _cursors = new(index, timelines);

    public BufferState Run(int relay)
    {
        var (knownAtS, heldMbit) = limits.Buffers[relay];
        var cursors = _cursors.AtFirstLinks(relay);
        foreach (ref var cursor in cursors)
            AwaitData(ref cursor, knownAtS);

        double sizeMbit = Math.Max(heldMbit, index.Nodes[relay].BufferTbit * Plan.MbitPerTbit);
        double nowS = knownAtS;
        double netMbps = 0;
        double overflowMbit = 0;
        double fullAtS = double.PositiveInfinity;
        int events = 0;
        while (true)
        {
            ref var next = ref NodeCursors.Earliest(cursors);
            if (next.EventS >= Timelines.NeverS)
                break;

            heldMbit += netMbps * (next.EventS - nowS);
            nowS = next.EventS;
            if (heldMbit < 0)
            {
                heldMbit = 0;
            }
            else if (heldMbit > sizeMbit)
            {
                if (overflowMbit == 0)
                    fullAtS = nowS - ((heldMbit - sizeMbit) / netMbps);
                overflowMbit = overflowMbit + heldMbit - sizeMbit;
                heldMbit = sizeMbit;
            }

            netMbps += PassEvent(ref next, knownAtS);
            events++;
        }

        work.Visit(VisitsPerEvent * events);
        return new(heldMbit, overflowMbit, fullAtS);
    }

    /// <summary>
    /// Moves a cursor on to its next event, and gives the change in the relay's net inflow, in Mbit/s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PassEvent(ref Cursor cursor, int knownAtS)
    {
        ref readonly var slot = ref timelines.LinkAt(cursor.End);
        int side = EndNumber.SideOf(cursor.End);
        double inflowMbps = side == LinkSlot.Rx ? slot.RateMbps : -slot.RateMbps;
        if (cursor.IsFlowing)
        {
            cursor.End = slot.Ends[side].Next;
            AwaitData(ref cursor, knownAtS);
            return -inflowMbps;
        }

        cursor.IsFlowing = true;
        cursor.EventS = Math.Max(knownAtS, slot.Ends[side].ToS);
        return inflowMbps;
    }

    /// <summary>Sets a cursor's event to when its link's data starts, on the relay's clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AwaitData(ref Cursor cursor, int knownAtS)
    {
        ref readonly var slot = ref timelines.LinkAt(cursor.End);
        int shiftS = slot.Ends[EndNumber.SideOf(cursor.End)].FromS - slot.StartS;
        double eventS = slot.Hop == Hop.None ? Timelines.NeverS : slot.DataStartS + shiftS;
        cursor.IsFlowing = false;
        cursor.EventS = eventS < knownAtS ? knownAtS : eventS;
    }
}
