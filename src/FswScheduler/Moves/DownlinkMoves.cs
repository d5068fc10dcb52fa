using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>The moves that change when and where a relay empties itself.</summary>
internal sealed class DownlinkMoves(Workspace space, MoveSampler sampler)
{
    // Once in so many times, moved time goes to a downlink that is there, and not to a new one.
    private const int JoinsOldDownlinkOneIn = 3;

    // Once in so many times, a new downlink's volume is drawn, although the relay has data to deliver.
    private const int DrawsVolumeOneIn = 4;

    // A drawn volume takes up to about the plan's length over this to send.
    private const int DrawnVolumeDivisor = 16;

    // Once in so many times, a new downlink takes all the free time around it.
    private const int GrowsOneIn = 4;

    private const int MaxChainSteps = 4;
    private const int ChainEndsOneIn = 3;
    private const int VisitsPerTouchedLink = 4;

    // The chances that a cut is made up on the same downlink, and failing that on another that is there.
    private static readonly (int Times, int OutOf) SameDownlinkOdds = (2, 5);
    private static readonly (int Times, int OutOf) OtherDownlinkOdds = (2, 3);

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;
    private readonly int _horizonS = space.Index.Plan.HorizonS;

    // By relay, the downlink capacity that the change on trial takes from it.
    private readonly double[] _lostMbit = new double[space.Index.Nodes.Length];

    /// <summary>A relay takes time from one downlink and gives it to another, old or new.</summary>
    public bool MoveTime()
    {
        int link = sampler.Link(downlink: true);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        int relay = slot.TxNode;
        int movedS = DrawTimeToMoveS(slot);
        double volumeMbit = Math.Min(movedS, slot.EffectiveS) * slot.RateMbps;
        int nearS = DrawDestinationS(slot.StartS);
        if (!TakeTime(link, movedS))
            return false;
        if (!space.CloseGaps())
            return false;

        bool joinsOld = _random.OneIn(JoinsOldDownlinkOneIn);
        if (!joinsOld)
            return PlaceDownlink(relay, nearS, volumeMbit);

        int other = DrawDownlinkNear(relay, nearS);
        if (other == link)
            return false;
        return LengthenAtEitherEdge(other, volumeMbit);
    }

    /// <summary>
    /// A relay sends the first part of a downlink in a station's last window before it. That pays where the downlink
    /// keeps sources from both its terminals, as the last ones of a plan do.
    /// </summary>
    public bool SendEarlier()
    {
        int link = sampler.Link(downlink: true);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        int pair = sampler.OneOf(space.Partners.Sending(slot.TxNode));
        if (pair < 0)
            return false;
        int window = LastWindowStartingBefore(pair, slot.StartS);
        if (window < 0)
            return false;

        int movedS = 1 + _random.Below((int)slot.EffectiveS);
        double volumeMbit = movedS * slot.RateMbps;
        if (!_editor.Lengthen(link, -movedS, atEnd: false))
            return false;
        if (!space.CloseGaps())
            return false;
        return PlaceDownlinkIn(_index.Windows[window], volumeMbit);
    }

    /// <summary>A relay gets a new downlink, most often for just what it would not deliver.</summary>
    public bool Add()
    {
        int pair = sampler.OneOf(space.Partners.DownlinkPairs);
        if (pair < 0)
            return false;

        int relay = _index.Pairs[pair].TxNode;
        double volumeMbit = space.Flow.UndeliveredMbit(relay);
        bool drawsVolume = volumeMbit == 0;
        if (!drawsVolume)
            drawsVolume = _random.OneIn(DrawsVolumeOneIn);
        if (drawsVolume)
            volumeMbit = sampler.Seconds(_horizonS / DrawnVolumeDivisor) * _index.Pairs[pair].RateMbps;

        int nearS;
        bool isLate = _random.Coin();
        if (isLate)
            nearS = _horizonS - sampler.Seconds(_horizonS / 2);
        else
            nearS = _random.Below(_horizonS);
        return PlaceDownlink(relay, nearS, volumeMbit);
    }

    /// <summary>
    /// Gives a relay the downlink time that a move has taken from it, which may cut another's in turn. Where stations
    /// have no time to spare, each step of such a chain loses too much to be accepted alone.
    /// </summary>
    public bool MakeUpForCuts()
    {
        for (int step = 0; step < MaxChainSteps; step++)
        {
            var (link, lostMbit) = WorstCut();
            if (link < 0)
                break;
            if (!MakeUpFor(link, lostMbit))
                return false;
            if (!space.CloseGaps())
                return false;

            bool endsHere = _random.OneIn(ChainEndsOneIn);
            if (endsHere)
                break;
        }

        return true;
    }

    private bool MakeUpFor(int cutLink, double lostMbit)
    {
        ref readonly var before = ref _timelines.Committed(cutLink);
        ref readonly var now = ref _timelines[cutLink];
        if (now.Hop == Hop.Downlink)
        {
            bool onSameDownlink = Draw(SameDownlinkOdds);
            if (onSameDownlink)
                return Lengthen(cutLink, lostMbit, atEnd: now.EndS >= before.EndS);
        }

        bool onOtherDownlink = Draw(OtherDownlinkOdds);
        int nearS = DrawTimeNearS(before.StartS);
        if (!onOtherDownlink)
            return PlaceDownlink(before.TxNode, nearS, lostMbit);

        int other = DrawDownlinkNear(before.TxNode, nearS);
        return LengthenAtEitherEdge(other, lostMbit);
    }

    /// <summary>
    /// A cut downlink of the relay that has lost most, or -1 if none has lost what a new link would cost.
    /// </summary>
    private (int Link, double LostMbit) WorstCut()
    {
        var touched = _timelines.Touched;
        space.Work.Visit(VisitsPerTouchedLink * touched.Length);
        AddUpLosses(touched);

        (int Link, double LostMbit) worst = (-1, space.Partners.TypicalAcquisitionMbit);
        foreach (int link in touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            bool isCut = _timelines[link].DownlinkMbit < before.DownlinkMbit;
            if (isCut && _lostMbit[before.TxNode] > worst.LostMbit)
                worst = (link, _lostMbit[before.TxNode]);
        }

        return worst;
    }

    private void AddUpLosses(ReadOnlySpan<int> touched)
    {
        foreach (int link in touched)
        {
            _lostMbit[_timelines.Committed(link).TxNode] = 0;
            _lostMbit[_timelines[link].TxNode] = 0;
        }

        foreach (int link in touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            ref readonly var now = ref _timelines[link];
            if (now.Hop == Hop.Downlink)
                space.Timing.Retime(link);
            _lostMbit[before.TxNode] += before.DownlinkMbit;
            _lostMbit[now.TxNode] -= now.DownlinkMbit;
        }
    }

    /// <summary>A new downlink for a volume, set against the edge of a window or of another link.</summary>
    private bool PlaceDownlink(int relay, int nearS, double volumeMbit)
    {
        int pair = sampler.OneOf(space.Partners.Sending(relay));
        if (pair < 0)
            return false;

        return PlaceDownlinkIn(_index.Windows[WindowNear(pair, nearS)], volumeMbit);
    }

    /// <summary>A pair's first window that ends after a time, or else its last.</summary>
    private int WindowNear(int pair, int timeS)
    {
        int window = _index.NextWindow(pair, timeS);
        return window >= 0 ? window : _index.Pairs[pair].EndWindow - 1;
    }

    /// <summary>Gives -1 if there is none.</summary>
    private int LastWindowStartingBefore(int pair, int timeS)
    {
        int window = WindowNear(pair, timeS);
        if (_index.Windows[window].StartS >= timeS)
            window--;
        return window >= _index.Pairs[pair].FirstWindow ? window : -1;
    }

    private bool PlaceDownlinkIn(in WindowSpan window, double volumeMbit)
    {
        ref readonly var nodes = ref _index.Pairs[window.Pair];
        int tx = sampler.TerminalOf(nodes.TxNode);
        int rx = sampler.TerminalOf(nodes.RxNode);
        int edgeS = sampler.EdgeNear(tx, rx, window);
        bool startsAtEdge = DrawStartsAtEdge(edgeS, window);

        double effectiveS = Math.Min(volumeMbit / nodes.RateMbps, window.RunLengthS);
        int lengthS = (int)Math.Ceiling(effectiveS + nodes.AcquisitionS);
        int startS = startsAtEdge ? edgeS : edgeS - lengthS;
        var opening = space.Openings.InView(window.Pair, tx, rx, startS, startS + lengthS);
        int link = _editor.Place(opening);
        if (link < 0)
            return false;
        return FitLength(link, effectiveS, atEnd: startsAtEdge);
    }

    /// <summary>Makes up for a new downlink's slews, which are known only now that it has neighbours.</summary>
    private bool FitLength(int link, double effectiveS, bool atEnd)
    {
        if (!space.Timing.Retime(link))
            return false;

        bool grows = _random.OneIn(GrowsOneIn);
        if (grows)
            return _editor.Grow(link);

        ref readonly var slot = ref _timelines[link];
        int missingS = (int)Math.Ceiling(effectiveS - slot.EffectiveS);
        if (missingS <= 0 || slot.IsAtLimit(atEnd))
            return true;
        return _editor.Lengthen(link, missingS, atEnd);
    }

    private bool TakeTime(int link, int takenS)
    {
        if (takenS >= _timelines[link].EffectiveS)
            return _editor.Remove(link);

        bool atEnd = _random.Coin();
        return _editor.Lengthen(link, -takenS, atEnd);
    }

    /// <param name="link">A downlink, or -1, for which the move comes to nothing.</param>
    private bool LengthenAtEitherEdge(int link, double volumeMbit)
    {
        bool atEnd = _random.Coin();
        if (link < 0)
            return false;
        return Lengthen(link, volumeMbit, atEnd);
    }

    private bool Lengthen(int link, double volumeMbit, bool atEnd)
    {
        double neededS = Math.Ceiling(volumeMbit / _timelines[link].RateMbps);
        return _editor.Lengthen(link, (int)Math.Min(_horizonS, neededS), atEnd);
    }

    private bool Draw((int Times, int OutOf) odds) => _random.Below(odds.OutOf) < odds.Times;

    private int DrawTimeToMoveS(in LinkSlot slot)
    {
        bool movesAll = _random.Coin();
        if (movesAll)
            return int.MaxValue;
        return sampler.Seconds((int)slot.EffectiveS);
    }

    private int DrawDestinationS(int originS)
    {
        bool staysNear = _random.Coin();
        if (staysNear)
            return DrawTimeNearS(originS);
        return _random.Below(_horizonS);
    }

    private int DrawTimeNearS(int timeS)
    {
        int distanceS = sampler.Seconds(_horizonS / 2);
        return timeS + (distanceS * sampler.Sign());
    }

    /// <summary>
    /// Whether a link goes after an edge, and not before it. At a window's own edge there is no choice.
    /// </summary>
    private bool DrawStartsAtEdge(int edgeS, in WindowSpan window)
    {
        if (edgeS == window.RunStartS)
            return true;
        if (edgeS >= window.RunEndS)
            return false;
        return _random.Coin();
    }

    /// <summary>The next downlink before or after a time on one of a relay's terminals, or -1.</summary>
    private int DrawDownlinkNear(int relay, int timeS)
    {
        bool looksForward = _random.Coin();
        int terminal = sampler.TerminalOf(relay);
        int end = _timelines.Seek(terminal, timeS);
        if (!looksForward)
            end = _timelines.EndAt(end).Previous;
        while (_timelines.LinkAt(end).Hop == Hop.SourceToRelay)
        {
            end = looksForward ? _timelines.EndAt(end).Next : _timelines.EndAt(end).Previous;
            space.Work.Visit(1);
        }

        bool isFound = _timelines.LinkAt(end) is { Hop: Hop.Downlink, IsCarried: false };
        return isFound ? EndNumber.LinkOf(end) : -1;
    }
}
