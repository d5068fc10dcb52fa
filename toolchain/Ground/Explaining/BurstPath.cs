using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;

namespace Fsw.Ground.Explaining;

/// <summary>Links that bring a burst on time. The search finds them, in a plan that has no other data.</summary>
internal sealed class BurstPath
{
    private const long BudgetSteps = 30_000;

    // A link may turn, show its beacon and lock before the burst appears.
    private const int MaxLeadS = 7200;

    // It draws the search toward a path that is complete sooner, even before one is on time.
    private const double WaitPricePerH = 0.01;

    private BurstPath(Schedule alone, Link[] given)
    {
        Links = alone.PlainLinks().Without(given);
        Link[] needed = [.. NeededParts(alone).Without(given)];
        var trimmed = Amendments.TryMake(alone.Index, given.Concat(needed));
        ShortestLinks = trimmed is not null && IsOnTime(trimmed) ? needed : Links;
    }

    /// <summary>As the search has them, but for the plan's pins and what is frozen.</summary>
    public Link[] Links { get; }

    /// <summary>The same, cut to the time that the burst needs.</summary>
    public Link[] ShortestLinks { get; }

    /// <summary>Null if none is found.</summary>
    public static BurstPath? Find(Situation situation, Burst burst)
    {
        if (DeadlineBound.Refute(situation, burst) is not null)
            return null;

        var given = Forcer.Untouchable(situation);
        var alone = LinkScheduler.Solve(new(PlanFor(situation, burst, given)));
        return IsOnTime(alone) ? new(alone, given) : null;
    }

    /// <summary>The plan with no data but one burst.</summary>
    private static Plan WithOnly(Plan plan, Burst burst) =>
        plan with
        {
            Nodes =
            [
                .. plan.Nodes.Select(node =>
                    node with
                    {
                        HeldTbit = 0,
                        Production = node.Role == NodeRole.Source ? [] : null,
                    }
                ),
            ],
            Bursts = [burst],
        };

    private static bool IsOnTime(Schedule alone) => new Score(alone).Traffic!.Bursts[0].IsOnTime;

    private static Plan PlanFor(Situation situation, Burst burst, Link[] given)
    {
        var plan = situation.Plan;
        var time = new TimeRange(burst.Parts.Min(part => part.AtS) - MaxLeadS, burst.DueS);
        var givenPairs = given.Select(link => (link.Tx.Node, link.Rx.Node)).ToHashSet();
        var pathPairs = situation
            .PairsWithWindows.Where(pair => MayServe(pair) || (burst.To is not null && MayServe((pair.Rx, pair.Tx))))
            .ToHashSet();
        var alone = WithOnly(plan, burst with { Weight = Burst.DefaultWeight }) with
        {
            Windows = [.. plan.Windows.Where(IsKept)],
            Pins = given,
            StartingSchedule = [],
            Fairness = 0,
            MaxWaitS = double.PositiveInfinity,
            WaitPricePerH = WaitPricePerH,
            BudgetSteps = BudgetSteps,
            ExpectedDigest = null,
            GroundLinks = null,
        };
        return PlanFormat.ForFormat(alone, PlanFormat.Newest);

        bool MayServe((long, long) pair) => DeadlineBound.MayCarry(situation, burst, pair);

        bool IsKept(Window window) =>
            givenPairs.Contains((window.Tx, window.Rx))
            || (pathPairs.Contains((window.Tx, window.Rx)) && time.Overlaps(new(window.StartS, window.EndS)));
    }

    /// <summary>Each link from a search's length before its first data, until its last data has left.</summary>
    private static IEnumerable<Link> NeededParts(Schedule alone)
    {
        var sendings = new FlowTrace(alone).Sendings.ToLookup(sending => sending.Link);
        foreach (var timed in alone.Links.Where(timed => sendings.Contains(timed.Link)))
        {
            var link = timed.Link;
            var own = sendings[link];

            // Upward data may be on the way back, which starts a light time after lock and stops one before the end.
            int shiftS = timed.LeadsDown && alone.Plan.Bursts[0].To is not null ? timed.ShiftS : 0;
            int idleS = (int)Math.Max(0, own.Min(sending => sending.StartS) - shiftS - timed.DataStartS);
            int endS = (int)Math.Ceiling(own.Max(sending => sending.EndS)) + shiftS;

            // Other links will come before it, so it keeps the time for a slew from anywhere.
            int startS = link.StartS + Math.Max(0, idleS - LongestSlewS(alone, link));
            endS = Math.Min(link.EndS, Math.Max(endS, startS + alone.Plan.MinLinkS));
            yield return link with
            {
                StartS = Math.Max(link.StartS, Math.Min(startS, endS - alone.Plan.MinLinkS)),
                EndS = endS,
            };
        }
    }

    private static int LongestSlewS(Schedule alone, Link link) =>
        1 + Math.Max(alone.Index.LongestSlewS(link.Tx.Node), alone.Index.LongestSlewS(link.Rx.Node));
}
