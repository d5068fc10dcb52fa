using System.Collections.Concurrent;
using Fsw.Astro;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Fleets;

/// <summary>Where a fleet really stands in a plan, for the next plan to start from.</summary>
/// <param name="Schedule">With the repairs.</param>
/// <param name="Start">Second 0 of the plan, or null if it has not come into force.</param>
public sealed record FleetAsFlown(Schedule Schedule, IReadOnlyList<StoreReading> Stores, Instant? Start)
{
    /// <summary>Asks the nodes. For one that cannot tell, its partners' word and the forecast stand.</summary>
    /// <param name="before">Null for the plan that the fleet has last activated.</param>
    /// <param name="solve">Gives the schedule that the nodes compute.</param>
    /// <param name="note">It is told what was found, and what could not be.</param>
    /// <exception cref="InvalidDataException">No node has the plan, or a daemon is the wrong node.</exception>
    public static FleetAsFlown Ask(
        Fleet fleet,
        PackedFile? before,
        Func<PlanIndex, Schedule> solve,
        Action<string> note
    )
    {
        using var session = new FleetSession(fleet.Nodes);
        _ = session.CallRoll();
        if (session.Failures.FirstOrDefault(failure => failure.Cause is WrongNodeException) is ({ } node, { } cause))
            throw new InvalidDataException($"{node}: {cause.Message}");
        if (session.Failures.Count == fleet.Nodes.Count)
            throw new InvalidDataException($"no node of {fleet.Path} answers: {session.Failures[0].Cause.Message}");

        NodeStatus[] statuses = [.. fleet.Nodes.Select(session.StatusOf).OfType<NodeStatus>()];
        before ??= LatestPlan(fleet, session, statuses);
        var key = FleetConsensus.Commonest(statuses.Where(each => each.Plan == before.Id).Select(each => each.Key));
        if (key is null && !statuses.Any(status => status.LatestPlan == before.Id))
        {
            throw new InvalidDataException(
                $"no node of {fleet.Path} flies plan {before.Id:x8}; leave --after out to follow the one that they have"
            );
        }

        var planned = solve(before.Index);
        if (key is not null)
            return InForce(fleet, session, planned, key.Value, note);
        note($"plan {before.Id:x8} is still waiting, so it has no repairs, and its forecast stands for the stores");
        return new FleetAsFlown(planned, [], Start: null);
    }

    /// <summary>The schedule, in which a plan without an epoch has the start that it was given.</summary>
    public Schedule Dated() =>
        Schedule.Plan.Epoch is null && Start is not null
            ? new Schedule(new PlanIndex(Schedule.Plan with { Epoch = Start }), Schedule.PlainLinks())
            : Schedule;

    private static PackedFile LatestPlan(Fleet fleet, FleetSession session, NodeStatus[] statuses)
    {
        var activated = statuses.Select(status => status.LatestPlan).Where(planId => planId != 0);
        if (FleetConsensus.Commonest(activated) is not { } latest)
            throw new InvalidDataException($"no node of {fleet.Path} has a plan to follow, so leave --fleet out");
        return session.FindPlan(new PlanShelf(fleet), latest)
            ?? throw new InvalidDataException($"no node can send plan {latest:x8}, so give --after its packed file");
    }

    private static FleetAsFlown InForce(
        Fleet fleet,
        FleetSession session,
        Schedule planned,
        PlanKey key,
        Action<string> note
    )
    {
        FleetNode[] flying = [.. fleet.Nodes.Where(node => session.StatusOf(node)?.Key == key)];
        NodeStatus[] statuses = [.. flying.Select(node => session.StatusOf(node)!)];
        ConcurrentDictionary<long, NodeWord> words = [];
        ulong digest = planned.Digest();
        session.Each(flying, link => words[link.Node.Id] = NodeWord.Ask(link, session.StatusOf(link.Node)!, digest));

        var start = statuses[0].Start;
        StoreReading[] stores =
        [
            .. from status in statuses
            where status.StoredTbit is not null
            select new StoreReading(status.Node, status.Time.SecondsSince(start), status.StoredTbit!.Value),
        ];
        var flown = new FleetAsFlown(RepairedLinks.Merge(planned, words), stores, start);
        var notes = new AsFlownNotes(fleet, planned, flown, key.Plan);
        foreach (string line in notes.On(statuses, session.Failures))
            note(line);
        return flown;
    }
}
