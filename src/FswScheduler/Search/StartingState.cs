using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Traffic;

namespace Fsw.Scheduler.Search;

/// <summary>
/// Puts in the timelines what a plan brings with it: carried links, pins, the starting schedule, and links in progress.
/// </summary>
internal static class StartingState
{
    /// <summary>
    /// A link in progress goes on for at least this long once it has lock, if its window and the pins allow.
    /// </summary>
    private const int MinContinuationS = 600;

    public static void Load(Workspace space, Schedule given)
    {
        var plan = space.Index.Plan;
        LoadCarried(space);
        var pinsOfSender = plan.Pins.ToLookup(pin => pin.Tx);
        foreach (var timed in given.Links)
            LoadGiven(space, timed, isPinned: pinsOfSender[timed.Link.Tx].Any(timed.Link.Covers));

        space.Timing.AllowsIdleLinks = true;
        bool isLoaded = space.Conclude(edited: true);
        space.Timing.AllowsIdleLinks = false;
        if (!isLoaded && space.Flow is TrafficFlow)
            throw new InvalidDataException("the given links take more steps to follow than the plan's size allows");
        Invariant.Check(isLoaded, "a legal schedule did not load");

        // With finite data, a link in progress is worth going on with only where the search finds that it is.
        if (space.Flow is TrafficFlow)
            return;

        // Where the start is frozen, the given links already say what goes on.
        if (space.Limits.IsRepair || plan.FrozenUntilS > 0)
            return;
        foreach (var inProgress in plan.CarriedLinks.Where(carried => carried.Link.EndS == 0))
            Continue(space, inProgress);
    }

    private static void LoadCarried(Workspace space)
    {
        var plan = space.Index.Plan;
        for (int at = 0; at < plan.CarriedLinks.Count; at++)
        {
            var carried = plan.CarriedLinks[at];
            var opening = OpeningOf(space.Index, carried.Link, window: plan.Windows.Count + at);
            int link = space.Timelines.Add(opening, reach: (opening.StartS, opening.EndS));
            Keep(space, link, carried.AcquiredS, opening.EndS, mayLengthen: false);
        }
    }

    private static void LoadGiven(Workspace space, TimedLink timed, bool isPinned)
    {
        var opening = OpeningOf(space.Index, timed.Link, timed.Window);
        int link = space.Editor.Add(opening);
        Invariant.Check(link >= 0, "the timelines have no room for a given link");
        ref var slot = ref space.Timelines.Touch(link);
        slot.IsGiven = true;
        slot.GivenStartS = opening.StartS;
        slot.GivenEndS = opening.EndS;
        slot.ClosesLoop = space.Flow is TrafficFlow traffic && traffic.Loops.ClosesLoop(slot);

        int cutsFromS = space.Limits.CutsFromS[space.Index.Windows[timed.Window].Pair];
        if (isPinned || opening.EndS < cutsFromS)
            Keep(space, link, timed.AcquiredS, opening.EndS, mayLengthen: false);
        else if (opening.StartS < cutsFromS)
            Keep(space, link, timed.AcquiredS, cutsFromS, mayLengthen: true);
    }

    /// <summary>Goes on from second 0 with a link that is in progress then.</summary>
    private static void Continue(Workspace space, CarriedLink carried)
    {
        var timelines = space.Timelines;
        int untilS = (int)Math.Max(0, carried.AcquiredS) + MinContinuationS;
        int tx = space.Index.TerminalIndex(carried.Link.Tx, carried.Link);
        int rx = space.Index.TerminalIndex(carried.Link.Rx, carried.Link);

        int link = EndNumber.LinkOf(timelines.Seek(tx, 0));
        bool isGiven = timelines[link] is { Hop: not Hop.None, StartS: 0 } && timelines[link].RxTerminal == rx;
        if (!isGiven)
            link = AddFromStart(space, tx, rx, untilS);

        bool edited = link >= 0;
        if (edited && !timelines[link].IsKept)
            Keep(space, link, carried.AcquiredS, Math.Min(timelines[link].EndS, untilS), mayLengthen: true);
        if (edited && !isGiven)
            edited = space.Editor.Grow(link);
        space.Conclude(edited);
    }

    /// <summary>Gives -1 if the two terminals cannot hold a link from second 0.</summary>
    private static int AddFromStart(Workspace space, int tx, int rx, int untilS)
    {
        int pair = space.Index.FindPair(space.Index.NodeOfTerminal[tx], space.Index.NodeOfTerminal[rx]);
        if (pair < 0)
            return -1;

        var inView = space.Openings.InView(pair, tx, rx, 0, untilS);
        var opening = space.Openings.Free(inView);
        if (opening.StartS != 0)
            return -1;
        return space.Editor.Add(opening);
    }

    private static Opening OpeningOf(PlanIndex index, Link link, int window) =>
        new(index.TerminalIndex(link.Tx, link), index.TerminalIndex(link.Rx, link), window, link.StartS, link.EndS);

    private static void Keep(Workspace space, int link, double acquiredS, int untilS, bool mayLengthen)
    {
        ref var slot = ref space.Timelines.Touch(link);
        slot.IsKept = true;
        slot.DueS = acquiredS;
        slot.EarliestS = slot.StartS;
        slot.KeptUntilS = untilS;
        if (!mayLengthen)
            slot.LatestS = untilS;
    }
}
