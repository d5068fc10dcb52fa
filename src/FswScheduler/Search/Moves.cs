using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>The random changes that the search tries. Each returns false if it came to nothing.</summary>
internal sealed class Moves(Workspace space)
{
    private const int PartnerDraws = 3;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly Openings _openings = space.Openings;
    private readonly Ledger _ledger = space.Ledger;
    private readonly SeededRandom _random = space.Random;
    private readonly Picks _picks = new(space);
    private readonly DownlinkMoves _downlinks = new(space);

    public bool TryOne()
    {
        space.Work.Draw();
        bool edited = _random.Below(115) switch
        {
            < 16 => ShiftEdge(),
            < 30 => Slide(),
            < 40 => ChangePartner(LinkSlot.Rx),
            < 48 => ChangePartner(LinkSlot.Tx),
            < 64 => SwapSenders(),
            < 69 => SwapOrder(),
            < 75 => ShareLink(),
            < 81 => Insert(),
            < 85 => Drop(),
            < 89 => FillGap(),
            < 111 => _downlinks.MoveTime(),
            _ => _downlinks.Add(),
        };
        return edited
            && space.CloseGaps()
            && (!_editor.HasCutADownlink || !_random.OneIn(3) || _downlinks.MakeUpForCuts());
    }

    private bool ShiftEdge()
    {
        int link = _picks.Link();
        if (link < 0)
            return false;
        ref readonly var slot = ref _timelines[link];
        int growS = _random.OneIn(4) ? WantedS(slot) : 0;
        if (growS == 0)
            growS = _picks.Seconds(slot.LatestS - slot.EarliestS) * (_random.Coin() ? 1 : -1);
        return _editor.Lengthen(link, growS, _random.Coin());
    }

    /// <summary>How much longer a link would have to be, to meet its sender's need exactly.</summary>
    private int WantedS(in LinkSlot slot)
    {
        double wantedS = slot.Hop switch
        {
            Hop.Downlink => (_ledger.StrandedMbit(slot.TxNode) + _ledger.OverflowMbit(slot.TxNode)) / slot.RateMbps,
            Hop.SourceToRelay when _ledger.OverflowMbit(slot.RxNode) > 0 && _random.Coin() => -1
                - (_ledger.OverflowMbit(slot.RxNode) / slot.RateMbps),
            _ => _ledger.ExcessWaitS(slot.TxNode) > 0
                ? _ledger.ExcessWaitS(slot.TxNode)
                : _ledger.DeficitS(slot.TxNode),
        };
        return (int)Math.Ceiling(Math.Clamp(wantedS, -_index.Plan.HorizonS, _index.Plan.HorizonS));
    }

    private bool Slide()
    {
        int link = _picks.Link(downlink: _random.Coin());
        if (link < 0)
            return false;
        ref readonly var slot = ref _timelines[link];
        int byS = _picks.Seconds((slot.EndS - slot.StartS) / 2);
        byS = _random.Coin() ? Math.Min(byS, slot.LatestS - slot.EndS) : Math.Max(-byS, slot.EarliestS - slot.StartS);
        return _editor.Stretch(link, slot.StartS + byS, slot.EndS + byS);
    }

    /// <param name="side">The side of the link that stays.</param>
    private bool ChangePartner(int side)
    {
        int link = _picks.Link();
        if (link < 0)
            return false;
        var use = _timelines[link].Ends[side];
        bool downlink = _timelines[link].Hop == Hop.Downlink,
            polite = !_random.OneIn(10);
        int oldPartner = side == LinkSlot.Rx ? _timelines[link].TxNode : -1;
        if (!_editor.Remove(link))
            return false;
        var opening = _picks.Partner(
            use.Terminal,
            side,
            downlink,
            use.FromS,
            use.ToS,
            polite ? PartnerDraws : 1,
            polite,
            oldPartner
        );
        return Open(opening, grow: !downlink) && (polite || Refill());
    }

    private bool SwapSenders()
    {
        int first = _picks.Link(downlink: _random.OneIn(8));
        if (first < 0)
            return false;
        ref readonly var a = ref _timelines[first];
        bool downlink = a.Hop == Hop.Downlink;
        int second = _random.Coin() ? _picks.Link(downlink) : Concurrent(a);
        ref readonly var b = ref _timelines[Math.Max(0, second)];
        if (
            b.Hop == Hop.None
            || (b.Hop == Hop.Downlink) != downlink
            || a.Ends[LinkSlot.Tx].Terminal == b.Ends[LinkSlot.Tx].Terminal
        )
        {
            return false;
        }

        Opening one = Crossed(b, a),
            other = Crossed(a, b);
        if (
            one.LengthS <= a.AcquisitionS
            || other.LengthS <= b.AcquisitionS
            || !_editor.Remove(first)
            || !_editor.Remove(second)
        )
        {
            return false;
        }

        bool polite = _random.Coin();
        return Open(polite ? _openings.Free(one) : one, grow: false)
            && Open(polite ? _openings.Free(other) : other, grow: false)
            && GrowAt(one)
            && GrowAt(other);
    }

    /// <summary>A link at about the same time as a given one, on a terminal that its sender could use.</summary>
    private int Concurrent(in LinkSlot slot)
    {
        int pair = _picks.Of(space.Partners.Sending(slot.TxNode));
        return pair < 0
            ? -1
            : _timelines.Seek(
                _picks.TerminalOf(_index.Pairs[pair].RxNode),
                slot.Ends[LinkSlot.Rx].FromS + _random.Below(slot.EndS - slot.StartS)
            ) >> 1;
    }

    /// <summary>One link's sender in the other's place.</summary>
    private Opening Crossed(in LinkSlot sender, in LinkSlot place) =>
        _index.FindPair(sender.TxNode, place.RxNode) is >= 0 and var pair
            ? _openings.InView(
                pair,
                sender.Ends[LinkSlot.Tx].Terminal,
                place.Ends[LinkSlot.Rx].Terminal,
                place.StartS,
                place.EndS
            )
            : default;

    private bool GrowAt(in Opening opening)
    {
        int link = _timelines.Seek(opening.TxTerminal, (opening.StartS + opening.EndS) / 2) >> 1;
        return !_timelines[link].IsFromSource || _editor.Grow(link);
    }

    /// <summary>Two links that follow each other on a terminal change places, each keeping its length.</summary>
    private bool SwapOrder()
    {
        int first = _picks.Link();
        if (first < 0)
            return false;
        var use = _timelines[first].Ends[_random.OneIn(4) ? LinkSlot.Tx : LinkSlot.Rx];
        int second = use.Next >> 1;
        if (_timelines[second].Hop == Hop.None)
            return false;
        ref readonly var next = ref _timelines.EndAt(use.Next);
        Opening early = Shifted(_timelines[second], use.FromS - next.FromS),
            late = Shifted(_timelines[first], next.ToS - use.ToS);
        return early.LengthS > 0
            && late.LengthS > 0
            && _editor.Remove(first)
            && _editor.Remove(second)
            && _editor.Place(early) >= 0
            && _editor.Place(late) >= 0
            && GrowAt(early)
            && GrowAt(late);
    }

    private Opening Shifted(in LinkSlot slot, int byS) =>
        _openings.InView(
            _index.Windows[slot.Window].Pair,
            slot.Ends[LinkSlot.Tx].Terminal,
            slot.Ends[LinkSlot.Rx].Terminal,
            slot.StartS + byS,
            slot.EndS + byS
        );

    /// <summary>A source gives the head or the tail of its link to another.</summary>
    private bool ShareLink()
    {
        int link = _picks.Link(downlink: false);
        if (link < 0)
            return false;
        ref readonly var slot = ref _timelines[link];
        var use = slot.Ends[LinkSlot.Rx];
        int lengthS = use.ToS - use.FromS;
        int givenS = _random.Coin() ? (int)Math.Min(lengthS, -_ledger.DeficitS(slot.TxNode)) : 0;
        if (givenS <= slot.AcquisitionS)
            givenS = 1 + _random.Below(lengthS);
        var (fromS, toS) = _random.Coin() ? (use.FromS, use.FromS + givenS) : (use.ToS - givenS, use.ToS);
        int owner = slot.TxNode;
        return _editor.Lengthen(link, -givenS, atEnd: toS == use.ToS)
            && Open(
                _picks.Partner(
                    use.Terminal,
                    LinkSlot.Rx,
                    downlink: false,
                    fromS,
                    toS,
                    PartnerDraws,
                    mustBeFree: true,
                    owner
                ),
                grow: true
            );
    }

    /// <summary>A source takes all or part of one of its windows, from whoever has it.</summary>
    private bool Insert()
    {
        int pair = _picks.Of(space.Partners.SourcePairs);
        if (pair < 0)
            return false;

        // Late in the search few sources are in need, so a few more draws look for one.
        for (int draw = 0; draw < 6 && !IsInNeed(_index.Pairs[pair].TxNode); draw++, space.Work.Visit(2))
            pair = _picks.Of(space.Partners.SourcePairs);
        ref readonly var nodes = ref _index.Pairs[pair];
        ref readonly var window = ref _index.Windows[
            nodes.FirstWindow + _random.Below(nodes.EndWindow - nodes.FirstWindow)
        ];
        int tx = _picks.TerminalOf(nodes.TxNode),
            rx = _picks.TerminalOf(nodes.RxNode);
        int fromS = _picks.EdgeNear(tx, rx, window),
            toS = _picks.EdgeNear(tx, rx, window);

        // A short link in the middle of another ends a wait without starting one.
        if (_ledger.ExcessWaitS(nodes.TxNode) > 0 && _random.Coin())
            fromS = toS = window.RunStartS + _random.Below(window.RunEndS - window.RunStartS);
        if (fromS == toS)
        {
            toS +=
                (_picks.Seconds(window.RunEndS - window.RunStartS) + (int)nodes.AcquisitionS)
                * (_random.Coin() ? 1 : -1);
        }

        var opening = _openings.InView(
            pair,
            tx,
            rx,
            Math.Max(window.RunStartS, Math.Min(fromS, toS)),
            Math.Min(window.RunEndS, Math.Max(fromS, toS))
        );
        return Open(opening, grow: !_random.OneIn(8)) && (_random.Coin() || Refill());
    }

    private bool IsInNeed(int source) =>
        _ledger.ExcessWaitS(source) > 0 || _ledger.DeficitS(source) > _ledger.AcquisitionS;

    private bool Drop() => _picks.Link() is >= 0 and var link && _editor.Remove(link) && (_random.Coin() || Refill());

    private bool FillGap()
    {
        int link = _picks.Link();
        if (link < 0)
            return false;
        ref readonly var use = ref _timelines[link].Ends[_random.Below(2)];
        return Fill(use.Terminal, _random.Coin() ? use.ToS : use.FromS - 1);
    }

    /// <summary>Closes the gaps that a move has left, and finds new links for those that remain.</summary>
    private bool Refill()
    {
        if (!space.CloseGaps())
            return false;
        foreach (var (terminal, timeS) in _editor.Gaps[..Math.Min(_editor.Gaps.Length, 3)])
        {
            if (!Fill(terminal, timeS))
                return false;
        }

        return true;
    }

    /// <summary>Gives a terminal that is free at a time a source's link, if one fits. Fails only if the edit does.</summary>
    private bool Fill(int terminal, int timeS)
    {
        ref readonly var next = ref _timelines.EndAt(_timelines.Seek(terminal, timeS));
        int fromS = Math.Max(0, _timelines.EndAt(next.Previous).ToS);
        if (next.FromS <= timeS || next.FromS - fromS < _ledger.AcquisitionS / 4)
            return true;
        int side = _index.Nodes[_index.NodeOfTerminal[terminal]].Role == NodeRole.Source ? LinkSlot.Tx : LinkSlot.Rx;
        var opening = _picks.Partner(
            terminal,
            side,
            downlink: false,
            fromS,
            next.FromS,
            PartnerDraws,
            mustBeFree: true
        );
        return opening.LengthS == 0 || (_editor.Add(opening) is >= 0 and var link && _editor.Grow(link));
    }

    private bool Open(in Opening opening, bool grow) =>
        _editor.Place(opening) is >= 0 and var link && (!grow || _editor.Grow(link));
}
