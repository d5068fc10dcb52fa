using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Schedules;

/// <summary>A schedule as a bundle agent should see it: each link from its first whole second with lock.</summary>
public static class ScheduledContacts
{
    public static ContactPlan Of(Schedule schedule, string path)
    {
        var contacts = schedule.Links.Select(ContactOf).Where(contact => contact.StartS < contact.EndS);
        return new(path, schedule.Plan.Epoch, [.. contacts]);
    }

    private static Contact ContactOf(TimedLink timed)
    {
        var link = timed.Link;
        int lockedS = (int)Math.Ceiling(timed.DataStartS);
        return new(link.Tx.Node, link.Rx.Node, lockedS, link.EndS)
        {
            RateBitsPerS = timed.RateMbps * DataUnits.BitsPerMbit,
            RangeS = timed.RangeS,
        };
    }
}
