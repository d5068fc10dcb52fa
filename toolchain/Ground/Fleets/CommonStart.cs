using Fsw.Astro;

namespace Fsw.Ground.Fleets;

/// <summary>Finds the one time, a whole second, for which a plan is activated on every node.</summary>
/// <param name="statuses">Of all the nodes that have answered.</param>
internal sealed class CommonStart(UplinkedFile file, IReadOnlyList<NodeStatus> statuses, FleetConsensus fleet)
{
    // On top of the longest round trip, by the end of which the ground has heard every verdict.
    private const double SpareS = 5;

    private Instant? Epoch => file.Plan?.Epoch;

    /// <param name="asked">The operator's, if there is one.</param>
    /// <exception cref="InvalidDataException">The nodes have it from different times, or it would be over.</exception>
    public Instant Choose(Instant? asked, double longestLightTimeS)
    {
        var soonest = fleet.Now.PlusSeconds((2 * longestLightTimeS) + SpareS);
        var chosen = WholeSecond(asked ?? AlreadyGiven() ?? OfRevisedPlan() ?? soonest);
        var start = Instant.Later(chosen, Epoch ?? chosen);
        if (file.Plan is not { } plan)
            return start;

        var end = (Epoch ?? start).PlusSeconds(plan.HorizonS);
        if (end > Instant.Later(start, fleet.Now))
            return start;
        string advice = Epoch is null ? "; give --at a later start" : "";
        throw new InvalidDataException($"plan {file.PlanId:x8} ends at {end}, before it could take over{advice}");
    }

    /// <summary>Whether a node has the plan for a start already.</summary>
    public bool IsGiven(NodeStatus status, Instant start) =>
        status.LatestPlan == file.PlanId && AreAlike(status.LatestPlanFrom, start);

    private static Instant WholeSecond(Instant time) => Instant.FromUnixSeconds(time.UnixSeconds);

    // With an epoch of its own, a plan is flown alike by all that have begun it, whenever they did.
    private bool AreAlike(Instant one, Instant other) =>
        one.UnixSeconds == other.UnixSeconds || (Epoch is not null && Instant.Later(one, other) <= fleet.Now);

    /// <summary>The start that an earlier run gave to some of the nodes.</summary>
    private Instant? AlreadyGiven()
    {
        var holders = statuses.Where(status => status.LatestPlan == file.PlanId);
        var byStart = holders.GroupBy(status => WholeSecond(status.LatestPlanFrom));
        var starts = byStart.OrderByDescending(same => same.Count()).ToArray();
        if (starts.Length == 0)
            return null;
        if (starts.FirstOrDefault(same => !AreAlike(same.Key, starts[0].Key)) is not { } other)
            return starts[0].Key;

        throw new InvalidDataException(
            $"node {starts[0].First().Node} has plan {file.PlanId:x8} from {starts[0].Key}, "
                + $"and node {other.First().Node} from {other.Key}; give --at the start that all are to have"
        );
    }

    /// <summary>A revision covers its base's period, so without an epoch it needs the base's start.</summary>
    private Instant? OfRevisedPlan()
    {
        if (Epoch is not null)
            return null;
        if (file.BaseId is not { } baseId)
            return file.Plan!.FrozenUntilS > 0 ? fleet.Example?.Start : null;

        var flying = statuses.Where(status => status.Plan == baseId).Select(status => status.Start);
        var waiting = statuses.Where(status => status.LatestPlan == baseId).Select(status => status.LatestPlanFrom);
        return FleetConsensus.Commonest(flying) ?? FleetConsensus.Commonest(waiting);
    }
}
