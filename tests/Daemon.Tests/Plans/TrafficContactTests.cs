using Fsw.Daemon.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Daemon.Tests.Plans;

public class TrafficContactTests
{
    private static readonly Schedule Day = Flown(
        Traffic(
            [Relay(5), Relay(6), Station(9)],
            At(40, Window(5, 6, 0, 100, rangeS: 5)),
            At(0, Window(5, 6, 100, 200, rangeS: 5)),
            At(16, Window(5, 6, 200, 300, rangeS: 5)) with
            {
                Confidence = 0.5,
            },
            At(8, Window(6, 5, 0, 300, rangeS: 5)),
            At(2, Window(9, 6, 0, 300)),
            At(100, Window(6, 9, 0, 300))
        ),
        Link(5, 6, 0, 300, txTerminal: 1),
        Link(9, 6, 20, 50, rxTerminal: 1)
    );

    [Fact]
    public void Each_stretch_is_a_contact_and_only_a_link_that_leads_down_has_a_way_back() =>
        Assert.Equal(
            [
                "5/1 > 6/0 [0, 100) 40 x 1",
                "5/1 > 6/0 [200, 300) 16 x 0.5",
                "6/0 > 5/1 [5, 295) 8 x 1 up",
                "9/0 > 6/1 [20, 50) 2 x 1 up",
            ],
            ContactsOf(LegFrom(0, Day))
        );

    [Fact]
    public void The_way_back_stops_a_light_time_before_another_plan_takes_over() =>
        Assert.Contains("6/0 > 5/1 [5, 145) 8 x 1 up", ContactsOf(LegFrom(0, Day), LegFrom(150, Flown(Day.Plan))));

    private static Leg LegFrom(int fromS, Schedule schedule) =>
        new(new((uint)fromS, Epoch, From: Epoch.PlusSeconds(fromS)), schedule);

    private static IEnumerable<string> ContactsOf(params Leg[] legs) =>
        from contact in new Itinerary(legs).Contacts()
        let ends = $"{contact.From}/{contact.FromTerminal} > {contact.To}/{contact.ToTerminal}"
        let times = $"[{contact.Start.SecondsSince(Epoch)}, {contact.End.SecondsSince(Epoch)})"
        select $"{ends} {times} {contact.RateBitsPerS / 1e6} x {contact.Confidence}{(contact.IsUpward ? " up" : "")}";
}
