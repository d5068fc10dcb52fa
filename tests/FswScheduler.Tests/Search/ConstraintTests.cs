using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Search;

public class ConstraintTests
{
    private static readonly Plan TwoSources = Of(
        [Source(1), Source(2), Station(9)],
        Window(1, 9, 0, 30_000),
        Window(2, 9, 0, 30_000)
    ) with
    {
        BudgetSteps = 60_000,
    };

    [Fact]
    public void Without_fairness_one_link_takes_the_whole_window() =>
        Assert.Equal(29_900 * 50 / 1e6, Scored(TwoSources).DeliveredTbit, 1e-9);

    [Fact]
    public void Fairness_costs_one_more_search()
    {
        var score = Scored(TwoSources with { Fairness = 0.95 });
        Assert.Equal(29_800 * 50 / 1e6, score.DeliveredTbit, 1e-9);
        Assert.InRange(score.LeastShare, 0.95, 1);
    }

    [Fact]
    public void Shares_follow_the_weights()
    {
        var score = Scored(
            TwoSources with
            {
                Fairness = 0.99,
                Nodes = [Source(1) with { Weight = 3 }, Source(2), Station(9)],
            }
        );
        Assert.Equal(3, score.Sources[0].EffectiveS / score.Sources[1].EffectiveS, 0.13);
        Assert.Empty(score.Shortfalls);
    }

    [Fact]
    public void No_source_waits_longer_than_the_limit() =>
        Assert.InRange(Scored(TwoSources with { MaxWaitS = 4000 }).LongestWaitS, 1, 4000);

    [Fact]
    public void A_source_that_is_seldom_in_view_gets_all_it_can_is_named_and_drags_no_other_down()
    {
        var plan = Of(
            [Source(1), Source(2), Source(3), Station(9)],
            Window(1, 9, 0, 30_000),
            Window(2, 9, 0, 30_000),
            Window(3, 9, 29_000, 30_000)
        ) with
        {
            Fairness = 0.95,
        };
        var score = Scored(plan);
        Assert.Equal(900, score.Sources[2].EffectiveS, 1e-6);
        Assert.Equal(29_700 * 50 / 1e6, score.DeliveredTbit, 1e-9);
        Assert.Equal([("fairness", 3L)], score.Shortfalls.Select(shortfall => (shortfall.Constraint, shortfall.Node)));
    }

    [Fact]
    public void Where_a_small_cut_evens_the_shares_it_is_made_unless_the_network_forbids_it()
    {
        var plan = Of(
            [Source(1), Source(2), Station(8), Station(9)],
            Window(1, 8, 0, 10_100),
            Window(2, 9, 0, 8100)
        ) with
        {
            Fairness = 0.95,
        };
        Assert.Equal(8000 / 0.95 * 2 * 50 / 1e6, Scored(plan).DeliveredTbit, 1e-4);
        Assert.Empty(Scored(plan).Shortfalls);
        Assert.Equal(18_000 * 50 / 1e6, Scored(plan with { FairnessMaxLoss = 0 }).DeliveredTbit, 1e-9);
    }

    [Fact]
    public void A_relay_takes_no_more_than_it_can_hold()
    {
        var score = Scored(
            Of(
                [Source(1), Relay(5) with { BufferTbit = 0.2 }, Station(9)],
                Window(1, 5, 0, 10_000),
                Window(5, 9, 12_000, 15_000)
            )
        );
        Assert.Equal(0.2, score.DeliveredTbit, 1e-4);
        Assert.InRange(score.PeakRelayBufferTbit, 0.19, 0.2);
    }

    [Fact]
    public void A_relay_at_Mars_is_used_too()
    {
        var plan = Of(
            [Source(1), Relay(5) with { Body = "mars", RateMbps = 250 }, Station(9)],
            Window(1, 5, 0, 10_020),
            Window(5, 9, 12_000, 15_000)
        );
        Assert.Equal(10_000 * 50 / 1e6, Scored(plan).DeliveredTbit, 1e-9);
    }

    [Fact]
    public void An_outage_of_one_terminal_leaves_the_other_in_use()
    {
        var plan = Of([Source(1), Station(9) with { Terminals = 2 }], Window(1, 9, 0, 10_000));
        Assert.Equal([Link(1, 9, 0, 10_000, rxTerminal: 1)], Links(plan with { Outages = [new(9, 0, 4000, 5000)] }));
        Assert.Equal(8800 * 50 / 1e6, Scored(plan with { Outages = [new(9, null, 4000, 5000)] }).DeliveredTbit, 1e-9);
    }

    [Fact]
    public void A_pin_is_kept_and_no_slew_eats_into_it()
    {
        var plan = Of(
            [Source(1), Source(2), Station(9)],
            Window(1, 9, 0, 30_000),
            Window(2, 9, 10_000, 11_000) with
            {
                LineOfSight = Astro.Vector3D.UnitY,
            }
        );
        var pinned = Assert.Single(
            LinkScheduler.Solve(new(plan with { Pins = [Link(2, 9, 10_000, 10_500)] })).Links,
            timed => timed.Link == Link(2, 9, 10_000, 10_500)
        );
        Assert.Equal(10_100, pinned.DataStartS, 1e-6);
    }

    [Fact]
    public void Pins_that_conflict_are_refused_and_both_are_named() =>
        Refusal.Says(
            () => Links(TwoSources with { Pins = [Link(1, 9, 0, 1000), Link(2, 9, 500, 2000)] }),
            "pinned",
            "link 1/0 -> 9/0 [0, 1000)",
            "link 2/0 -> 9/0 [500, 2000)"
        );

    [Fact]
    public void The_ground_s_schedule_is_flown_as_it_is_without_a_budget_and_bettered_with_one()
    {
        var plan = TwoSources with { StartingSchedule = [Link(2, 9, 500, 7000)] };
        Assert.Equal(plan.StartingSchedule, Links(plan with { BudgetSteps = 0 }));
        Assert.Equal(29_900 * 50 / 1e6, Scored(plan).DeliveredTbit, 1e-9);
    }

    [Fact]
    public void What_is_frozen_stays_and_nothing_is_added_before_it()
    {
        var links = Links(
            TwoSources with
            {
                StartingSchedule = [Link(1, 9, 500, 1000), Link(2, 9, 4000, 7000)],
                FrozenUntilS = 5000,
            }
        );
        Assert.Equal([Link(1, 9, 500, 1000), Link(2, 9, 4000, 30_000)], links);
    }

    private static Score Scored(Plan plan) => new(LinkScheduler.Solve(new(plan)));

    private static Link[] Links(Plan plan) => [.. LinkScheduler.Solve(new(plan)).Links.Select(timed => timed.Link)];
}
