using Fsw.FswScheduler.Tests.Search;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Solvers.Bounds;
using Fsw.Solvers.Earliest;
using Fsw.Support;
using static Fsw.Support.SamplePlans;
using static Fsw.Support.TrafficSamples;

namespace Fsw.Solvers.Tests.Bounds;

public sealed class PlanBoundsTests
{
    // From one piece for each window to some tens.
    private static readonly int[] PieceBudgets = [1, 400];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_schedule_passes_the_bounds_of_a_traffic_plan(int seed)
    {
        var index = new PlanIndex(RandomTraffic.Varied(seed));
        AssertWithinBounds(
            new Schedule(index, []),
            TrafficDays.Schedule(index.Plan, seed, draws: 200),
            EarliestScheduler.Solve(index),
            LinkScheduler.Solve(new(PlanFormat.ForFormat(index.Plan, PlanFormat.Newest)))
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_schedule_passes_the_bounds_of_a_paper_plan(int seed)
    {
        foreach (var plan in new[] { RandomPlans.Varied(seed), RandomTraffic.Crowded(RandomPlans.Varied(seed)) })
        {
            var index = new PlanIndex(plan);
            AssertWithinBounds(LinkScheduler.Solve(index), EarliestScheduler.Solve(index));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Nor_does_one_that_fills_every_window_and_so_leaves_the_bounds_little_room(int seed)
    {
        foreach (var drawn in new[] { RandomTraffic.Varied(seed), RandomPlans.Varied(seed) })
        {
            // The bounds charge nothing for slews.
            var plan = drawn with { Nodes = [.. drawn.Nodes.Select(node => node with { SlewDegPerS = 1e9 })] };
            Link[] links = [.. EarliestScheduler.Solve(new(plan)).Links.Select(timed => timed.Link)];
            var used =
                from link in links
                from window in plan.Windows
                where (window.Tx, window.Rx) == (link.Tx.Node, link.Rx.Node)
                select window with
                {
                    StartS = Math.Max(window.StartS, link.StartS),
                    EndS = Math.Min(window.EndS, link.EndS),
                };
            var windows = Scheduler.Plans.Window.Arrange(used.Where(window => window.StartS < window.EndS));
            AssertWithinBounds(new Schedule(new(plan with { Windows = windows }), links));
        }
    }

    [Theory]
    [InlineData(PlanModel.Paper)]
    [InlineData(PlanModel.Traffic)]
    public void A_run_of_touching_windows_pays_for_one_acquisition_unless_it_starts_locked(PlanModel model)
    {
        Window[] windows = [Window(1, 9, 0, 60), Window(1, 9, 60, 1000), Window(1, 9, 1001, 1500)];
        var plan = Of([Source(1), Station(9)], windows) with { Model = model };
        AssertBounds(plan, looseMbit: 1499 * 50, tightMbit: 1299 * 50);
        AssertBounds(plan with { LockedAtStart = true }, 1499 * 50, 1399 * 50);

        var inProgress = new CarriedLink(Link(1, 9, -500, 0), AcquiredS: -400, RangeS: 0, LineOfSight: default);
        AssertBounds(plan with { CarriedLinks = [inProgress] }, 1499 * 50, 1399 * 50);
        var ended = inProgress with { Link = Link(1, 9, -500, -1) };
        AssertBounds(plan with { CarriedLinks = [ended] }, 1499 * 50, 1299 * 50);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_station_pays_for_each_change_of_source_though_it_always_sees_one(int sourcesAtOnce)
    {
        // Three shifts of sources, each in view for 100,000 s and with 1000 s in common with the next.
        var ids = Enumerable.Range(0, 3 * sourcesAtOnce).ToList();
        Window[] windows = [.. ids.Select(id => Window(10 + id, 9, id % 3 * 99_000, (id % 3 * 99_000) + 100_000))];
        var plan = Of([.. ids.Select(id => Source(10 + id)), Station(9)], windows);
        var bounds = PlanBounds.Within(new(plan), pieceBudget: 1000);
        Assert.Equal(298_000 * 50, bounds.BoundTbit * Plan.MbitPerTbit, tolerance: 10);
        Assert.Equal(297_700 * 50, bounds.TightBoundTbit * Plan.MbitPerTbit, tolerance: 10);
    }

    [Fact]
    public void Each_window_has_its_own_rate_and_a_store_keeps_only_what_fits()
    {
        Window[] windows = [At(10, Window(1, 9, 500, 600)), Window(1, 9, 600, 700) with { Confidence = 0.5 }];
        AssertBounds(Traffic([Source(1), Station(9)], windows), 1000 + 2500);

        // It makes 2 Mbit/s, and has 300 Mbit of the first 1000 left when the window opens.
        AssertBounds(Traffic([Making(1, 2) with { BufferTbit = 300e-6 }, Station(9)], windows), 300 + 400);
    }

    [Fact]
    public void Data_passes_a_chain_of_relays_only_once_its_light_has_arrived()
    {
        Window[] windows = [Window(1, 5, 0, 200, rangeS: 100), Window(5, 6, 0, 150), Window(6, 9, 0, 200)];
        var bounds = PlanBounds.Of(new(Traffic([Source(1), Relay(5), Relay(6), Station(9)], windows)));
        Assert.Equal(50 * 50, bounds.BoundTbit * Plan.MbitPerTbit, tolerance: 0.01);
        Assert.Equal(0, bounds.DirectTbit, tolerance: 1e-8);
    }

    [Fact]
    public void A_laser_limit_counts_acquisition_too()
    {
        Node[] nodes = [Source(1) with { Laser = new(OnS: 150, InS: 400) }, Station(9)];
        var plan = Of(nodes, Window(1, 9, 0, 200), Window(1, 9, 400, 600)) with { Model = PlanModel.Traffic };
        var bounds = PlanBounds.Of(new(plan));
        Assert.Equal(300 * 50, bounds.BoundTbit * Plan.MbitPerTbit, tolerance: 0.1);

        // Three quarters of a link in each window, where the best schedule has 50 s of data in each.
        Assert.Equal(150 * 50, bounds.TightBoundTbit * Plan.MbitPerTbit, tolerance: 0.1);
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(120, 1)]
    public void A_burst_earns_its_weight_only_if_it_can_arrive_in_time(int dueS, int onTime)
    {
        var plan = Traffic([Making(1, 0), Station(9)], Window(1, 9, 100, 200));
        AssertBounds(plan with { Bursts = [Burst.At(1, 0, dueS, gbit: 1)] }, 1000 + (onTime * 10_000));
    }

    [Theory]
    [InlineData(500, 1, 11_000)]
    [InlineData(321, 1, 11_000)]
    [InlineData(320, 1, 1000)]
    [InlineData(500, 6, 0)]
    public void An_upward_burst_counts_if_it_has_a_path_and_earns_its_weight_if_that_is_quick(
        int dueS,
        double gbit,
        double expectedMbit
    )
    {
        // The second hop takes 20 s for a Gbit, and a second more to arrive.
        var plan = Traffic([Making(1, 0), Relay(5), Station(9)], Window(9, 5, 0, 100), Window(5, 1, 300, 400));
        AssertBounds(plan with { Bursts = [Burst.At(9, 0, dueS, gbit) with { To = 1 }] }, expectedMbit);
    }

    [Fact]
    public void Data_that_has_to_wait_is_charged_for_it()
    {
        // Ten Mbit/s pile up for 1000 s, and drain in 250 s. A Mbit costs a thousandth of itself for each second.
        var plan = Traffic([Making(1, 10), Station(9)], Window(1, 9, 1000, 1500)) with { WaitPricePerH = 3.6 };
        double bestMbit = 15_000 - (10_000 * 1250 / 2 / 1000);
        AssertMbit(bestMbit, ScoreOf(plan, Link(1, 9, 1000, 1500)).ValueTbit);
        Assert.InRange(PlanBounds.Of(new(plan)).BoundTbit * Plan.MbitPerTbit, bestMbit, 1.001 * bestMbit);
    }

    [Fact]
    public void The_paper_s_bound_refuses_a_traffic_plan() =>
        Assert.Throws<ArgumentException>(() =>
            FlowBound.DeliveredTbit(new(Traffic([Source(1), Station(9)], Window(1, 9, 0, 10))))
        );

    private static void AssertBounds(Plan plan, double looseMbit, double? tightMbit = null)
    {
        var bounds = PlanBounds.Of(new(plan));
        Assert.Equal(looseMbit, bounds.BoundTbit * Plan.MbitPerTbit, tolerance: 0.1);
        Assert.Equal(tightMbit ?? looseMbit, bounds.TightBoundTbit * Plan.MbitPerTbit, tolerance: 0.1);
    }

    private static void AssertWithinBounds(params Schedule[] schedules)
    {
        double bestTbit = schedules.Max(schedule => new Score(schedule).ValueTbit);
        foreach (int budget in PieceBudgets)
        {
            var bounds = PlanBounds.Within(schedules[0].Index, budget);
            Assert.InRange(bounds.TightBoundTbit, bestTbit - 1e-6, bounds.BoundTbit);
        }
    }
}
