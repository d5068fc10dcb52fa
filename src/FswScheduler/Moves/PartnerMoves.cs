using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>The moves that give a terminal's time to another partner.</summary>
internal sealed class PartnerMoves(Workspace space, MoveSampler sampler, GapFiller filler)
{
    // Once in so many times, a new partner is taken from whatever link it has.
    private const int DisplacesOneIn = 10;

    // Once in so many times, the senders that swap are relays.
    private const int SwapsDownlinksOneIn = 8;

    // Once in so many times, the links that change places are neighbours at the sender, and not at the receiver.
    private const int ReordersSenderOneIn = 4;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly Openings _openings = space.Openings;
    private readonly SeededRandom _random = space.Random;

    /// <summary>One terminal of a link spends that time with another partner.</summary>
    public bool ChangePartner(int keptSide)
    {
        int link = sampler.Link();
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        var kept = slot.Ends[keptSide];
        bool isDownlink = slot.Hop == Hop.Downlink;
        bool displaces = _random.OneIn(DisplacesOneIn);
        var request = new PartnerRequest(kept.Terminal, keptSide, kept.FromS, kept.ToS)
        {
            IsDownlink = isDownlink,
            MayDisplace = displaces,
            ExceptNode = keptSide == LinkSlot.Rx ? slot.TxNode : PartnerRequest.NoNode,
        };
        if (!_editor.Remove(link))
            return false;

        var opening = sampler.Partner(request);
        if (!filler.Open(opening, grow: !isDownlink))
            return false;
        if (!displaces)
            return true;
        return filler.Refill();
    }

    /// <summary>Two links exchange their senders.</summary>
    public bool SwapSenders()
    {
        bool wantsDownlink = _random.OneIn(SwapsDownlinksOneIn);
        int firstLink = sampler.Link(wantsDownlink);
        if (firstLink < 0)
            return false;

        ref readonly var first = ref _timelines[firstLink];
        int secondLink = DrawLinkToSwapWith(first);
        if (secondLink < 0)
            return false;
        ref readonly var second = ref _timelines[secondLink];
        if (!CanSwap(first, second))
            return false;

        var atFirst = Crossed(sender: second, place: first);
        var atSecond = Crossed(sender: first, place: second);
        if (atFirst.LengthS <= first.AcquisitionS || atSecond.LengthS <= second.AcquisitionS)
            return false;
        if (!RemoveBoth(firstLink, secondLink))
            return false;

        bool mustBeFree = _random.Coin();
        if (!OpenCrossed(atFirst, mustBeFree))
            return false;
        if (!OpenCrossed(atSecond, mustBeFree))
            return false;
        return GrowBoth(atFirst, atSecond);
    }

    /// <summary>Two links that follow each other on a terminal change places, each keeping its length.</summary>
    public bool SwapOrder()
    {
        int firstLink = sampler.Link();
        if (firstLink < 0)
            return false;

        bool atSender = _random.OneIn(ReordersSenderOneIn);
        var first = _timelines[firstLink].Ends[atSender ? LinkSlot.Tx : LinkSlot.Rx];
        int secondLink = EndNumber.LinkOf(first.Next);
        if (_timelines[secondLink].Hop == Hop.None)
            return false;

        ref readonly var second = ref _timelines.EndAt(first.Next);
        var early = Shifted(_timelines[secondLink], first.FromS - second.FromS);
        var late = Shifted(_timelines[firstLink], second.ToS - first.ToS);
        if (early.LengthS <= 0 || late.LengthS <= 0)
            return false;
        if (!RemoveBoth(firstLink, secondLink))
            return false;
        if (!filler.Open(early, grow: false))
            return false;
        if (!filler.Open(late, grow: false))
            return false;
        return GrowBoth(early, late);
    }

    /// <summary>A source gives the head or the tail of its link to another.</summary>
    public bool ShareLink()
    {
        int link = sampler.Link(downlink: false);
        if (link < 0)
            return false;

        ref readonly var slot = ref _timelines[link];
        var rx = slot.Ends[LinkSlot.Rx];
        int givenS = DrawTimeToGiveS(slot);
        bool givesHead = _random.Coin();
        int fromS = givesHead ? rx.FromS : rx.ToS - givenS;
        var request = new PartnerRequest(rx.Terminal, LinkSlot.Rx, fromS, fromS + givenS) { ExceptNode = slot.TxNode };
        if (!_editor.Lengthen(link, -givenS, atEnd: request.ToS == rx.ToS))
            return false;

        var opening = sampler.Partner(request);
        return filler.Open(opening, grow: true);
    }

    private static bool CanSwap(in LinkSlot first, in LinkSlot second)
    {
        if (second.Hop == Hop.None || first.TxTerminal == second.TxTerminal)
            return false;
        return first.IsFromSource == second.IsFromSource;
    }

    /// <summary>
    /// Half the time what the link's sender has to spare, if that is worth a link, and else any part.
    /// </summary>
    private int DrawTimeToGiveS(in LinkSlot slot)
    {
        bool givesSurplus = _random.Coin();
        if (givesSurplus)
        {
            int surplusS = (int)Math.Min(slot.LengthS, -space.Penalties.OwedS(slot.TxNode));
            if (surplusS > slot.AcquisitionS)
                return surplusS;
        }

        return 1 + _random.Below(slot.LengthS);
    }

    /// <summary>
    /// Any link of the same kind, or one at about the same time on a terminal that the sender could use.
    /// </summary>
    private int DrawLinkToSwapWith(in LinkSlot slot)
    {
        bool takesAny = _random.Coin();
        if (takesAny)
            return sampler.Link(downlink: slot.Hop == Hop.Downlink);

        int pair = sampler.OneOf(space.Partners.Sending(slot.TxNode));
        if (pair < 0)
            return -1;

        int receiver = sampler.TerminalOf(_index.Pairs[pair].RxNode);
        int timeS = slot.Ends[LinkSlot.Rx].FromS + _random.Below(slot.LengthS);
        return EndNumber.LinkOf(_timelines.Seek(receiver, timeS));
    }

    /// <summary>One link's sender in the other's place.</summary>
    private Opening Crossed(in LinkSlot sender, in LinkSlot place)
    {
        int pair = _index.FindPair(sender.TxNode, place.RxNode);
        if (pair < 0)
            return default;
        return _openings.InView(pair, sender.TxTerminal, place.RxTerminal, place.StartS, place.EndS);
    }

    private Opening Shifted(in LinkSlot slot, int byS)
    {
        int pair = _index.Windows[slot.Window].Pair;
        return _openings.InView(pair, slot.TxTerminal, slot.RxTerminal, slot.StartS + byS, slot.EndS + byS);
    }

    private bool OpenCrossed(in Opening opening, bool mustBeFree)
    {
        var part = mustBeFree ? _openings.Free(opening) : opening;
        return filler.Open(part, grow: false);
    }

    private bool RemoveBoth(int first, int second)
    {
        if (!_editor.Remove(first))
            return false;
        return _editor.Remove(second);
    }

    private bool GrowBoth(in Opening first, in Opening second)
    {
        if (!GrowAt(first))
            return false;
        return GrowAt(second);
    }

    /// <summary>Grows the link that is now in the middle of an opening, if it is a source's.</summary>
    private bool GrowAt(in Opening opening)
    {
        int middleS = (opening.StartS + opening.EndS) / 2;
        int link = EndNumber.LinkOf(_timelines.Seek(opening.TxTerminal, middleS));
        if (!_timelines[link].IsFromSource)
            return true;
        return _editor.Grow(link);
    }
}
