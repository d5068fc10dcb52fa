using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>
/// Gives a source back the sending time that a move has taken from it. Few changes of partner leave the shares even,
/// so without this most would be refused for a deficit that moving one edge would mend.
/// </summary>
internal sealed class ShareMoves(Workspace space)
{
    private const int MaxChainSteps = 3;

    // A trial that has lost this many acquisitions of all sources' time will be refused however even the shares are.
    private const double HopelessLossAcquisitions = 1.1;

    // An edge is sought among so many of a source's links, on each side of the one that it has lost time on.
    private const int NearLinks = 4;

    private const int VisitsPerTouchedLink = 1;
    private const int VisitsPerNearLink = 4;
    private const int NoNode = -1;

    private readonly Timelines _timelines = space.Timelines;
    private readonly double _acquisitionS = space.Partners.TypicalAcquisitionS;

    // By source, the sending time that the change on trial gains it. It is all 0 between steps.
    private readonly double[] _gainedS = new double[space.Index.Nodes.Length];

    /// <summary>The time comes from another source, which may get it back from a third in turn.</summary>
    public bool MakeUpForLosses()
    {
        int lastMended = NoNode;
        for (int step = 0; step < MaxChainSteps; step++)
        {
            double spareS = AddUpGains() + (HopelessLossAcquisitions * _acquisitionS);
            var loss = spareS > 0 ? WorstLoss() : Loss.None;
            if (loss == Loss.None)
            {
                ClearGains();
                return true;
            }

            ref readonly var lost = ref _timelines.Committed(loss.Link);
            var edge = BestEdge(lost, loss.NeedS, lastMended);
            bool needsNewLink = edge.GrowS == 0 && spareS >= _acquisitionS;
            var opening = needsNewLink ? PartOfWinnersLink(lost, loss.NeedS) : default;
            ClearGains();

            bool edited;
            if (edge.GrowS > 0)
                edited = space.Editor.Lengthen(edge.Link, edge.GrowS, edge.AtEnd);
            else if (opening.LengthS > 0)
                edited = space.Editor.Place(opening) >= 0;
            else
                return true;

            if (!edited)
                return false;
            if (!space.CloseGaps())
                return false;
            lastMended = lost.TxNode;
        }

        return true;
    }

    // Slews are left out, since the links are not yet retimed.
    private static double SendingS(in LinkSlot slot) => slot.IsFromSource ? slot.LengthS - slot.AcquisitionS : 0;

    /// <summary>Gives what all sources gain together.</summary>
    private double AddUpGains()
    {
        space.Work.Visit(VisitsPerTouchedLink * _timelines.Touched.Length);
        double totalS = 0;
        foreach (int link in _timelines.Touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            ref readonly var now = ref _timelines[link];
            double beforeS = SendingS(before);
            double nowS = SendingS(now);
            _gainedS[before.TxNode] -= beforeS;
            _gainedS[now.TxNode] += nowS;
            totalS += nowS - beforeS;
        }

        return totalS;
    }

    private void ClearGains()
    {
        foreach (int link in _timelines.Touched)
        {
            _gainedS[_timelines.Committed(link).TxNode] = 0;
            _gainedS[_timelines[link].TxNode] = 0;
        }
    }

    /// <summary>The largest deficit that the trial has made, if it is more than an acquisition.</summary>
    private Loss WorstLoss()
    {
        space.Work.Visit(VisitsPerTouchedLink * _timelines.Touched.Length);
        var worst = Loss.None;
        double worstS = _acquisitionS;
        foreach (int link in _timelines.Touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            double lostS = -_gainedS[before.TxNode];
            if (!before.IsFromSource || lostS <= worstS)
                continue;

            double surplusS = Math.Max(0, -space.Penalties.OwedS(before.TxNode));
            double needS = lostS - surplusS;
            if (needS <= worstS)
                continue;
            worstS = needS;
            worst = new(link, (int)Math.Ceiling(needS));
        }

        return worst;
    }

    /// <summary>An edge at which a source can take time from another, for choice from one with time to spare.</summary>
    /// <param name="exceptSource">One that is not to give any.</param>
    private Edge BestEdge(in LinkSlot lost, int needS, int exceptSource)
    {
        Edge best = default;
        int end = FirstNearEnd(lost);
        for (int seen = 0; seen < 2 * NearLinks && _timelines.LinkAt(end).Hop != Hop.None; seen++)
        {
            space.Work.Visit(VisitsPerNearLink);
            var atStart = EdgeOf(EndNumber.LinkOf(end), atEnd: false, needS, exceptSource);
            var atEnd = EdgeOf(EndNumber.LinkOf(end), atEnd: true, needS, exceptSource);
            if (atStart.WorthS > best.WorthS)
                best = atStart;
            if (atEnd.WorthS > best.WorthS)
                best = atEnd;
            end = _timelines.EndAt(end).Next;
        }

        return best;
    }

    private int FirstNearEnd(in LinkSlot lost)
    {
        int first = _timelines.First(lost.TxTerminal);
        int end = _timelines.Seek(lost.TxTerminal, lost.StartS);
        for (int passed = 0; passed < NearLinks && end != first; passed++)
            end = _timelines.EndAt(end).Previous;
        return end;
    }

    /// <summary>It is worth nothing if the link cannot grow there at another source's cost.</summary>
    private Edge EdgeOf(int link, bool atEnd, int needS, int exceptSource)
    {
        ref readonly var slot = ref _timelines[link];
        int roomS = SendersRoomS(slot, atEnd);
        if (roomS <= 0 || slot.IsKept)
            return default;

        ref readonly var rx = ref slot.Ends[LinkSlot.Rx];
        ref readonly var neighbour = ref _timelines.LinkAt(atEnd ? rx.Next : rx.Previous);
        if (!neighbour.IsFromSource || neighbour.IsKept || neighbour.TxNode == exceptSource)
            return default;

        int growS = Math.Min(needS, Math.Min(roomS, neighbour.LengthS));
        double surplusS = _gainedS[neighbour.TxNode] - space.Penalties.OwedS(neighbour.TxNode);
        double luck = 1 + space.Random.Fraction();
        return new(link, atEnd, growS, WorthS: luck * (growS + Math.Clamp(surplusS, 0, growS)));
    }

    /// <summary>How far an edge can move out, within its reach and its sender's free time.</summary>
    private int SendersRoomS(in LinkSlot slot, bool atEnd)
    {
        ref readonly var tx = ref slot.Ends[LinkSlot.Tx];
        if (atEnd)
            return Math.Min(slot.LatestS, _timelines.EndAt(tx.Next).FromS) - slot.EndS;
        return slot.StartS - Math.Max(slot.EarliestS, _timelines.EndAt(tx.Previous).ToS);
    }

    /// <summary>
    /// For a source in need, the head or tail of a link of the one that has gained most. It may be empty.
    /// </summary>
    private Opening PartOfWinnersLink(in LinkSlot lost, int needS)
    {
        int winner = WinnersTerminal();
        if (winner < 0)
            return default;

        int timeS = space.Random.Below(space.Index.Plan.HorizonS);
        int end = _timelines.Seek(winner, timeS);
        if (_timelines.LinkAt(end).Hop == Hop.None)
            end = _timelines.First(winner);
        ref readonly var giver = ref _timelines.LinkAt(end);
        int pair = space.Index.FindPair(lost.TxNode, giver.RxNode);
        if (pair < 0)
            return default;

        int lengthS = Math.Min(giver.LengthS, needS + (int)Math.Ceiling(_acquisitionS));
        bool takesHead = space.Random.Coin();
        int startS = takesHead ? giver.StartS : giver.EndS - lengthS;
        var opening = space.Openings.InView(pair, lost.TxTerminal, giver.RxTerminal, startS, startS + lengthS);
        if (opening.LengthS < lengthS)
            return default;

        int busyFromS = _timelines.EndAt(_timelines.Seek(lost.TxTerminal, startS)).FromS;
        return busyFromS >= opening.EndS ? opening : default;
    }

    /// <summary>A terminal of the source that has gained most, or -1 if none has gained.</summary>
    private int WinnersTerminal()
    {
        space.Work.Visit(VisitsPerTouchedLink * _timelines.Touched.Length);
        int terminal = -1;
        double mostS = 0;
        foreach (int link in _timelines.Touched)
        {
            ref readonly var now = ref _timelines[link];
            if (!now.IsFromSource || _gainedS[now.TxNode] <= mostS)
                continue;
            mostS = _gainedS[now.TxNode];
            terminal = now.TxTerminal;
        }

        return terminal;
    }

    /// <param name="Link">A link that the source had before the trial.</param>
    private readonly record struct Loss(int Link, int NeedS)
    {
        public static Loss None => new(-1, 0);
    }

    private readonly record struct Edge(int Link, bool AtEnd, int GrowS, double WorthS);
}
