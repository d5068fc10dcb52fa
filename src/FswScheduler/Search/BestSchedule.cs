using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Keeps the schedule to give if the search stopped now. Finished ones compete by merit. One caught on the way may
/// meet a constraint only because it is poor, so it must also deliver more.
/// </summary>
internal sealed class BestSchedule
{
    private const int MostSavedLinks = 1024;

    private readonly Workspace _space;
    private readonly Link[] _links;

    // The best finished schedule as the search holds it. A plan with more links than this has few rounds to gain from it.
    private readonly LinkSlot[] _slots;
    private int _slotCount;
    private int _count;
    private Merit _finished = Merit.Worst;
    private Merit _kept = Merit.Worst;
    private bool _keptIsUnfinished;

    public BestSchedule(Workspace space, Schedule given)
    {
        (_space, _links) = (space, new Link[space.LinkCapacity]);
        _slots = new LinkSlot[space.Timelines.FirstLink + Math.Min(space.LinkCapacity, MostSavedLinks)];
        foreach (var timed in given.Links)
            _links[_count++] = timed.Link;
    }

    public double ValueMbit => _kept.ValueMbit;

    public IEnumerable<Link> Links => _links.Take(_count);

    /// <summary>Takes the working schedule as a stand-in, which any finished one replaces.</summary>
    public void TakeStandIn() => Keep(_space.Ledger.Merit(), isUnfinished: false);

    public void OfferUnfinished()
    {
        if (_space.Ledger.Merit() is { MissedKinds: 0 } merit && merit.ValueMbit > _kept.ValueMbit)
            Keep(merit, isUnfinished: true);
    }

    public void OfferFinished()
    {
        var merit = _space.Ledger.Merit();
        bool isBestFinished = merit.Beats(_finished);
        if (isBestFinished)
        {
            (_finished, _slotCount) = (
                merit,
                _space.Timelines.EndLink <= _slots.Length ? _space.Timelines.Save(_slots) : 0
            );
        }

        // On a tie the finished one is better, since it has no spare links.
        if (
            _keptIsUnfinished
                ? (isBestFinished || merit.MissedKinds == 0) && merit.ValueMbit > _kept.ValueMbit - 1e-3
                : isBestFinished
        )
        {
            Keep(merit, isUnfinished: false);
        }
    }

    /// <summary>Makes the best finished schedule the working one again.</summary>
    public void Resume()
    {
        if (_slotCount == 0)
            return;
        _space.Timelines.Restore(_slots.AsSpan(0, _slotCount));
        _space.Conclude(edited: true);
    }

    private void Keep(Merit merit, bool isUnfinished) =>
        (_kept, _keptIsUnfinished, _count) = (merit, isUnfinished, _space.CopyLinks(_links));
}
