using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>The random changes to when and where a relay empties itself. Each returns false if it came to nothing.</summary>
internal sealed class DownlinkMoves(Workspace space)
{
    private const int LongestChain = 4;

    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;
    private readonly Picks _picks = new(space);
    private readonly double[] _lostMbit = new double[space.Index.Nodes.Length];

    /// <summary>A relay takes time from one downlink and gives it to another, old or new.</summary>
    public bool MoveTime()
    {
        int link = _picks.Link(downlink: true);
        if (link < 0)
            return false;
        ref readonly var slot = ref _timelines[link];
        int relay = slot.TxNode,
            movedS = _random.Coin() ? int.MaxValue : _picks.Seconds((int)slot.EffectiveS);
        double volumeMbit = Math.Min(movedS, slot.EffectiveS) * slot.RateMbps;
        int nearS = _random.Coin() ? TimeNear(slot.StartS) : _random.Below(_index.Plan.HorizonS);
        if (
            !(movedS >= slot.EffectiveS ? _editor.Remove(link) : _editor.Lengthen(link, -movedS, _random.Coin()))
            || !space.CloseGaps()
        )
        {
            return false;
        }

        if (!_random.OneIn(3))
            return PlaceDownlink(relay, nearS, volumeMbit);
        int other = DownlinkNear(relay, nearS);
        return other != link && Lengthen(other, volumeMbit, _random.Coin());
    }

    /// <summary>
    /// Gives a relay the downlink time that a move has taken from it, which may cut another's in turn. Where stations
    /// have no time to spare, each step of such a chain loses too much to be accepted alone.
    /// </summary>
    public bool MakeUpForCuts()
    {
        for (int step = 0; step < LongestChain; step++)
        {
            var (link, lostMbit) = MostCut();
            if (link < 0)
                break;
            ref readonly var before = ref _timelines.Committed(link);
            ref readonly var now = ref _timelines[link];
            bool edited =
                now.Hop == Hop.Downlink && _random.Below(5) < 2
                    ? Lengthen(link, lostMbit, atEnd: now.EndS >= before.EndS)
                : _random.Below(3) < 2
                    ? Lengthen(DownlinkNear(before.TxNode, TimeNear(before.StartS)), lostMbit, _random.Coin())
                : PlaceDownlink(before.TxNode, TimeNear(before.StartS), lostMbit);
            if (!edited || !space.CloseGaps())
                return false;
            if (_random.OneIn(3))
                break;
        }

        return true;
    }

    /// <summary>A cut downlink of the relay that has lost most in the change on trial, or -1 if none has lost what a new link would cost.</summary>
    private (int Link, double LostMbit) MostCut()
    {
        var touched = _timelines.Touched;
        space.Work.Visit(4 * touched.Length);
        foreach (int link in touched)
            _lostMbit[_timelines.Committed(link).TxNode] = _lostMbit[_timelines[link].TxNode] = 0;
        foreach (int link in touched)
        {
            if (_timelines[link].Hop == Hop.Downlink)
                space.Timing.Retime(link);
            _lostMbit[_timelines.Committed(link).TxNode] += _timelines.Committed(link).DownlinkMbit;
            _lostMbit[_timelines[link].TxNode] -= _timelines[link].DownlinkMbit;
        }

        (int Link, double LostMbit) most = (-1, space.Ledger.AcquisitionS * space.Ledger.SecondMbit);
        foreach (int link in touched)
        {
            ref readonly var before = ref _timelines.Committed(link);
            if (_timelines[link].DownlinkMbit < before.DownlinkMbit && _lostMbit[before.TxNode] > most.LostMbit)
                most = (link, _lostMbit[before.TxNode]);
        }

        return most;
    }

    private bool Lengthen(int link, double volumeMbit, bool atEnd) =>
        link >= 0
        && _editor.Lengthen(
            link,
            (int)Math.Min(_index.Plan.HorizonS, Math.Ceiling(volumeMbit / _timelines[link].RateMbps)),
            atEnd
        );

    private int TimeNear(int timeS) => timeS + (_picks.Seconds(_index.Plan.HorizonS / 2) * (_random.Coin() ? 1 : -1));

    private int DownlinkNear(int relay, int timeS)
    {
        bool forward = _random.Coin();
        int end = _timelines.Seek(_picks.TerminalOf(relay), timeS);
        if (!forward)
            end = _timelines.EndAt(end).Previous;
        for (; _timelines[end >> 1].Hop == Hop.SourceToRelay; space.Work.Visit(1))
            end = forward ? _timelines.EndAt(end).Next : _timelines.EndAt(end).Previous;
        return _timelines[end >> 1] is { Hop: Hop.Downlink, IsCarried: false } ? end >> 1 : -1;
    }

    public bool Add()
    {
        int pair = _picks.Of(space.Partners.DownlinkPairs);
        if (pair < 0)
            return false;
        int relay = _index.Pairs[pair].TxNode,
            horizonS = _index.Plan.HorizonS;
        double lostMbit = space.Ledger.StrandedMbit(relay) + space.Ledger.OverflowMbit(relay);
        if (lostMbit == 0 || _random.OneIn(4))
            lostMbit = _picks.Seconds(horizonS / 16) * _index.Pairs[pair].RateMbps;
        return PlaceDownlink(
            relay,
            _random.Coin() ? horizonS - _picks.Seconds(horizonS / 2) : _random.Below(horizonS),
            lostMbit
        );
    }

    /// <summary>A new downlink for a volume, set against the edge of a window or of another link.</summary>
    private bool PlaceDownlink(int relay, int nearS, double volumeMbit)
    {
        int pair = _picks.Of(space.Partners.Sending(relay));
        if (pair < 0)
            return false;
        ref readonly var nodes = ref _index.Pairs[pair];
        int found = _index.NextWindow(pair, nearS);
        ref readonly var window = ref _index.Windows[found >= 0 ? found : nodes.EndWindow - 1];
        int tx = _picks.TerminalOf(relay),
            rx = _picks.TerminalOf(nodes.RxNode),
            edgeS = _picks.EdgeNear(tx, rx, window);
        double effectiveS = Math.Min(volumeMbit / nodes.RateMbps, window.RunEndS - window.RunStartS);
        int lengthS = (int)Math.Ceiling(effectiveS + nodes.AcquisitionS);
        bool forward = edgeS == window.RunStartS || (edgeS < window.RunEndS && _random.Coin());
        var opening = space.Openings.InView(
            pair,
            tx,
            rx,
            forward ? edgeS : edgeS - lengthS,
            forward ? edgeS + lengthS : edgeS
        );
        int link = _editor.Place(opening);
        if (link < 0 || !space.Timing.Retime(link))
            return false;
        if (_random.OneIn(4))
            return _editor.Grow(link);

        // The slews are known only now that the link has neighbours.
        ref readonly var slot = ref _timelines[link];
        int missingS = (int)Math.Ceiling(effectiveS - slot.EffectiveS);
        return missingS <= 0
            || (forward ? slot.EndS == slot.LatestS : slot.StartS == slot.EarliestS)
            || _editor.Lengthen(link, missingS, forward);
    }
}
