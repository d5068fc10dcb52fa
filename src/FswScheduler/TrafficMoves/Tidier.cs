using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Search;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.TrafficMoves;

/// <summary>
/// Finishes a move that would otherwise be refused: drops the links that it has left too short to be of use, and cuts
/// links back to their senders' laser limits.
/// </summary>
internal sealed class Tidier(Workspace space, TrafficFlow flow)
{
    private const int MaxLaserCuts = 4;

    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;
    private readonly SeededRandom _random = space.Random;
    private readonly int _minLinkS = space.Index.Plan.MinLinkS;
    private readonly bool _hasLaserLimits = Array.Exists(flow.Network.Lasers, laser => laser is not null);

    public bool Tidy()
    {
        if (!DropUseless())
            return false;
        if (!_hasLaserLimits)
            return true;

        // An edit adds to the touched links, so they are counted again each time.
        for (int at = 0; at < _timelines.Touched.Length; at++)
        {
            int link = _timelines.Touched[at];
            if (_timelines[link].Hop != Hop.None && _timelines.HasGrown(link) && !FitLaser(link))
                return false;
        }

        return true;
    }

    private bool DropUseless()
    {
        for (int at = 0; at < _timelines.Touched.Length; at++)
        {
            int link = _timelines.Touched[at];
            ref readonly var slot = ref _timelines[link];
            if (slot.Hop == Hop.None || slot.IsKept)
                continue;
            if (!space.Timing.Retime(link) && !JoinToPrevious(link))
                return false;

            bool isUseless = slot.EffectiveS <= 0 || (slot.LengthS < _minLinkS && !slot.IsAsGiven);
            if (slot.Hop != Hop.None && isUseless)
                _editor.Remove(link);
        }

        return true;
    }

    /// <summary>Makes one link of two that run back to back between the same terminals.</summary>
    private bool JoinToPrevious(int link)
    {
        int previous = EndNumber.LinkOf(_timelines[link].Ends[LinkSlot.Tx].Previous);
        int endS = _timelines[link].EndS;
        _timelines.Remove(link);
        return _editor.Stretch(previous, _timelines[previous].StartS, endS);
    }

    private bool FitLaser(int link)
    {
        for (int cut = 0; cut < MaxLaserCuts; cut++)
        {
            int excessS = flow.Lasers.ExcessS(link);
            if (excessS == 0)
                return true;

            int victim = DrawLinkInWorstSpan(link);
            if (!Shorten(victim, excessS))
                return false;
            if (_timelines[link].Hop == Hop.None)
                return true;
        }

        return true;
    }

    private int DrawLinkInWorstSpan(int link)
    {
        var near = flow.Lasers.Near;
        int fromS = flow.Lasers.WorstFromS;
        int toS = fromS + flow.Network.Lasers[_timelines[link].TxNode]!.Value.InS;
        int victim = link;
        int seen = 0;
        foreach (var (other, startS, endS) in near)
        {
            if (startS >= toS || endS <= fromS || _timelines[other].IsKept)
                continue;

            seen++;
            bool takesItsPlace = _random.OneIn(seen);
            if (takesItsPlace)
                victim = other;
        }

        return victim;
    }

    /// <summary>The time that a link spends waiting for a slew goes first, since that costs nothing.</summary>
    private bool Shorten(int link, int byS)
    {
        ref readonly var slot = ref _timelines[link];
        int waitingS = Math.Clamp((int)(slot.DataStartS - slot.AcquisitionS) - slot.StartS, 0, byS);
        if (slot.IsKept)
            return _editor.Stretch(link, slot.StartS, slot.EndS - byS);
        if (byS - waitingS >= slot.EffectiveS || slot.LengthS - byS < _minLinkS)
            return _editor.Remove(link);

        bool atEnd = _random.Coin();
        int fromStartS = atEnd ? waitingS : byS;
        return _editor.Stretch(link, slot.StartS + fromStartS, slot.EndS - (byS - fromStartS));
    }
}
