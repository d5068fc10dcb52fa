using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Scheduler.Moves;

/// <summary>The steps that several moves share, to put links into time that is free or has been freed.</summary>
internal sealed class GapFiller(Workspace space, MoveSampler sampler)
{
    private const int MaxGapsRefilled = 3;

    // A shorter gap is not worth looking for a partner.
    private const double MinGapAcquisitions = 0.25;

    private readonly Timelines _timelines = space.Timelines;
    private readonly Editor _editor = space.Editor;

    /// <summary>Makes a link in an opening, at the cost of any in the way.</summary>
    /// <param name="grow">Whether it then takes the free time on both sides.</param>
    public bool Open(in Opening opening, bool grow)
    {
        int link = _editor.Place(opening);
        if (link < 0)
            return false;
        if (!grow)
            return true;
        return _editor.Grow(link);
    }

    /// <summary>Closes the gaps that a move has left, and finds new links for those that remain.</summary>
    public bool Refill()
    {
        if (!space.CloseGaps())
            return false;

        int gapCount = Math.Min(_editor.Gaps.Length, MaxGapsRefilled);
        foreach (var (terminal, timeS) in _editor.Gaps[..gapCount])
        {
            if (!Fill(terminal, timeS))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Gives a terminal that is free at a time a source's link, if one fits. Fails only if the edit does.
    /// </summary>
    public bool Fill(int terminal, int timeS)
    {
        ref readonly var next = ref _timelines.EndAt(_timelines.Seek(terminal, timeS));
        bool isBusy = next.FromS <= timeS;
        if (isBusy)
            return true;
        int fromS = Math.Max(0, _timelines.EndAt(next.Previous).ToS);
        if (next.FromS - fromS < MinGapAcquisitions * space.Partners.TypicalAcquisitionS)
            return true;

        int side = space.Index.RoleOfTerminal(terminal) == NodeRole.Source ? LinkSlot.Tx : LinkSlot.Rx;
        var opening = sampler.Partner(new(terminal, side, fromS, next.FromS));
        if (opening.LengthS == 0)
            return true;

        int link = _editor.Add(opening);
        if (link < 0)
            return false;
        return _editor.Grow(link);
    }
}
