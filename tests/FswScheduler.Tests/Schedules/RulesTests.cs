using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Schedules;

public class RulesTests
{
    private static readonly Plan Chain = Of(
        [Source(1), Source(2), Relay(5), Station(9)],
        Window(1, 5, 0, 5000, rangeS: 600),
        Window(2, 5, 0, 5000, rangeS: 600) with
        {
            LineOfSight = Vector3D.UnitY,
        },
        Window(5, 9, 0, 3000),
        Window(5, 9, 3000, 6000)
    );

    public static TheoryData<string, int[]> BrokenRules =>
        new()
        {
            { "is not inside a contact window", [1, 5, 4000, 5001] },
            { "does not lead toward the ground", [9, 5, 0, 100] },
            { "does not start before it ends", [1, 5, 100, 100] },
            { "names node 7", [7, 5, 0, 100] },
            { "terminal 5/0 holds both", [2, 5, 999, 2000] },
        };

    [Fact]
    public void Data_starts_after_the_slew_and_the_search() =>
        Assert.Equal([100, 1145], DataStarts(Chain, Link(1, 5, 0, 1000), Link(2, 5, 1000, 2000)));

    [Fact]
    public void A_terminal_slews_while_it_is_idle() =>
        Assert.Equal([100, 1200], DataStarts(Chain, Link(1, 5, 0, 1000), Link(2, 5, 1100, 2000)));

    [Fact]
    public void Links_back_to_back_are_one_and_may_run_through_windows_that_touch() =>
        Assert.Equal([2020], DataStarts(Chain, Link(5, 9, 2000, 3000), Link(5, 9, 3000, 4000)));

    [Fact]
    public void A_link_at_time_zero_needs_no_search_if_the_network_starts_locked() =>
        Assert.Equal([0], DataStarts(Chain with { LockedAtStart = true }, Link(1, 5, 0, 1000)));

    [Fact]
    public void Light_time_keeps_the_receiver_busy_after_the_sender_has_finished()
    {
        Link[] links = [Link(1, 5, 0, 1000), Link(5, 9, 1200, 2000)];
        Assert.Equal([100, 1220], DataStarts(Chain, links));
        Refusal.Says(() => DataStarts(Chain with { LightTime = true }, links), "terminal 5/0 holds both");
    }

    [Theory]
    [MemberData(nameof(BrokenRules))]
    public void A_broken_rule_is_named(string cause, int[] link) =>
        Refusal.Says(() => DataStarts(Chain, Link(1, 5, 0, 1000), Link(link[0], link[1], link[2], link[3])), cause);

    [Fact]
    public void A_relay_cannot_send_what_it_has_not_yet_received()
    {
        var score = new Score(new(new(Chain), [Link(5, 9, 0, 1100, txTerminal: 1), Link(1, 5, 0, 4100)]));
        Assert.Equal(1000 * 50 / 1e6, score.DeliveredTbit, 1e-12);
        Assert.Equal(4000 * 50 / 1e6, score.CapacityTbit, 1e-12);
        Assert.Equal(3000 * 50 / 1e6, score.PeakRelayBufferTbit, 1e-12);
        Assert.Equal((0, 0.5, 6000), (score.LeastShare, score.JainIndex, score.LongestWaitS));
    }

    private static double[] DataStarts(Plan plan, params Link[] links) =>
        [.. new Schedule(new(plan), links).Links.Select(timed => Math.Round(timed.DataStartS, 6))];
}
