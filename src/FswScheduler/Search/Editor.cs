using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Changes the timelines and keeps them legal: a link that needs room cuts its neighbours back, and links next to
/// time that comes free can grow into it. An edit that returns false, or -1, must be rolled back.
/// </summary>
internal sealed class Editor(PlanIndex index, Timelines timelines, Openings openings, SlotTiming timing)
{
    private const int MostNotes = 32;

    private readonly (int Link, bool AtEnd)[] _loose = new (int, bool)[MostNotes];
    private readonly (int Terminal, int TimeS)[] _gaps = new (int, int)[MostNotes];
    private int _looseCount;
    private int _gapCount;

    /// <summary>Times that the edits so far have freed, each on its terminal's clock.</summary>
    public ReadOnlySpan<(int Terminal, int TimeS)> Gaps => _gaps.AsSpan(0, _gapCount);

    public bool HasCutADownlink { get; private set; }

    public void Begin() => (_looseCount, _gapCount, HasCutADownlink) = (0, 0, false);

    /// <summary>Makes a link in an opening, at the cost of any that are in the way.</summary>
    public int Place(in Opening opening)
    {
        if (opening.LengthS <= 0)
            return -1;
        int shiftS = index.Windows[opening.Window].ShiftS;
        return
            Clear(opening.TxTerminal, opening.StartS, opening.EndS)
            && Clear(opening.RxTerminal, opening.StartS + shiftS, opening.EndS + shiftS)
            ? Add(opening)
            : -1;
    }

    /// <summary>Makes a link in an opening that is free.</summary>
    public int Add(in Opening opening) =>
        opening.LengthS > 0
            ? timelines.Add(
                opening.TxTerminal,
                opening.RxTerminal,
                opening.Window,
                opening.StartS,
                opening.EndS,
                openings.Reach(opening)
            )
            : -1;

    public bool Remove(int link)
    {
        ref readonly var slot = ref timelines[link];
        if (slot.IsKept)
            return false;
        NoteFreed(slot, slot.StartS, slot.EndS, beforeIt: true, afterIt: true);
        timelines.Remove(link);
        return true;
    }

    /// <summary>Moves a link's edges as far toward the given times as its reach allows, at the cost of any link in the way.</summary>
    public bool Stretch(int link, int startS, int endS)
    {
        ref readonly var slot = ref timelines[link];
        (startS, endS) = (Math.Max(startS, slot.EarliestS), Math.Min(endS, slot.LatestS));
        if ((startS == slot.StartS && endS == slot.EndS) || startS >= Math.Min(endS, slot.EndS) || endS <= slot.StartS)
            return false;
        if (!Shrink(link, Math.Max(startS, slot.StartS), Math.Min(endS, slot.EndS)))
            return false;
        for (int side = 0; side < 2; side++)
        {
            ref readonly var use = ref slot.Ends[side];
            int shiftS = side * slot.ShiftS;
            if (timelines.EndAt(use.Previous).ToS > startS + shiftS && !Clear(use.Terminal, startS + shiftS, use.FromS))
                return false;
            if (timelines.EndAt(use.Next).FromS < endS + shiftS && !Clear(use.Terminal, use.ToS, endS + shiftS))
                return false;
        }

        return (!slot.IsKept || startS == slot.StartS) && timelines.Resize(link, startS, endS);
    }

    /// <summary>Moves one edge, or the other if that one cannot grow. A link that would have no length left goes.</summary>
    public bool Lengthen(int link, int growS, bool atEnd)
    {
        ref readonly var slot = ref timelines[link];
        if (growS > 0 && (atEnd ? slot.EndS == slot.LatestS : slot.StartS == slot.EarliestS))
            atEnd = !atEnd;
        if (-growS >= slot.EndS - slot.StartS)
            return Remove(link);
        return atEnd ? Stretch(link, slot.StartS, slot.EndS + growS) : Stretch(link, slot.StartS - growS, slot.EndS);
    }

    /// <summary>Lets a link take the free time on both sides.</summary>
    public bool Grow(int link) => GrowStart(link) && (timelines[link].Hop == Hop.None || GrowEnd(link));

    /// <summary>Lets the links next to freed time grow into it. Where two could, the order decides.</summary>
    public bool CloseGaps(bool newestFirst, bool downlinksToo)
    {
        for (int at = 0; at < _looseCount; at++)
        {
            var (link, atEnd) = _loose[newestFirst ? _looseCount - 1 - at : at];
            var hop = timelines[link].Hop;
            if (hop == Hop.None || (hop == Hop.Downlink && !downlinksToo))
                continue;
            if (!(atEnd ? GrowEnd(link) : GrowStart(link)))
                return false;
        }

        _looseCount = 0;
        return true;
    }

    private bool GrowStart(int link)
    {
        ref readonly var slot = ref timelines[link];
        int tx = slot.Ends[LinkSlot.Tx].Previous,
            rx = slot.Ends[LinkSlot.Rx].Previous;
        if (slot.IsKept)
            return true;
        if ((tx ^ 1) == rx && CanJoin(tx >> 1, link))
            return GrowEnd(tx >> 1);
        int startS = Math.Max(slot.EarliestS, Math.Max(timelines.EndAt(tx).ToS, timelines.EndAt(rx).ToS - slot.ShiftS));
        return startS == slot.StartS || timelines.Resize(link, startS, slot.EndS);
    }

    private bool GrowEnd(int link)
    {
        ref readonly var slot = ref timelines[link];
        if (slot.EndS == slot.LatestS)
            return true;
        int tx = slot.Ends[LinkSlot.Tx].Next,
            joinedEndS = slot.EndS;
        if (
            (tx ^ 1) == slot.Ends[LinkSlot.Rx].Next
            && CanJoin(link, tx >> 1)
            && timelines[tx >> 1].ShiftS == slot.ShiftS
        )
        {
            joinedEndS = timelines[tx >> 1].EndS;
            timelines.Remove(tx >> 1);
        }

        int endS = Math.Min(
            slot.LatestS,
            Math.Min(FreeUntilS(slot.Ends[LinkSlot.Tx]), FreeUntilS(slot.Ends[LinkSlot.Rx]) - slot.ShiftS)
        );
        endS = Math.Max(endS, joinedEndS);
        return endS == slot.EndS || timelines.Resize(link, slot.StartS, endS);
    }

    private bool CanJoin(int first, int second) =>
        timelines[first].Hop != Hop.None
        && timelines[second] is { Hop: not Hop.None, IsKept: false }
        && timelines[second].EndS <= timelines[first].LatestS;

    // A slew into a downlink or a kept link costs more than the time before it gains, so room is left for it.
    private int FreeUntilS(in LinkEnd use)
    {
        ref readonly var next = ref timelines[use.Next >> 1];
        int fromS = next.Ends[use.Next & 1].FromS;
        return next.Hop == Hop.Downlink || next.IsKept
            ? fromS - (int)Math.Ceiling(timing.SlewIntoS(use.Next, fromS))
            : fromS;
    }

    private bool Clear(int terminal, int fromS, int toS)
    {
        for (int end = timelines.Seek(terminal, fromS), next; timelines.EndAt(end).FromS < toS; end = next)
        {
            next = timelines.EndAt(end).Next;
            int shiftS = (end & 1) * timelines[end >> 1].ShiftS;
            if (!CutOut(end >> 1, fromS - shiftS, toS - shiftS))
                return false;
        }

        return true;
    }

    // What is left on either side stays if it is long enough to carry data.
    private bool CutOut(int link, int fromS, int toS)
    {
        ref readonly var slot = ref timelines[link];
        bool keepsHead = fromS - slot.StartS > (slot.StartS == 0 ? 0 : slot.AcquisitionS),
            keepsTail = slot.EndS - toS > slot.AcquisitionS;
        if (!keepsHead)
            return keepsTail ? Shrink(link, toS, slot.EndS) : Remove(link);
        var whole = new Opening(
            slot.Ends[LinkSlot.Tx].Terminal,
            slot.Ends[LinkSlot.Rx].Terminal,
            slot.Window,
            slot.StartS,
            slot.EndS
        );
        return Shrink(link, slot.StartS, fromS) && (!keepsTail || Add(openings.Narrow(whole, toS, whole.EndS)) >= 0);
    }

    private bool Shrink(int link, int startS, int endS)
    {
        ref readonly var slot = ref timelines[link];
        if (startS == slot.StartS && endS == slot.EndS)
            return true;
        if (slot.IsKept && (startS != slot.StartS || endS < slot.KeptUntilS))
            return false;
        if (startS > slot.StartS)
            NoteFreed(slot, slot.StartS, startS, beforeIt: true, afterIt: false);
        if (endS < slot.EndS)
            NoteFreed(slot, endS, slot.EndS, beforeIt: false, afterIt: true);
        return timelines.Resize(link, startS, endS);
    }

    private void NoteFreed(in LinkSlot slot, int fromS, int toS, bool beforeIt, bool afterIt)
    {
        HasCutADownlink |= slot.Hop == Hop.Downlink;
        for (int side = 0; side < 2 && _looseCount + 2 <= MostNotes; side++)
        {
            ref readonly var use = ref slot.Ends[side];
            if (beforeIt)
                _loose[_looseCount++] = (use.Previous >> 1, true);
            if (afterIt)
                _loose[_looseCount++] = (use.Next >> 1, false);
            if (toS - fromS > slot.AcquisitionS && _gapCount < MostNotes)
                _gaps[_gapCount++] = (use.Terminal, ((fromS + toS) / 2) + (side * slot.ShiftS));
        }
    }
}
