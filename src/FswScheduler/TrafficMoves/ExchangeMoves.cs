using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>The moves in which links change places.</summary>
internal sealed class ExchangeMoves(Workspace space, TrafficSampler sampler)
{
    private const int MaxSwitched = 24;

    // A link is exchanged with those up to this many of its lengths away.
    private const int ReachLengths = 4;

    // Once in so many times, two senders keep their times and exchange only their receivers.
    private const int KeepsTimesOneIn = 4;

    // Light times that differ by less than this are those of one planet.
    private const int SamePlanetS = 8;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;
    private readonly Opening[] _switched = new Opening[MaxSwitched];
    private readonly int[] _switchedLinks = new int[MaxSwitched];

    /// <summary>Two links that follow each other on a terminal change places, each keeping its length.</summary>
    public bool SwapOrder(int link)
    {
        int side = sampler.BusierSide();
        var first = _timelines[link].Ends[side];
        int other = EndNumber.LinkOf(first.Next);
        if (_timelines[other].Hop == Hop.None)
            return false;

        ref readonly var second = ref _timelines.EndAt(first.Next);
        var early = Shifted(_timelines[other], first.FromS - second.FromS);
        var late = Shifted(_timelines[link], second.ToS - first.ToS);
        return Replace(link, other, early, late);
    }

    /// <summary>
    /// A link exchanges senders with one at about the same time, on a terminal that its sender could use.
    /// </summary>
    public bool SwapSenders(int link)
    {
        ref readonly var first = ref _timelines[link];
        bool looksAround = _random.Coin();
        int aroundS = looksAround ? ReachLengths * first.LengthS : 0;
        int timeS = sampler.TimeBetweenS(first.StartS - aroundS, first.EndS + aroundS);
        int window = sampler.WindowFrom(first.TxNode, timeS);
        if (window < 0)
            return false;

        ref readonly var span = ref _index.Windows[window];
        int terminal = sampler.Basic.TerminalOf(_index.Pairs[span.Pair].RxNode);
        int end = _timelines.Seek(terminal, timeS + span.ShiftS);
        ref readonly var second = ref _timelines.LinkAt(end);
        if (second.Hop == Hop.None || EndNumber.SideOf(end) != LinkSlot.Rx || second.TxTerminal == first.TxTerminal)
            return false;

        bool keepsSendersTimes = _random.OneIn(KeepsTimesOneIn);
        keepsSendersTimes &= first.RxTerminal != second.RxTerminal;
        var atFirst = Crossed(sender: second, place: first, keepsSendersTimes ? second : first);
        var atSecond = Crossed(sender: first, place: second, keepsSendersTimes ? first : second);
        return Replace(link, EndNumber.LinkOf(end), atFirst, atSecond);
    }

    /// <summary>Two terminals of a node exchange their links, over the time of one link or a few.</summary>
    public bool SwitchTerminals(int link)
    {
        int side = _random.Below(LinkEnds.Count);
        var start = _timelines[link].Ends[side];
        int node = _index.NodeOfTerminal[start.Terminal];
        int terminals = _index.FirstTerminal[node + 1] - _index.FirstTerminal[node];
        if (terminals == 1)
            return false;

        int other = _index.FirstTerminal[node] + _random.Below(terminals - 1);
        if (other >= start.Terminal)
            other++;

        int toS = start.ToS;
        bool goesOn = _random.Coin();
        if (goesOn)
            toS += _random.Below(ReachLengths * _timelines[link].LengthS);

        int count = 0;
        if (!List(start.Terminal, other, start.FromS, toS, ref count))
            return false;
        if (!List(other, start.Terminal, start.FromS, toS, ref count))
            return false;
        return LayAgain(count);
    }

    /// <summary>Lays the listed links again, on their other terminals.</summary>
    private bool LayAgain(int count)
    {
        foreach (int old in _switchedLinks.AsSpan(0, count))
        {
            if (!_editor.Remove(old))
                return false;
        }

        foreach (ref readonly var opening in _switched.AsSpan(0, count))
        {
            if (_editor.Place(opening) < 0)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Lists a terminal's links whose middles are in [from, to), as another terminal would hold them.
    /// </summary>
    private bool List(int terminal, int other, int fromS, int toS, ref int count)
    {
        for (
            int end = _timelines.Seek(terminal, fromS);
            _timelines.EndAt(end).FromS < toS;
            end = _timelines.EndAt(end).Next
        )
        {
            ref readonly var held = ref _timelines.EndAt(end);
            int middleS = held.FromS + ((held.ToS - held.FromS) / 2);
            if (middleS < fromS || middleS >= toS)
                continue;

            ref readonly var slot = ref _timelines.LinkAt(end);
            if (count == MaxSwitched || slot.IsKept)
                return false;

            bool sends = EndNumber.SideOf(end) == LinkSlot.Tx;
            int tx = sends ? other : slot.TxTerminal;
            int rx = sends ? slot.RxTerminal : other;
            _switchedLinks[count] = EndNumber.LinkOf(end);
            _switched[count] = space.Openings.InView(_index.Windows[slot.Window].Pair, tx, rx, slot.StartS, slot.EndS);
            count++;
        }

        return true;
    }

    private bool Replace(int link, int other, in Opening one, in Opening another)
    {
        if (one.LengthS <= 0 || another.LengthS <= 0)
            return false;
        if (!_editor.Remove(link) || !_editor.Remove(other))
            return false;
        return _editor.Place(one) >= 0 && _editor.Place(another) >= 0;
    }

    /// <summary>One link's sender at the other's receiver, at the time of either.</summary>
    private Opening Crossed(in LinkSlot sender, in LinkSlot place, in LinkSlot time)
    {
        int pair = _index.FindPair(sender.TxNode, place.RxNode);
        if (pair < 0)
            return default;

        // The receiver keeps its time, so a sender at another distance has another.
        int lagS = time.ShiftS - _index.Windows[_index.Pairs[pair].FirstWindow].ShiftS;
        if (Math.Abs(lagS) < SamePlanetS)
            lagS = 0;
        return space.Openings.InView(pair, sender.TxTerminal, place.RxTerminal, time.StartS + lagS, time.EndS + lagS);
    }

    private Opening Shifted(in LinkSlot slot, int byS)
    {
        if (slot.IsKept)
            return default;
        int pair = _index.Windows[slot.Window].Pair;
        return space.Openings.InView(pair, slot.TxTerminal, slot.RxTerminal, slot.StartS + byS, slot.EndS + byS);
    }
}
