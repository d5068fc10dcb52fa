using Fsw.Ground.ContactPlans;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using Fsw.Testbed.Constellations;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Tests.Constellations;

/// <summary>
/// Imagers 1 and 2 reach station 9 through relay 5, and imager 3 holds that station. The schedule gives imager 1 a link
/// only at its end, and the relay a downlink later still.
/// </summary>
public sealed class DemandFlightTests
{
    private const string Contacts = """
        a contact +0 +5000 1 5 25000000
        a contact +0 +5000 2 5 25000000
        a contact +0 +5000 3 9 25000000
        a contact +0 +5000 5 9 125000000
        a contact +0 +5000 9 5 5000000
        a contact +0 +5000 5 1 5000000
        """;

    private const string Network = """
        model = "traffic"
        wait_price_per_h = 0.05
        acquisition.search = "covering"
        nodes = [
          { ids = "1-3", role = "source", body = "earth", slew_deg_s = 2, produces_mbps = 20 },
          { ids = "5", role = "relay", body = "earth", slew_deg_s = 2, terminals = 1 },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]
        """;

    private static readonly Link[] Links =
    [
        Between(2, 5, 0, 3000),
        Between(3, 9, 0, 4000),
        Between(1, 5, 3000, 4000),
        Between(5, 9, 4000, 5000),
    ];

    private static readonly Burst Image = Burst.At(node: 1, atS: 500, dueS: 1700, gbit: 4);

    [Fact]
    public void An_urgent_image_gets_a_link_on_each_hop_and_the_ground_sees_the_cost()
    {
        var flown = Fly([Image]);

        Assert.Equal((1, 0), (flown.BurstsOnTime, flown.BundlesLost));
        var (askedS, node, request) = Assert.Single(EventsOf(flown, RepairMessages.LinkDemanded));
        Assert.Equal(1, node);
        Assert.InRange(askedS, 500, 530);
        Assert.Matches("link 1/0 -> 5/0 .*, link 5/0 -> 9/0 ", request.Show("links"));
        Assert.InRange(request.Number("cost_tbit"), 0, 0.01);
        AssertPartnersAgree(flown);
    }

    [Fact]
    public void With_links_on_demand_switched_off_it_is_late_and_nothing_changes()
    {
        var flown = Fly([Image], Commands.SetDemand.With(false, 5.0));

        Assert.Equal((0, 0), (flown.BurstsOnTime, flown.BundlesLost));
        Assert.Empty(EventsOf(flown, RepairMessages.LinkChanged));
    }

    [Fact]
    public void A_node_asks_for_nothing_that_costs_more_than_is_left_of_its_limit()
    {
        // Imagers with endless data lose by every second that is taken from them.
        string endless = Network.Replace(", produces_mbps = 20", "", StringComparison.Ordinal);
        var second = Burst.At(node: 1, atS: 1800, dueS: 2900, gbit: 4);
        var unlimited = Fly([Image, second], endless, Commands.SetDemand.With(true, 100.0));
        double[] costsTbit =
        [
            .. EventsOf(unlimited, RepairMessages.LinkDemanded).Select(each => each.Event.Number("cost_tbit")),
        ];
        Assert.Equal(2, costsTbit.Length);
        double valueTbit = new Scheduler.Scoring.Score(unlimited.Flight.Leg.Schedule).ValueTbit;

        double limitPercent = 100 * (costsTbit[0] + (costsTbit[1] / 2)) / valueTbit;
        var limited = Fly([Image, second], endless, Commands.SetDemand.With(true, limitPercent));

        Assert.Equal((2, 1), (unlimited.BurstsOnTime, limited.BurstsOnTime));
        var unmet = Assert.Single(EventsOf(limited, RepairMessages.DemandUnmet));
        Assert.Contains("left of the limit", unmet.Event.Show("cause"), StringComparison.Ordinal);
    }

    [Fact]
    public void An_image_that_the_schedule_brings_in_time_asks_for_nothing()
    {
        var flown = Fly([Burst.At(node: 1, atS: 500, dueS: 4500, gbit: 4)]);

        Assert.Equal(1, flown.BurstsOnTime);
        Assert.Empty(EventsOf(flown, RepairMessages.LinkDemanded));
    }

    [Fact]
    public void A_deadline_that_no_change_can_meet_is_told_once_and_the_image_still_arrives()
    {
        var flown = Fly([Burst.At(node: 1, atS: 500, dueS: 700, gbit: 4)]);

        Assert.Equal((0, 0), (flown.BurstsOnTime, flown.BundlesLost));
        Assert.Single(EventsOf(flown, RepairMessages.DemandUnmet));
        Assert.Empty(EventsOf(flown, RepairMessages.LinkChanged));
    }

    [Fact]
    public void Two_imagers_that_want_the_relay_at_once_both_get_it()
    {
        var flown = Fly([Image with { DueS = 2500 }, Burst.At(node: 2, atS: 500, dueS: 2500, gbit: 4)]);

        Assert.Equal((2, 0), (flown.BurstsOnTime, flown.BundlesLost));
        AssertPartnersAgree(flown);
    }

    [Fact]
    public void A_station_gets_a_path_up_to_an_imager()
    {
        var flown = Fly([Burst.At(node: 9, atS: 500, dueS: 2000, gbit: 1) with { To = 1 }]);

        Assert.Equal((1, 0), (flown.BurstsOnTime, flown.BundlesLost));
        Assert.Equal(9, EventsOf(flown, RepairMessages.LinkDemanded)[0].Node);
    }

    [Fact]
    public void A_pin_is_never_displaced()
    {
        var flown = Fly([Image], Network + "\npins = [{ tx = 2, rx = 5, start = 0, end = 3000 }]");

        Assert.Equal(0, flown.BurstsOnTime);
        Assert.Empty(EventsOf(flown, RepairMessages.LinkChanged));
    }

    [Fact]
    public void A_sender_at_its_laser_limit_gives_up_the_end_of_a_later_link()
    {
        const string Limited = """
            { ids = "1", role = "source", body = "earth", slew_deg_s = 2, laser = { on_s = 1000, in_s = 5000 } }]
            """;
        var flown = Fly([Image], Network.TrimEnd(']') + Limited, Commands.SetDemand.With(true, 100.0));

        Assert.Equal(1, flown.BurstsOnTime);
        var sent = flown.Flight.Terminals[0].Node.Flown!.PlainLinks().Where(link => link.Tx.Node == 1);
        Assert.InRange(sent.Sum(link => link.EndS - link.StartS), 900, 1000);
    }

    private static Link Between(long tx, long rx, int startS, int endS) => new(new(tx, 0), new(rx, 0), startS, endS);

    private static (double PlanS, long Node, Message Event)[] EventsOf(FlightOutcome flown, MessageType type) =>
        [.. flown.RepairEvents.Where(entry => entry.Event.Type == type)];

    private static void AssertPartnersAgree(FlightOutcome flown)
    {
        var views = flown.Flight.Terminals.ToDictionary(terminal => terminal.Id.Node, terminal => terminal.Node.Flown!);
        foreach (var (node, view) in views)
        {
            foreach (var link in view.PlainLinks().Where(link => link.Has(node)))
                Assert.Contains(link, views[link.PartnerOf(node).Node].PlainLinks());
        }
    }

    private static FlightOutcome Fly(Burst[] unplanned, params Message[] commands) => Fly(unplanned, Network, commands);

    private static FlightOutcome Fly(Burst[] unplanned, string network, params Message[] commands)
    {
        var plan = new PlanInputs(ContactPlan.Parse(Contacts, "plan"), NetworkReader.Parse(network, "network")).Build();
        var schedule = new Schedule(PackedFile.Pack(plan with { Epoch = SamplePlans.Epoch }).Index, Links);
        var conditions = new FlightConditions(Faults: [], Seed: 1) { UnplannedBursts = unplanned, Commands = commands };
        return ConstellationFlight.Fly(schedule, conditions, Response.Repair);
    }
}
