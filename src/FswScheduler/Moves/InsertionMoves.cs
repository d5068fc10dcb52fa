using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>The moves that add a source's link, or drop any link.</summary>
internal sealed class InsertionMoves(Workspace space, MoveSampler sampler, GapFiller filler)
{
    // Late in the search few sources are in need, so a few more draws look for one.
    private const int MaxRedraws = 6;
    private const int VisitsPerRedraw = 2;

    // Once in so many times, a new link does not grow into the free time around it.
    private const int StaysAsDrawnOneIn = 8;

    private readonly PlanIndex _index = space.Index;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A source takes all or part of one of its windows, from whoever has it.</summary>
    public bool Insert()
    {
        int pair = DrawPairInNeed();
        if (pair < 0)
            return false;

        ref readonly var nodes = ref _index.Pairs[pair];
        int windowNumber = nodes.FirstWindow + _random.Below(nodes.WindowCount);
        ref readonly var window = ref _index.Windows[windowNumber];
        int tx = sampler.TerminalOf(nodes.TxNode);
        int rx = sampler.TerminalOf(nodes.RxNode);
        var (oneEdgeS, otherEdgeS) = DrawEdges(nodes, tx, rx, window);
        int startS = Math.Max(window.RunStartS, Math.Min(oneEdgeS, otherEdgeS));
        int endS = Math.Min(window.RunEndS, Math.Max(oneEdgeS, otherEdgeS));

        var opening = space.Openings.InView(pair, tx, rx, startS, endS);
        bool staysAsDrawn = _random.OneIn(StaysAsDrawnOneIn);
        if (!filler.Open(opening, grow: !staysAsDrawn))
            return false;
        return RefillHalfTheTime();
    }

    public bool Drop()
    {
        int link = sampler.Link();
        if (link < 0)
            return false;
        if (!space.Editor.Remove(link))
            return false;
        return RefillHalfTheTime();
    }

    /// <summary>A terminal that is free just before or after one of its links gets another there.</summary>
    public bool FillGap()
    {
        int link = sampler.Link();
        if (link < 0)
            return false;

        int side = _random.Below(LinkEnds.Count);
        ref readonly var end = ref space.Timelines[link].Ends[side];
        bool afterIt = _random.Coin();
        return filler.Fill(end.Terminal, afterIt ? end.ToS : end.FromS - 1);
    }

    private int DrawPairInNeed()
    {
        int pair = sampler.OneOf(space.Partners.SourcePairs);
        if (pair < 0)
            return -1;

        for (int redraw = 0; redraw < MaxRedraws; redraw++)
        {
            if (space.Penalties.IsInNeed(_index.Pairs[pair].TxNode))
                break;

            pair = sampler.OneOf(space.Partners.SourcePairs);
            space.Work.Visit(VisitsPerRedraw);
        }

        return pair;
    }

    /// <summary>A new link's two edges, in either order. Most are those of the window or of other links.</summary>
    private (int OneS, int OtherS) DrawEdges(in Pair nodes, int tx, int rx, in WindowSpan window)
    {
        int oneS = sampler.EdgeNear(tx, rx, window);
        int otherS = sampler.EdgeNear(tx, rx, window);
        if (space.Penalties.WantsShortLink(nodes.TxNode))
        {
            bool startsAnywhere = _random.Coin();
            if (startsAnywhere)
            {
                oneS = window.RunStartS + _random.Below(window.RunLengthS);
                otherS = oneS;
            }
        }

        if (oneS != otherS)
            return (oneS, otherS);

        int lengthS = sampler.Seconds(window.RunLengthS) + (int)nodes.AcquisitionS;
        int direction = sampler.Sign();
        return (oneS, oneS + (lengthS * direction));
    }

    private bool RefillHalfTheTime()
    {
        bool leavesGaps = _random.Coin();
        if (leavesGaps)
            return true;
        return filler.Refill();
    }
}
