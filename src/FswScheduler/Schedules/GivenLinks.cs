using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>The links that a plan gives its search: its pins, and the schedule to start from.</summary>
internal static class GivenLinks
{
    /// <exception cref="InvalidDataException">They conflict with each other or with the plan.</exception>
    public static Schedule Of(PlanIndex index)
    {
        var plan = index.Plan;
        var pins = Checked(index, plan.Pins.Distinct(), "the pinned links cannot be flown");
        if (plan.StartingSchedule.Count == 0)
            return pins;

        var missingPins = NotCoveredBy(Link.Arrange(plan.StartingSchedule), pins.Links.Select(pin => pin.Link));
        return Checked(index, plan.StartingSchedule.Concat(missingPins), "the ground's schedule cannot be flown");
    }

    /// <summary>Those of some wanted links that lie within none of a schedule's.</summary>
    public static IEnumerable<Link> NotCoveredBy(IEnumerable<Link> links, IEnumerable<Link> wanted)
    {
        var linksOfSender = links.ToLookup(link => link.Tx);
        return wanted.Where(part => !linksOfSender[part.Tx].Any(link => link.Covers(part)));
    }

    /// <param name="failure">What a refusal starts with.</param>
    public static Schedule Checked(PlanIndex index, IEnumerable<Link> links, string failure)
    {
        try
        {
            return new(index, links);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{failure}: {error.Message}", error);
        }
    }
}
