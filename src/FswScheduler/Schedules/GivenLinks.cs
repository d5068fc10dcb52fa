using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Schedules;

/// <summary>The links that a plan brings with it: its pins, and the schedule to start from.</summary>
internal static class GivenLinks
{
    /// <exception cref="InvalidDataException">They conflict with each other or with the plan.</exception>
    public static Schedule Of(PlanIndex index)
    {
        var plan = index.Plan;
        var pins = Checked(index, plan.Pins.Distinct(), "the pinned links cannot be flown");
        if (plan.StartingSchedule.Count == 0)
            return pins;
        var starting = Link.Arrange(plan.StartingSchedule).ToLookup(link => link.Tx);
        var missingPins = pins
            .Links.Select(pin => pin.Link)
            .Where(pin => !starting[pin.Tx].Any(link => link.Covers(pin)));
        return Checked(index, plan.StartingSchedule.Concat(missingPins), "the ground's schedule cannot be flown");
    }

    private static Schedule Checked(PlanIndex index, IEnumerable<Link> links, string failure)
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
