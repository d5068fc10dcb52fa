using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Solvers.Graph;

/// <summary>What the ground's algorithms start from.</summary>
internal static class PinnedSchedule
{
    /// <summary>The schedule of a plan's pins alone.</summary>
    /// <exception cref="InvalidDataException">The plan is frozen in part, or its pins cannot be flown.</exception>
    public static Schedule Of(PlanIndex index)
    {
        if (index.Plan.FrozenUntilS > 0)
        {
            throw new InvalidDataException(
                $"the plan is frozen until {index.Plan.FrozenUntilS} s, "
                    + "and only the onboard algorithm mends a schedule in flight"
            );
        }

        try
        {
            return new(index, index.Plan.Pins.Distinct());
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"the pinned links cannot be flown: {error.Message}", error);
        }
    }
}
