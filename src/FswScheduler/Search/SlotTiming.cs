using System.Runtime.CompilerServices;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>Applies the retargeting model to only those links that a change has touched.</summary>
internal sealed class SlotTiming(PlanIndex index, Timelines timelines, Freedom freedom, WorkMeter work)
{
    private readonly int _nowS = freedom.NowS;
    private readonly bool _lockedAtStart = index.Plan.LockedAtStart;
    private readonly bool _slewsDependOnTime = index.Slews.DependsOnTime;
    private readonly double[] _longestSlewS = [.. Enumerable.Range(0, index.Nodes.Length).Select(index.Slews.LongestS)];

    /// <summary>Whether links may end before they have lock, as those that the ground gives may.</summary>
    public bool AllowsIdleLinks { get; set; }

    /// <summary>Whether a slew that is not yet worked out counts as instant, to see cheaply if a change could pay at all.</summary>
    public bool SkipsNewSlews { get; set; }

    /// <summary>
    /// Fails if two links run back to back between the same terminals, because the rules make them one. Fails too if
    /// a link now ends before it has lock: the rules would count its slew as done, which no gimbal can fly.
    /// </summary>
    public bool RetimeTouched()
    {
        foreach (int link in timelines.Touched)
        {
            if (timelines[link].Hop == Hop.None)
                continue;
            if (!Retime(link))
                return false;
            bool wasIdle = timelines.Committed(link) is { Hop: not Hop.None, EffectiveS: <= 0 };
            if (timelines[link] is { EffectiveS: <= 0, IsKept: false } && !wasIdle && !AllowsIdleLinks)
                return false;
        }

        return true;
    }

    public bool Retime(int link)
    {
        ref var slot = ref timelines.Touch(link);
        int before = slot.Ends[LinkSlot.Tx].Previous;
        double acquiredS;
        if (
            !slot.IsCarried
            && (before ^ 1) == slot.Ends[LinkSlot.Rx].Previous
            && timelines[before >> 1].EndS == slot.StartS
        )
        {
            if (!timelines[before >> 1].IsCarried)
                return false;
            acquiredS = timelines[before >> 1].DueS;
        }
        else
        {
            double slewedS = double.MaxNative(
                SlewedS(ref slot, LinkSlot.Tx, slot.TxNode, 0),
                SlewedS(ref slot, LinkSlot.Rx, slot.RxNode, slot.ShiftS)
            );
            if (slot.IsCarried)
                acquiredS = Math.Max(slot.DueS, slewedS + slot.AcquisitionS);
            else if (slot.StartS == 0 && _lockedAtStart && double.IsNegativeInfinity(slewedS))
                acquiredS = 0;
            else
                acquiredS = double.MaxNative(slot.StartS, slewedS) + slot.AcquisitionS;
        }

        slot.DataStartS =
            acquiredS < slot.StartS ? slot.StartS
            : acquiredS > slot.EndS ? slot.EndS
            : acquiredS;
        return true;
    }

    /// <summary>How long an end's terminal takes to turn to it from the link before, if that one ends at a given time.</summary>
    public double SlewIntoS(int end, int freeAtS)
    {
        ref readonly var use = ref timelines.EndAt(end);
        int fromWindow = timelines[use.Previous >> 1].Window;
        if (use.SlewFromWindow == fromWindow && !_slewsDependOnTime)
            return use.SlewS;
        double slewS = index.Slews.DurationS(
            use.Terminal,
            fromWindow,
            freeAtS,
            timelines[end >> 1].Window,
            use.FromS,
            out int visits
        );
        work.Visit(visits);
        return slewS;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SlewedS(ref LinkSlot slot, int side, int node, int shiftS)
    {
        ref var use = ref slot.Ends[side];
        ref readonly var before = ref timelines[use.Previous >> 1];

        // A slew between two carried links is already in the later one's acquisition time.
        if (before.Hop == Hop.None || (slot.IsCarried && before.IsCarried))
            return double.NegativeInfinity;
        int freeAtS = slot.IsGiven
            ? before.Ends[use.Previous & 1].ToS
            : Math.Max(_nowS, before.Ends[use.Previous & 1].ToS);
        if (!slot.IsCarried && use.FromS - freeAtS >= _longestSlewS[node])
            return freeAtS - shiftS;
        if (
            use.SlewFromWindow != before.Window
            || (_slewsDependOnTime && (use.SlewFreeAtS, use.SlewStartS) != (freeAtS, use.FromS))
        )
        {
            if (SkipsNewSlews)
                return freeAtS - shiftS;
            (use.SlewFromWindow, use.SlewFreeAtS, use.SlewStartS) = (before.Window, freeAtS, use.FromS);
            use.SlewS = index.Slews.DurationS(
                use.Terminal,
                before.Window,
                freeAtS,
                slot.Window,
                use.FromS,
                out int visits
            );
            work.Visit(visits);
        }

        return freeAtS - shiftS + use.SlewS;
    }
}
