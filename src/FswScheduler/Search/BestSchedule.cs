using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Keeps the schedule to give if the search stopped now. Finished ones, from the end of a round, compete by their
/// objective. One caught on the way may meet a constraint only because it is poor, so it must also deliver more.
/// </summary>
internal sealed class BestSchedule
{
    // A plan with more links than this has few rounds to gain from going back to the best.
    private const int MaxSavedLinks = 1024;

    // Values closer than this differ only by rounding.
    private const double TieMbit = 1e-3;

    private readonly Workspace _space;
    private readonly Link[] _links;
    private int _linkCount;
    private Objective _kept = Objective.Worst;
    private bool _keptIsUnfinished;

    // The best finished schedule as the search holds it.
    private readonly LinkSlot[] _savedSlots;
    private int _savedSlotCount;
    private Objective _bestFinished = Objective.Worst;

    public BestSchedule(Workspace space, Schedule given)
    {
        _space = space;
        _savedSlots = new LinkSlot[space.Timelines.FirstLink + Math.Min(space.LinkCapacity, MaxSavedLinks)];
        _links = new Link[space.LinkCapacity];
        _linkCount = given.Links.Count;
        for (int at = 0; at < _linkCount; at++)
            _links[at] = given.Links[at].Link;
    }

    public double ValueMbit => _kept.ValueMbit;

    public IEnumerable<Link> Links => _links.Take(_linkCount);

    /// <summary>Takes the working schedule as a stand-in, which any finished one replaces.</summary>
    public void TakeStandIn() => Keep(_space.Score.Evaluate(), isUnfinished: false);

    public void OfferUnfinished()
    {
        var objective = _space.Score.Evaluate();
        if (objective.MeetsConstraints && objective.ValueMbit > _kept.ValueMbit)
            Keep(objective, isUnfinished: true);
    }

    public void OfferFinished()
    {
        var objective = _space.Score.Evaluate();
        bool isBestFinished = objective.Beats(_bestFinished);
        if (isBestFinished)
        {
            _bestFinished = objective;
            SaveSlots();
        }

        bool replacesKept = isBestFinished;
        if (_keptIsUnfinished)
        {
            // On a tie the finished one is better, since it has no spare links.
            bool deliversAsMuch = objective.ValueMbit > _kept.ValueMbit - TieMbit;
            replacesKept = deliversAsMuch && (isBestFinished || objective.MeetsConstraints);
        }

        if (replacesKept)
            Keep(objective, isUnfinished: false);
    }

    /// <summary>Makes the best finished schedule the working one again.</summary>
    public void Resume()
    {
        if (_savedSlotCount == 0)
            return;

        _space.Timelines.Restore(_savedSlots.AsSpan(0, _savedSlotCount));
        _space.Conclude(edited: true);
    }

    private void SaveSlots()
    {
        _savedSlotCount = 0;
        if (_space.Timelines.EndLink <= _savedSlots.Length)
            _savedSlotCount = _space.Timelines.Save(_savedSlots);
    }

    private void Keep(Objective objective, bool isUnfinished)
    {
        _kept = objective;
        _keptIsUnfinished = isUnfinished;
        _linkCount = _space.CopyLinks(_links);
    }
}
