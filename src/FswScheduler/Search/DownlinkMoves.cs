using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>The random changes to when and where a relay empties itself. Each returns false if it came to nothing.</summary>
internal sealed class DownlinkMoves(Workspace space)
{
    private readonly PlanIndex _index = space.Index;
    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;
    private readonly Picks _picks = new(space);

    /// <summary>A relay takes time from one downlink and gives it to another, old or new.</summary>
    public bool MoveTime()
    {
        int link = _picks.Link(downlink: true);
        if (link < 0) return false;
        ref readonly var slot = ref _timelines[link];
        int relay = slot.TxNode, movedS = _random.Coin() ? int.MaxValue : _picks.Seconds((int)slot.EffectiveS);
        double volumeMbit = Math.Min(movedS, slot.EffectiveS) * slot.RateMbps;
        int nearS = _random.Coin() ? slot.StartS + (_picks.Seconds(_index.Plan.HorizonS / 2) * (_random.Coin() ? 1 : -1)) : _random.Below(_index.Plan.HorizonS);
        if (!(movedS >= slot.EffectiveS ? _editor.Remove(link) : _editor.Lengthen(link, -movedS, _random.Coin())) || !space.CloseGaps()) return false;
        if (!_random.OneIn(3)) return PlaceDownlink(relay, nearS, volumeMbit);
        int other = DownlinkNear(relay, nearS);
        return other >= 0 && other != link && _editor.Lengthen(other, (int)Math.Ceiling(volumeMbit / _timelines[other].RateMbps), _random.Coin());
    }

    private int DownlinkNear(int relay, int timeS)
    {
        bool forward = _random.Coin();
        int end = _timelines.Seek(_picks.TerminalOf(relay), timeS);
        if (!forward) end = _timelines.EndAt(end).Previous;
        for (; _timelines[end >> 1].Hop == Hop.SourceToRelay; space.Work.Visit(1)) end = forward ? _timelines.EndAt(end).Next : _timelines.EndAt(end).Previous;
        return _timelines[end >> 1] is { Hop: Hop.Downlink, IsCarried: false } ? end >> 1 : -1;
    }

    public bool Add()
    {
        int pair = _picks.Of(space.Partners.DownlinkPairs);
        if (pair < 0) return false;
        int relay = _index.Pairs[pair].TxNode, horizonS = _index.Plan.HorizonS;
        double lostMbit = space.Ledger.StrandedMbit(relay) + space.Ledger.OverflowMbit(relay);
        if (lostMbit == 0 || _random.OneIn(4)) lostMbit = _picks.Seconds(horizonS / 16) * _index.Pairs[pair].RateMbps;
        return PlaceDownlink(relay, _random.Coin() ? horizonS - _picks.Seconds(horizonS / 2) : _random.Below(horizonS), lostMbit);
    }

    /// <summary>A new downlink for a volume, set against the edge of a window or of another link.</summary>
    private bool PlaceDownlink(int relay, int nearS, double volumeMbit)
    {
        int pair = _picks.Of(space.Partners.Sending(relay));
        if (pair < 0) return false;
        ref readonly var nodes = ref _index.Pairs[pair];
        int found = _index.NextWindow(pair, nearS);
        ref readonly var window = ref _index.Windows[found >= 0 ? found : nodes.EndWindow - 1];
        int tx = _picks.TerminalOf(relay), rx = _picks.TerminalOf(nodes.RxNode), edgeS = _picks.EdgeNear(tx, rx, window);
        double effectiveS = Math.Min(volumeMbit / nodes.RateMbps, window.RunEndS - window.RunStartS);
        int lengthS = (int)Math.Ceiling(effectiveS + nodes.AcquisitionS);
        bool forward = edgeS == window.RunStartS || (edgeS < window.RunEndS && _random.Coin());
        var opening = space.Openings.InView(pair, tx, rx, forward ? edgeS : edgeS - lengthS, forward ? edgeS + lengthS : edgeS);
        int link = _editor.Place(opening);
        if (link < 0 || !space.Timing.Retime(link)) return false;
        if (_random.OneIn(4)) return _editor.Grow(link);

        // The slews are known only now that the link has neighbours.
        ref readonly var slot = ref _timelines[link];
        int missingS = (int)Math.Ceiling(effectiveS - slot.EffectiveS);
        return missingS <= 0 || (forward ? slot.EndS == slot.LatestS : slot.StartS == slot.EarliestS) || _editor.Lengthen(link, missingS, forward);
    }
}
