using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Schedules;

/// <summary>
/// A schedule as a bundle agent should see it: each link from its first whole second with lock, with a contact for each
/// stretch of its own and of its way back.
/// </summary>
public static class ScheduledContacts
{
    public static ContactPlan Of(Schedule schedule, string path)
    {
        var contacts = schedule.Links.SelectMany(ContactsOf).Where(CanCarry);
        return new(path, schedule.Plan.Epoch, [.. contacts]);
    }

    private static IEnumerable<Contact> ContactsOf(TimedLink timed)
    {
        long tx = timed.Link.Tx.Node;
        long rx = timed.Link.Rx.Node;
        var forth = timed.Stretches().Select(stretch => ContactOf(tx, rx, stretch, timed.RangeS));
        var back = timed.WayBack().Select(stretch => ContactOf(rx, tx, stretch, timed.RangeS));
        return forth.Concat(back);
    }

    private static Contact ContactOf(long from, long to, RateStretch stretch, int rangeS) =>
        new(from, to, (int)Math.Ceiling(stretch.StartS), (int)stretch.EndS)
        {
            RateBitsPerS = stretch.RateMbps * DataUnits.BitsPerMbit,
            RangeS = rangeS,
            Confidence = stretch.Confidence,
        };

    private static bool CanCarry(Contact contact) =>
        contact.StartS < contact.EndS && contact.RateBitsPerS > 0 && contact.Confidence > 0;
}
