using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Schedules;

/// <summary>A schedule as a bundle agent should see it: each link from its first whole second with lock.</summary>
public static class ScheduledContacts
{
    public static ContactPlan Of(Schedule schedule, string path) =>
        new(
            path,
            schedule.Plan.Epoch,
            [
                .. schedule
                    .Links.Select(timed => new Contact(
                        timed.Link.Tx.Node,
                        timed.Link.Rx.Node,
                        (int)Math.Ceiling(timed.DataStartS),
                        timed.Link.EndS
                    )
                    {
                        RateBitsPerS = timed.RateMbps * 1e6,
                        RangeS = timed.RangeS,
                    })
                    .Where(contact => contact.StartS < contact.EndS),
            ]
        );
}
