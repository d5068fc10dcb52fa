using Fsw.Astro;
using Fsw.BundleAgent.Feeds;
using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Schedules;
using FlightContact = Fsw.BundleAgent.Contacts.Contact;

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

    /// <summary>The same, and the <see cref="ReverseContacts"/> in which another agent sends its reports.</summary>
    /// <param name="reverseMbps">Their rate: 0 for none, and null for the default.</param>
    public static ContactPlan WithReverse(Schedule schedule, string path, double? reverseMbps = null) =>
        ForAgent(schedule, new(path, schedule.Plan.Epoch, []), reverseMbps);

    /// <summary>
    /// The same, with the light times of the plan that was scheduled, which are finer than the schedule's. Where that
    /// plan lists a way back, its rate is the default.
    /// </summary>
    public static ContactPlan ForAgent(Schedule schedule, ContactPlan scheduled, double? reverseMbps)
    {
        var listed = new ListedContacts(scheduled.Contacts);
        List<Contact> forward = [];
        List<FlightContact> flown = [];
        foreach (var timed in schedule.Links)
        {
            Contact[] ofLink = [.. ContactsOf(timed).Where(CanCarry).Select(listed.WithListedRange)];
            forward.AddRange(ofLink);
            flown.AddRange(ofLink.Select(contact => InFlight(contact, schedule.Plan.LightTime)));
        }

        var reverse = ReverseContacts.For(flown, reverseMbps * DataUnits.BitsPerMbit).Select(InPlan);
        if (reverseMbps is null)
            reverse = reverse.Select(contact => WithListedRate(contact, listed));
        return new(scheduled.Path, schedule.Plan.Epoch, [.. forward, .. reverse]);
    }

    private static Contact WithListedRate(Contact reverse, ListedContacts listed)
    {
        const double MaxBitsPerS = ReverseContacts.MaxMbps * DataUnits.BitsPerMbit;
        if (listed.RateBitsPerS(reverse) is not { } bitsPerS)
            return reverse;
        return reverse with { RateBitsPerS = Math.Clamp(bitsPerS, DataUnits.BitsPerByte, MaxBitsPerS) };
    }

    /// <summary>A contact as a node has it, if the plan starts at the origin of time.</summary>
    private static FlightContact InFlight(Contact contact, bool hasLightTime)
    {
        Instant origin = default;
        var start = origin.PlusSeconds(contact.StartS);
        var end = origin.PlusSeconds(contact.EndS);
        int rangeS = (int)Math.Ceiling(contact.RangeS!.Value);
        return new(contact.Tx, contact.Rx, start, end, contact.RateBitsPerS!.Value, rangeS)
        {
            ShiftS = hasLightTime ? rangeS : 0,
        };
    }

    private static Contact InPlan(FlightContact contact) =>
        new(contact.From, contact.To, (int)contact.Start.UnixSeconds, (int)contact.End.UnixSeconds)
        {
            RateBitsPerS = contact.RateBitsPerS,
            RangeS = contact.RangeS,
        };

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
