using Fsw.Ground.Planning;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Networks;

public class TrafficRevisionTests
{
    private static readonly Plan Unlimited = Of(
        [Relay(5), Station(8), Station(9)],
        Window(5, 8, 0, 9000),
        Window(5, 9, 0, 9000)
    ) with
    {
        Model = PlanModel.Traffic,
    };

    private static readonly Plan Limited = Unlimited with
    {
        Nodes = [Relay(5) with { Laser = new(OnS: 500, InS: 2000) }, Station(8), Station(9)],
    };

    [Fact]
    public void Links_that_together_break_a_new_laser_limit_are_not_all_kept()
    {
        Link[] flown = [Link(5, 9, 0, 400), Link(5, 9, 1000, 1400), Link(5, 9, 3000, 3400)];

        Assert.Equal([flown[0], flown[2]], Kept(flown, Limited, fromS: 0));
    }

    [Fact]
    public void What_has_been_flown_has_the_first_claim_on_the_laser()
    {
        Link[] flown = [Link(5, 9, 0, 450), Link(5, 8, 100, 200, txTerminal: 1)];

        Assert.Equal([Link(5, 9, 0, 300), flown[1]], Kept(flown, Limited, fromS: 300));
    }

    [Fact]
    public void A_new_pin_counts_against_the_laser_with_the_links_that_are_kept()
    {
        Link[] flown = [Link(5, 9, 0, 200), Link(5, 9, 300, 500)];

        Assert.Equal([flown[0]], Kept(flown, Limited with { Pins = [Link(5, 8, 1000, 1200)] }, fromS: 0));
    }

    /// <summary>Packing it checks that the starting schedule can be flown.</summary>
    private static IReadOnlyList<Link> Kept(Link[] flown, Plan revised, int fromS)
    {
        var revision = Revision.Of(new Schedule(new(Unlimited), flown), revised, fromS);
        return PackedFile.Pack(revision).Index.Plan.StartingSchedule;
    }
}
