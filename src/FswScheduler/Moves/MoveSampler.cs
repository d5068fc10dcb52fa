using System.Numerics;
using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>A terminal that wants a partner over [from, to) on its own clock.</summary>
/// <param name="Side">The terminal's side of the link.</param>
internal readonly record struct PartnerRequest(int Terminal, int Side, int FromS, int ToS)
{
    public const int NoNode = -1;

    public bool IsDownlink { get; init; }

    /// <summary>Whether the partner's other links may be cut to make room.</summary>
    public bool MayDisplace { get; init; }

    /// <summary>A node that will not do.</summary>
    public int ExceptNode { get; init; } = NoNode;
}

/// <summary>The random choices that moves are made of.</summary>
internal sealed class MoveSampler(Workspace space)
{
    private const int MaxSlotDraws = 16;
    private const int MaxKindDraws = 8;

    // A partner that must be free is the best of so many. One that may displace others is the first drawn.
    private const int FreePartnerDraws = 3;

    // What each second that a source is owed adds to its worth as a partner.
    private const double OwedBonus = 0.2;

    // Once in so many times, an edge is one of the sender's links, and not of the receiver's.
    private const int SendersEdgeOneIn = 3;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly SeededRandom _random = space.Random;

    /// <summary>A link that can change, or -1 if a few draws find none.</summary>
    public int Link()
    {
        int slotCount = _timelines.EndLink - _timelines.FirstLink;
        if (slotCount == 0)
            return -1;

        for (int draw = 0; draw < MaxSlotDraws; draw++)
        {
            int link = _timelines.FirstLink + _random.Below(slotCount);
            ref readonly var slot = ref _timelines[link];
            if (slot.Hop == Hop.None)
                continue;

            bool canChange = !slot.IsKept || slot.KeptUntilS < slot.LatestS;
            if (canChange)
                return link;
            space.Work.Visit(1);
        }

        return -1;
    }

    /// <summary>A link of one kind, or -1 if a few draws find none.</summary>
    public int Link(bool downlink)
    {
        for (int draw = 0; draw < MaxKindDraws; draw++)
        {
            int link = Link();
            if (link < 0)
                return -1;

            bool isDownlink = _timelines[link].Hop == Hop.Downlink;
            if (isDownlink == downlink)
                return link;
            space.Work.Visit(1);
        }

        return -1;
    }

    /// <summary>Gives -1 if there is none.</summary>
    public int OneOf(int[] items)
    {
        if (items.Length == 0)
            return -1;
        return items[_random.Below(items.Length)];
    }

    public int TerminalOf(int node)
    {
        int first = _index.FirstTerminal[node];
        int count = _index.FirstTerminal[node + 1] - first;
        if (count == 1)
            return first;
        return first + _random.Below(count);
    }

    /// <summary>1 or -1.</summary>
    public int Sign() => _random.Coin() ? 1 : -1;

    /// <summary>From 1 up to about a limit, with each power of two as likely as any other.</summary>
    public int Seconds(int limitS)
    {
        int maxPower = BitOperations.Log2((uint)Math.Max(1, limitS));
        int lowS = 1 << _random.Below(maxPower + 1);
        return lowS + _random.Below(lowS);
    }

    /// <summary>An edge of a window, or of a link that either terminal has in it.</summary>
    public int EdgeNear(int txTerminal, int rxTerminal, in WindowSpan window)
    {
        bool atSender = _random.OneIn(SendersEdgeOneIn);
        int terminal = atSender ? txTerminal : rxTerminal;
        int shiftS = atSender ? 0 : window.ShiftS;
        int timeS = window.RunStartS + _random.Below(window.RunLengthS) + shiftS;

        // The edges of the link that holds that time, or else of the gap.
        ref readonly var end = ref _timelines.EndAt(_timelines.Seek(terminal, timeS));
        bool isInLink = end.FromS <= timeS;
        int fromS = isInLink ? end.FromS : _timelines.EndAt(end.Previous).ToS;
        int toS = isInLink ? end.ToS : end.FromS;

        bool takesEarlier = _random.Coin();
        int edgeS = takesEarlier ? fromS : toS;
        return Math.Clamp(edgeS - shiftS, window.RunStartS, window.RunEndS);
    }

    /// <summary>
    /// The best of a few partners: the one that can stay longest, with a bonus for time that it is owed.
    /// </summary>
    public Opening Partner(in PartnerRequest request)
    {
        bool sends = request.Side == LinkSlot.Tx;
        int node = _index.NodeOfTerminal[request.Terminal];
        int[] pairs = sends ? space.Partners.Sending(node) : space.Partners.Receiving(node, request.IsDownlink);
        if (pairs.Length == 0)
            return default;

        Opening best = default;
        double bestWorthS = 0;
        int draws = request.MayDisplace ? 1 : FreePartnerDraws;
        for (int draw = 0; draw < draws; draw++)
        {
            int pair = OneOf(pairs);
            ref readonly var nodes = ref _index.Pairs[pair];
            int partner = sends ? nodes.RxNode : nodes.TxNode;
            if (partner == request.ExceptNode)
                continue;

            var opening = OpeningWith(TerminalOf(partner), pair, request);
            double worthS = WorthS(opening, nodes, request.IsDownlink);
            if (worthS > bestWorthS)
            {
                best = opening;
                bestWorthS = worthS;
            }
        }

        return best;
    }

    private Opening OpeningWith(int partnerTerminal, int pair, in PartnerRequest request)
    {
        var (terminal, side, fromS, toS) = request;
        Opening inView;
        if (side == LinkSlot.Tx)
        {
            inView = space.Openings.InView(pair, terminal, partnerTerminal, fromS, toS);
        }
        else
        {
            int shiftS = _index.Windows[_index.Pairs[pair].FirstWindow].ShiftS;
            inView = space.Openings.InView(pair, partnerTerminal, terminal, fromS - shiftS, toS - shiftS);
        }

        return request.MayDisplace ? inView : space.Openings.Free(inView);
    }

    private double WorthS(in Opening opening, in Pair nodes, bool isDownlink)
    {
        // A link that starts at 0 may need no acquisition.
        double acquisitionS = opening.StartS == 0 ? 0 : nodes.AcquisitionS;
        double effectiveS = opening.LengthS - acquisitionS;
        if (isDownlink || effectiveS <= 0)
            return effectiveS;

        double repaidS = Math.Clamp(space.Penalties.OwedS(nodes.TxNode), 0, effectiveS);
        return effectiveS + (OwedBonus * repaidS);
    }
}
