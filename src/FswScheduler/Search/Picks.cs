using System.Numerics;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>The random choices that moves are made of.</summary>
internal sealed class Picks(Workspace space)
{
    private const double DeficitBonus = 0.2;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A link that can change, or -1 if a few draws find none.</summary>
    public int Link()
    {
        for (int draw = 0; draw < 16 && _timelines.EndLink > _timelines.FirstLink; draw++)
        {
            int link = _timelines.FirstLink + _random.Below(_timelines.EndLink - _timelines.FirstLink);
            ref readonly var slot = ref _timelines[link];
            if (slot.Hop == Hop.None)
                continue;
            if (!slot.IsKept || slot.KeptUntilS < slot.LatestS)
                return link;
            space.Work.Visit(1);
        }

        return -1;
    }

    /// <summary>A link of one kind, or -1 if a few draws find none.</summary>
    public int Link(bool downlink)
    {
        for (int draw = 0; draw < 8; draw++)
        {
            int link = Link();
            if (link < 0 || (_timelines[link].Hop == Hop.Downlink) == downlink)
                return link;
            space.Work.Visit(1);
        }

        return -1;
    }

    public int Of(int[] items) => items.Length > 0 ? items[_random.Below(items.Length)] : -1;

    public int TerminalOf(int node)
    {
        int first = _index.FirstTerminal[node],
            count = _index.FirstTerminal[node + 1] - first;
        return count == 1 ? first : first + _random.Below(count);
    }

    /// <summary>From 1 up to about a limit, with each power of two as likely as any other.</summary>
    public int Seconds(int limitS)
    {
        int lowS = 1 << _random.Below(BitOperations.Log2((uint)Math.Max(1, limitS)) + 1);
        return lowS + _random.Below(lowS);
    }

    /// <summary>An edge of a window, or of a link that either terminal has in it.</summary>
    public int EdgeNear(int txTerminal, int rxTerminal, in WindowSpan window)
    {
        int side = _random.OneIn(3) ? LinkSlot.Tx : LinkSlot.Rx,
            shiftS = side * window.ShiftS;
        int timeS = window.RunStartS + _random.Below(window.RunEndS - window.RunStartS) + shiftS;
        ref readonly var use = ref _timelines.EndAt(
            _timelines.Seek(side == LinkSlot.Tx ? txTerminal : rxTerminal, timeS)
        );
        var (fromS, toS) = use.FromS <= timeS ? (use.FromS, use.ToS) : (_timelines.EndAt(use.Previous).ToS, use.FromS);
        return Math.Clamp((_random.Coin() ? fromS : toS) - shiftS, window.RunStartS, window.RunEndS);
    }

    /// <summary>
    /// The best of a few partners for a terminal over [from, to) on its own clock: the one that can stay longest, with
    /// a bonus for a source that is short of its share.
    /// </summary>
    /// <param name="side">The terminal's side of the link.</param>
    /// <param name="mustBeFree">Whether to leave every other link as it is.</param>
    public Opening Partner(
        int terminal,
        int side,
        bool downlink,
        int fromS,
        int toS,
        int draws,
        bool mustBeFree,
        int exceptNode = -1
    )
    {
        int node = _index.NodeOfTerminal[terminal];
        int[] pairs = side == LinkSlot.Tx ? space.Partners.Sending(node) : space.Partners.Receiving(node, downlink);
        Opening best = default;
        double bestScore = 0;
        for (int draw = 0; draw < draws && pairs.Length > 0; draw++)
        {
            int pair = Of(pairs);
            ref readonly var nodes = ref _index.Pairs[pair];
            if ((side == LinkSlot.Tx ? nodes.RxNode : nodes.TxNode) == exceptNode)
                continue;
            int shiftS = side * _index.Windows[nodes.FirstWindow].ShiftS;
            var opening =
                side == LinkSlot.Tx
                    ? space.Openings.InView(pair, terminal, TerminalOf(nodes.RxNode), fromS, toS)
                    : space.Openings.InView(pair, TerminalOf(nodes.TxNode), terminal, fromS - shiftS, toS - shiftS);
            if (mustBeFree)
                opening = space.Openings.Free(opening);
            double score = opening.LengthS - (opening.StartS == 0 ? 0 : nodes.AcquisitionS);
            if (!downlink && score > 0)
                score += DeficitBonus * Math.Clamp(space.Ledger.DeficitS(nodes.TxNode), 0, score);
            if (score > bestScore)
                (best, bestScore) = (opening, score);
        }

        return best;
    }
}
