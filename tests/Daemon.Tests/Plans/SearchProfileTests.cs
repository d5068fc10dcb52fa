using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Storage;
using Fsw.Support;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Daemon.Tests.Plans;

/// <summary>A node and a ground that are of different releases.</summary>
public class SearchProfileTests
{
    private const int UnknownProfile = 999;

    // The node's own search would start the source's link at second 0.
    private static readonly Plan FromLaterGround = Board.Plan with
    {
        DeepSpaceAcquisition = new(0.4, 0.2, 5, 5, 0.5, 1),
        CoversField = true,
        SearchProfile = UnknownProfile,
        GroundLinks = [Link(1, 5, 400, 900, rxTerminal: 1), Link(5, 9, 9000, 9500)],
    };

    private readonly Board _board = new();

    [Fact]
    public void A_plan_of_an_unknown_profile_is_flown_by_the_ground_s_links_and_an_event_says_so()
    {
        uint id = _board.Uplink(FromLaterGround);

        var told = Assert.Single(_board.Node.TakeEvents(), raised => raised.Type == Events.ProfileUnknown);
        Assert.Equal((id, UnknownProfile), ((uint)told.Whole("plan"), (int)told.Whole("profile")));

        var leg = _board.Node.Flight.Itinerary.Legs[0];
        var flight = new Flight(leg, [_board.Node], Epoch.PlusSeconds(-600), new() { FadeIntervalS = 1e9 }, seed: 1);
        flight.RunUntil(390);
        Assert.All(flight.Terminals, terminal => Assert.Equal(0, terminal.OpenPartner));
        flight.RunUntil(890);
        Assert.Equal(1, flight.Terminals[1].OpenPartner);
        Assert.True(flight.Terminals[1].Plant.IsOnPartner);
        flight.RunUntil(910);
        Assert.All(flight.Terminals, terminal => Assert.Equal(0, terminal.OpenPartner));
    }

    [Fact]
    public void Such_a_plan_outlasts_a_restart()
    {
        uint id = _board.Uplink(FromLaterGround);

        _board.Restart();

        Assert.Equal(id, _board.PlanInForce);
        var links = _board.Node.Flight.Itinerary.Legs[0].Schedule.Links.Select(timed => timed.Link);
        Assert.Equal(FromLaterGround.GroundLinks!, links);
    }

    [Fact]
    public void Ground_links_that_break_a_rule_are_refused_and_the_plan_in_force_stays()
    {
        uint inForce = _board.Uplink(Board.Plan);
        var doubleBooked = FromLaterGround with { GroundLinks = [Link(1, 5, 400, 9100), Link(5, 9, 9000, 9500)] };

        Refusal.Says(() => _board.Uplink(doubleBooked), "the ground's links cannot be flown: terminal 5/0 holds both");

        Assert.Equal(inForce, _board.PlanInForce);
    }

    [Fact]
    public void A_format_2_plan_of_a_known_profile_is_computed_with_no_such_event()
    {
        var (packed, schedule) = PackedFile.PackInFormat(Board.Plan, 2, LinkScheduler.Solve);

        _board.Radio.Uplink(packed.Bytes);

        var events = _board.Node.TakeEvents();
        Assert.DoesNotContain(events, raised => raised.Type == Events.ProfileUnknown);
        Assert.Equal(schedule.Digest(), events.Single(raised => raised.Type == Events.PlanLoaded).Whole("digest"));
    }

    [Fact]
    public void Only_a_format_2_plan_is_stored_in_a_file_that_the_release_takes_for_a_later_one()
    {
        var releasedFrame = new SealedFile("fsw-schedule", 1, "stored plan");
        byte[] Stored(Plan plan) => _board.Node.Disk.ReadAll($"plan-{_board.Uplink(plan):x8}", PlanLimits.PackedBytes)!;

        Assert.False(releasedFrame.IsNewer(Stored(Board.Plan)));
        Assert.True(releasedFrame.IsNewer(Stored(FromLaterGround)));
    }
}
