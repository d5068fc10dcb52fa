using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Search;

/// <summary>Puts in the timelines what a plan brings with it: carried links, pins, the ground's schedule, and links in progress.</summary>
internal static class StartingState
{
    /// <summary>A link in progress goes on for at least this long once it has lock, if its window and the pins allow.</summary>
    private const int LeastContinuationS = 600;

    public static void Load(Workspace space, Schedule given)
    {
        var (index, plan) = (space.Index, space.Index.Plan);
        for (int at = 0; at < plan.CarriedLinks.Count; at++)
        {
            var (tx, rx, window, startS, endS) = OpeningOf(index, plan.CarriedLinks[at].Link, plan.Windows.Count + at);
            Keep(
                space,
                space.Timelines.Add(tx, rx, window, startS, endS, (startS, endS)),
                plan.CarriedLinks[at].AcquiredS,
                endS,
                mayLengthen: false
            );
        }

        var pins = plan.Pins.ToLookup(pin => pin.Tx);
        foreach (var timed in given.Links)
        {
            var link = timed.Link;
            int added = space.Editor.Add(OpeningOf(index, link, timed.Window));
            int cutsFromS = space.Freedom.CutsFromS[index.Windows[timed.Window].Pair];
            ref var slot = ref space.Timelines.Touch(added);
            (slot.IsGiven, slot.GivenStartS, slot.GivenEndS) = (true, link.StartS, link.EndS);
            if (link.EndS < cutsFromS || pins[link.Tx].Any(link.Covers))
                Keep(space, added, timed.AcquiredS, link.EndS, mayLengthen: false);
            else if (link.StartS < cutsFromS)
                Keep(space, added, timed.AcquiredS, cutsFromS, mayLengthen: true);
        }

        space.Timing.AllowsIdleLinks = true;
        if (!space.Conclude(edited: true))
            throw new InvalidOperationException("A legal schedule did not load.");
        space.Timing.AllowsIdleLinks = false;
        if (space.Freedom.IsRepair || plan.FrozenUntilS > 0)
            return;
        foreach (var carried in plan.CarriedLinks.Where(carried => carried.Link.EndS == 0))
            Continue(space, carried);
    }

    private static void Continue(Workspace space, CarriedLink carried)
    {
        var (index, timelines) = (space.Index, space.Timelines);
        int untilS = (int)Math.Max(0, carried.AcquiredS) + LeastContinuationS;
        var wanted = OpeningOf(index, carried.Link, -1);
        int link = timelines.Seek(wanted.TxTerminal, 0) >> 1;
        bool isGiven =
            timelines[link] is { Hop: not Hop.None, StartS: 0 }
            && timelines[link].Ends[LinkSlot.Rx].Terminal == wanted.RxTerminal;
        if (!isGiven)
        {
            int pair = index.FindPair(index.NodeOfTerminal[wanted.TxTerminal], index.NodeOfTerminal[wanted.RxTerminal]);
            var opening =
                pair < 0
                    ? default
                    : space.Openings.Free(space.Openings.InView(pair, wanted.TxTerminal, wanted.RxTerminal, 0, untilS));
            link = opening.StartS == 0 ? space.Editor.Add(opening) : -1;
        }

        if (link >= 0 && !timelines[link].IsKept)
            Keep(space, link, carried.AcquiredS, Math.Min(timelines[link].EndS, untilS), mayLengthen: true);
        space.Conclude(link >= 0 && (isGiven || space.Editor.Grow(link)));
    }

    private static Opening OpeningOf(PlanIndex index, Link link, int window) =>
        new(index.TerminalIndex(link.Tx, link), index.TerminalIndex(link.Rx, link), window, link.StartS, link.EndS);

    private static void Keep(Workspace space, int link, double acquiredS, int untilS, bool mayLengthen)
    {
        ref var slot = ref space.Timelines.Touch(link);
        (slot.IsKept, slot.DueS, slot.EarliestS, slot.KeptUntilS) = (true, acquiredS, slot.StartS, untilS);
        if (!mayLengthen)
            slot.LatestS = untilS;
    }
}
