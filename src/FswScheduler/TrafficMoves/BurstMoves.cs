using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>Builds a whole path for one burst, hop by hop, and uses the links that are there where it can.</summary>
internal sealed class BurstMoves
{
    private const int MaxHops = 6;
    private const int MaxBurstDraws = 8;
    private const int PairDraws = 6;
    private const int VisitsPerDraw = 4;

    // Once in so many times, a choice goes against its rule of thumb.
    private const int ExceptionOneIn = 4;

    // A hop that waits does so for up to all the time that is left, or as little as this part of it.
    private const int MaxWaitDivisor = 4;

    // A link that also empties its sender lasts at most as long as this many changes of partner.
    private const int MaxBulkRetargets = 8;

    // Time is left for up to this many slews, so that a link is sometimes made with room to spare.
    private const int MaxSlews = 2;

    private readonly Workspace _space;
    private readonly PlanIndex _index;
    private readonly SeededRandom _random;
    private readonly TrafficFlow _flow;
    private readonly TrafficSampler _sampler;
    private readonly Focus _focus;

    // By node, the pairs in which it could send data up.
    private readonly int[][] _upward;

    public BurstMoves(Workspace space, TrafficFlow flow, TrafficSampler sampler, Focus focus)
    {
        _space = space;
        _index = space.Index;
        _random = space.Random;
        _flow = flow;
        _sampler = sampler;
        _focus = focus;

        bool CouldCarryUp(int pair) =>
            _index.Nodes[_index.Pairs[pair].TxNode].Role >= _index.Nodes[_index.Pairs[pair].RxNode].Role;
        var bySender = Enumerable
            .Range(0, _index.UsablePairCount)
            .Where(CouldCarryUp)
            .ToLookup(pair => _index.Pairs[pair].TxNode);
        _upward = [.. Enumerable.Range(0, _index.Nodes.Length).Select(node => bySender[node].ToArray())];
    }

    private int BurstCount => _flow.Downward.Bursts.Length + _flow.Upward.Bursts.Length;

    /// <summary>A new path for a burst near the focus, and for a late one if a few draws find one.</summary>
    public bool Reroute()
    {
        if (BurstCount == 0)
            return false;

        bool goesUp = _random.Below(BurstCount) < _flow.Upward.Bursts.Length;
        BurstBook book = goesUp ? _flow.Upward : _flow.Downward;
        int first = _focus.IsFirst ? 0 : FirstDueAfter(book, _focus.FromS);
        int end = _focus.IsLast ? book.Bursts.Length : FirstDueAfter(book, _focus.ToS);
        int count = Math.Max(1, end - first);
        int burst = 0;
        for (int draw = 0; draw < MaxBurstDraws; draw++)
        {
            burst = Math.Min(book.Bursts.Length - 1, first + _random.Below(count));
            if (!book.IsOnTime(burst))
                break;
        }

        return BuildPath(book.Bursts[burst]);
    }

    private bool BuildPath(IndexedBurst burst)
    {
        int part = _random.Below(burst.Parts.Length);
        var (node, atS, mbit) = burst.Parts[part];
        int timeS = atS;
        for (int hop = 0; hop < MaxHops; hop++)
        {
            int window = DrawWindow(burst, node, ref timeS);
            if (window < 0)
                return false;

            timeS = Cross(window, timeS, mbit, goesUp: burst.To >= 0);
            node = _index.Pairs[_index.Windows[window].Pair].RxNode;
            if (timeS < 0)
                return false;
            if (burst.To >= 0 ? node == burst.To : _flow.Network.IsGround[node])
                return true;

            bool mayUseOldLinks = FollowsRule();
            if (mayUseOldLinks && burst.To < 0 && _sampler.SendsDownBetween(node, timeS, burst.DueS))
                return true;
        }

        return false;
    }

    private static int FirstDueAfter(BurstBook book, int timeS)
    {
        int low = 0;
        int high = book.Bursts.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (book.Bursts[middle].DueS > timeS)
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    /// <summary>
    /// The first to open of a few windows for the next hop, or -1. The time moves on to when it is used.
    /// </summary>
    private int DrawWindow(IndexedBurst burst, int node, ref int timeS)
    {
        // Waiting is the only way to a later window, and may spare a link that is there.
        bool waits = _random.Coin();
        if (waits)
        {
            int divisor = 1 + _random.Below(MaxWaitDivisor);
            int leftS = Math.Clamp(burst.DueS - timeS, 0, _index.Plan.HorizonS);
            timeS += _random.Below(1 + (leftS / divisor));
        }

        int[] pairs = burst.To >= 0 ? _upward[node] : _space.Partners.Sending(node);
        int best = -1;
        int bestS = int.MaxValue;
        for (int draw = 0; draw < PairDraws && pairs.Length > 0; draw++)
        {
            _space.Work.Visit(VisitsPerDraw);
            int pair = _sampler.Basic.OneOf(pairs);
            bool triesDestination = burst.To >= 0 && draw == 0 && FollowsRule();
            if (triesDestination)
                pair = _index.FindPair(node, burst.To);
            if (pair < 0 || !IsOnTheWay(burst, node, _index.Pairs[pair].RxNode))
                continue;

            int window = _index.NextWindow(pair, timeS + (int)_index.Pairs[pair].AcquisitionS);
            if (window < 0)
                continue;

            int opensS = Math.Max(timeS, _index.Windows[window].RunStartS);
            if (opensS >= bestS)
                continue;

            best = window;
            bestS = opensS;
            if (triesDestination)
                break;
        }

        timeS = bestS;
        return best;
    }

    private bool IsOnTheWay(IndexedBurst burst, int from, int to)
    {
        if (burst.To >= 0)
            return to == burst.To || _index.Nodes[to].Role == NodeRole.Relay;
        int[] hops = _flow.Network.HopsToGround;
        return hops[to] < hops[from] || _flow.Network.IsSource[from] || !FollowsRule();
    }

    private bool FollowsRule() => !_random.OneIn(ExceptionOneIn);

    /// <summary>Lays a link for one hop, and gives when the burst is at its far end, or -1.</summary>
    private int Cross(int window, int readyS, double mbit, bool goesUp)
    {
        ref readonly var span = ref _index.Windows[window];
        ref readonly var pair = ref _index.Pairs[span.Pair];
        double rateMbps = Math.Max(PlanLimits.MinRateMbps, _flow.Network.WindowMbps[window]);
        int retargetS = (int)pair.AcquisitionS + 1 + _random.Below(MaxSlews * _index.LongestSlewOfS(pair));
        int sendingS = (int)Math.Min(span.RunLengthS, (mbit / rateMbps) + 1);
        bool takesBulkToo = _random.Coin();
        if (takesBulkToo && !goesUp)
        {
            int bulkS = Math.Min(_sampler.TimeToEmptyS(window, readyS), MaxBulkRetargets * retargetS);
            sendingS = Math.Max(sendingS, bulkS);
        }

        // A spare terminal can lock before the burst is there.
        bool locksAhead = _random.Coin();
        int startS = Math.Max(span.RunStartS, locksAhead ? readyS - retargetS : readyS);
        int endS = Math.Max(startS + Math.Max(retargetS + sendingS, _index.Plan.MinLinkS), readyS + sendingS);
        int tx = _sampler.TerminalAt(pair.TxNode, startS);
        int rx = _sampler.TerminalAt(pair.RxNode, startS + span.ShiftS);
        var opening = _space.Openings.InView(span.Pair, tx, rx, startS, endS);

        // A link the other way carries data down as well. It must last until this data's light has arrived.
        int wayBack = goesUp ? _index.FindPair(pair.RxNode, pair.TxNode) : -1;
        if (wayBack >= 0 && FollowsRule())
        {
            var twoWay = _space.Openings.InView(wayBack, rx, tx, startS - span.ShiftS, endS + span.ShiftS);
            if (twoWay.LengthS >= opening.LengthS + (2 * span.ShiftS))
                opening = twoWay;
        }

        if (_space.Editor.Place(opening) < 0)
            return -1;
        return Math.Min(endS, span.RunEndS) + TrafficNetwork.DelayS(span.ShiftS);
    }
}
