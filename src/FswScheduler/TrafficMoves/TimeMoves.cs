using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>The moves that change only when links are.</summary>
internal sealed class TimeMoves(Workspace space, TrafficFlow flow, TrafficSampler sampler)
{
    private const int MaxPushed = 4;
    private const int MaxPushAcquisitions = 2;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;

    public bool ShiftEdge(int link)
    {
        int growS = DrawStepS(_timelines[link]);
        bool atEnd = _random.Coin();
        return _editor.Lengthen(link, growS, atEnd);
    }

    public bool Slide(int link)
    {
        int byS = DrawStepS(_timelines[link]);
        return SlideBy(link, byS);
    }

    /// <summary>A link ends when its sender would run empty.</summary>
    public bool EndWhenEmpty(int link)
    {
        ref readonly var slot = ref _timelines[link];
        var (heldMbit, inMbps) = flow.StoreAt(slot.TxNode, (int)slot.DataStartS);
        int window = _index.NextWindow(_index.Windows[slot.Window].Pair, slot.EndS - 1);
        double netMbps = flow.Network.WindowMbps[window] - inMbps;
        double endS = netMbps > 0 ? slot.DataStartS + (heldMbit / netMbps) + 1 : slot.LatestS;
        return _editor.Stretch(link, slot.StartS, (int)Math.Min(endS, slot.LatestS));
    }

    /// <summary>An edge goes to that of a window, where the rate changes.</summary>
    public bool SnapEdge(int link)
    {
        ref readonly var slot = ref _timelines[link];
        bool atEnd = _random.Coin();
        int edgeS = atEnd ? slot.EndS - 1 : (int)slot.DataStartS;
        int pair = _index.Windows[slot.Window].Pair;

        // An edge that is at a window's already may go on to the next one's, on either side.
        int nudgeS = sampler.Basic.Sign();
        int window = _index.NextWindow(pair, edgeS + nudgeS);
        if (window < 0)
            return false;

        bool later = _random.Coin();
        int timeS = later ? _index.Windows[window].EndS : _index.Windows[window].StartS;
        if (atEnd)
            return _editor.Stretch(link, slot.StartS, timeS);
        return _editor.Stretch(link, timeS - (int)slot.AcquisitionS, slot.EndS);
    }

    /// <summary>An edge moves, and the next few links on one terminal move with it and keep their lengths.</summary>
    public bool Push(int link)
    {
        ref readonly var slot = ref _timelines[link];
        int side = sampler.BusierSide();
        bool atEnd = _random.Coin();
        int stepS = sampler.Basic.Seconds(1 + (int)(MaxPushAcquisitions * slot.AcquisitionS));
        bool grows = _random.Coin();
        int wanted = 1 + _random.Below(MaxPushed);
        Span<int> chain = stackalloc int[wanted];
        chain = chain[..ListNeighbours(EndNumber.Of(link, side), atEnd, chain)];

        // The link that leads goes first, so that none runs into another of the chain.
        if (grows)
            chain.Reverse();
        else if (!_editor.Lengthen(link, -stepS, atEnd))
            return false;
        foreach (int pushed in chain)
        {
            if (_timelines[pushed].Hop == Hop.None || !SlideBy(pushed, atEnd == grows ? stepS : -stepS))
                return false;
        }

        if (!grows)
            return true;
        return slot.Hop != Hop.None && _editor.Lengthen(link, stepS, atEnd);
    }

    /// <summary>Lists the links after or before an end on its terminal, nearest first, and says how many.</summary>
    private int ListNeighbours(int end, bool afterIt, Span<int> links)
    {
        for (int count = 0; count < links.Length; count++)
        {
            end = afterIt ? _timelines.EndAt(end).Next : _timelines.EndAt(end).Previous;
            if (_timelines.LinkAt(end).Hop == Hop.None)
                return count;
            links[count] = EndNumber.LinkOf(end);
        }

        return links.Length;
    }

    /// <summary>Up to about a link's length, either way.</summary>
    private int DrawStepS(in LinkSlot slot)
    {
        int sizeS = sampler.Basic.Seconds(slot.LengthS);
        return sizeS * sampler.Basic.Sign();
    }

    private bool SlideBy(int link, int byS)
    {
        ref readonly var slot = ref _timelines[link];
        if (slot.IsKept)
            return false;

        byS = Math.Clamp(byS, slot.EarliestS - slot.StartS, slot.LatestS - slot.EndS);
        if (Math.Abs(byS) < slot.LengthS)
            return _editor.Stretch(link, slot.StartS + byS, slot.EndS + byS);

        int pair = _index.Windows[slot.Window].Pair;
        var opening = space.Openings.InView(pair, slot.TxTerminal, slot.RxTerminal, slot.StartS + byS, slot.EndS + byS);
        if (!_editor.Remove(link))
            return false;
        return _editor.Place(opening) >= 0;
    }
}
