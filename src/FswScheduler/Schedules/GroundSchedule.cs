using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>The schedule that the ground computed and sent with a plan, held to all that a search must keep.</summary>
internal static class GroundSchedule
{
    private const string Failure = "the ground's links cannot be flown";

    /// <summary>For a node that lacks the plan's search profile.</summary>
    /// <exception cref="InvalidDataException">The plan carries no links, or they break a rule.</exception>
    public static Schedule InPlaceOfSearch(PlanIndex index)
    {
        var plan = index.Plan;
        if (plan.GroundLinks is null)
        {
            throw new InvalidDataException(
                $"the plan names search profile {plan.SearchProfile}, which this program lacks, and carries no links"
            );
        }

        return Of(GivenLinks.Of(index), plan.GroundLinks);
    }

    /// <param name="given">The plan's pins and starting schedule.</param>
    /// <exception cref="InvalidDataException">The links break a rule. The message names the first.</exception>
    public static Schedule Of(Schedule given, IReadOnlyList<Link> groundLinks)
    {
        var schedule = GivenLinks.Checked(given.Index, groundLinks, Failure);
        CheckPins(schedule);
        CheckFrozenPart(schedule, given);

        // Nodes that search are held to the digest, so these links must have it too.
        ulong? expected = schedule.Plan.ExpectedDigest;
        if (expected is not null && expected != schedule.Digest())
            throw Refusal($"their digest is {schedule.Digest():x16}, and the plan states {expected:x16}");
        return schedule;
    }

    private static void CheckPins(Schedule schedule)
    {
        var links = schedule.Links.Select(timed => timed.Link);
        Link[] missing = [.. GivenLinks.NotCoveredBy(links, schedule.Plan.Pins)];
        if (missing.Length > 0)
            throw Refusal($"they lack the pinned {missing[0]}");
    }

    private static void CheckFrozenPart(Schedule schedule, Schedule given)
    {
        int untilS = schedule.Plan.FrozenUntilS;
        var differing = PartsBefore(given, untilS).ToHashSet();
        differing.SymmetricExceptWith(PartsBefore(schedule, untilS));
        if (differing.Count == 0)
            return;

        var first = Link.Arrange(differing)[0];
        throw Refusal($"they change {first}, and the schedule is frozen until second {untilS}");
    }

    private static IEnumerable<Link> PartsBefore(Schedule schedule, int untilS) =>
        from timed in schedule.Links
        where timed.Link.StartS < untilS
        select timed.Link.ClippedTo(0, untilS);

    private static InvalidDataException Refusal(string cause) => new($"{Failure}: {cause}");
}
