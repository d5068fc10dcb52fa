using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Packing;

public class TrafficPackingTests
{
    private static readonly Plan Paper = Of(
        [Source(1), Relay(5), Station(9)],
        Window(1, 5, 0, 900),
        Window(5, 9, 0, 900)
    );

    // No figure here is a short binary fraction, so any rounding would show.
    private static readonly Plan Mission = Of(
        [
            Source(1) with
            {
                Production = [new(0, 1.0 / 3), new(70, 0)],
                BufferTbit = 0.7,
                Laser = new(300, 800),
            },
            Source(2),
            Source(3) with
            {
                Production = [],
            },
            Relay(5) with
            {
                Production = [new(10, Math.E)],
            },
            Relay(6),
            Station(9),
        ],
        Window(1, 5, 0, 400) with
        {
            RateMbps = Math.PI,
            Confidence = 0.1,
        },
        Window(1, 5, 400, 900) with
        {
            RateMbps = 0,
        },
        Window(2, 9, 0, 900) with
        {
            Confidence = 0,
        },
        Window(5, 6, 0, 900),
        Window(6, 9, 100, 900) with
        {
            RateMbps = 700.1,
        },
        Window(9, 3, 0, 900)
    ) with
    {
        Model = PlanModel.Traffic,
        WaitPricePerH = 0.05,
        MinLinkS = 120,
        Bursts =
        [
            new(0.3, [new(1, 0, 0.1), new(5, 7, 0.2)], DueS: -40) { Weight = 0.1 },
            Burst.At(node: 9, atS: 10, dueS: 800, gbit: 1.1) with
            {
                To = 3,
            },
        ],
    };

    public static TheoryData<string> Faults => [.. FaultyPlans.Keys];

    private static Dictionary<string, Plan> FaultyPlans =>
        new()
        {
            ["the plan has the unknown model 2"] = Paper with { Model = (PlanModel)2 },
            ["wait_price_per_h is -1"] = Mission with { WaitPricePerH = -1 },
            ["min_link_s is -1"] = Mission with { MinLinkS = -1 },
            ["the rate of window 1 -> 5 [0, 400), in Mbit/s, is NaN"] = Mission with
            {
                Windows = [Window(1, 5, 0, 400) with { RateMbps = double.NaN }],
            },
            ["the confidence of window 1 -> 5 [0, 400) is 1.5"] = Mission with
            {
                Windows = [Window(1, 5, 0, 400) with { Confidence = 1.5 }],
            },
            ["node 9 is a station, and only a spacecraft produces"] = With(Station(9) with { Production = [] }),
            ["its production changes is 5, expected 6"] = With(Source(1) with { Production = [new(5, 1), new(5, 2)] }),
            ["its production in Mbit/s is -1"] = With(Source(1) with { Production = [new(5, -1)] }),
            ["the laser's on_s is 0"] = With(Source(1) with { Laser = new(0, 10) }),
            ["the laser's in_s is 0"] = With(Source(1) with { Laser = new(10, 0) }),
            ["its Gbit is 0"] = With(Burst.At(1, 0, 9, 0)),
            ["its weight is -1"] = With(Burst.At(1, 0, 9, 1) with { Weight = -1 }),
            ["that second is 2147483647"] = With(Burst.At(1, 0, int.MaxValue, 1)),
            ["the number of its parts is 0"] = With(new Burst(1, [], 9)),
            ["has parts of 2 Gbit in all"] = With(new Burst(1, [new(1, 0, 1), new(5, 0, 1)], 9)),
            ["has a part of NaN Gbit"] = With(new Burst(1, [new(1, 0, double.NaN)], 9)),
            ["a part appears is -1"] = With(Burst.At(1, -1, 9, 1)),
            ["names node 4, which is not in the plan"] = With(Burst.At(4, 0, 9, 1)),
            ["names node 7, which is not in the plan"] = With(Burst.At(9, 0, 9, 1) with { To = 7 }),
            ["is at station 9, and names no spacecraft"] = With(Burst.At(9, 0, 9, 1)),
            ["goes up to node 9, which is a station"] = With(Burst.At(5, 0, 9, 1) with { To = 9 }),
            ["goes up from node 1, which is a source"] = With(Burst.At(1, 0, 9, 1) with { To = 5 }),
            ["10,001 bursts, limit 10,000"] = Mission with
            {
                Bursts = [.. Enumerable.Repeat(Burst.At(1, 0, 9, 1), 10_001)],
            },
        };

    [Fact]
    public void A_traffic_plan_comes_back_exactly()
    {
        var back = PackedPlan.Unpack(PackedPlan.Pack(Mission)).Plan;

        Assert.Equal((PlanModel.Traffic, 0.05, 120), (back.Model, back.WaitPricePerH, back.MinLinkS));
        Assert.Equal(Mission.Windows, back.Windows.Select(window => window with { LineOfSight = new(1, 0, 0) }));
        Assert.Equal(
            Mission.Nodes.Select(node => (node.Laser, node.BufferTbit)),
            back.Nodes.Select(node => (node.Laser, node.BufferTbit))
        );
        Assert.Equal(Mission.Nodes.Select(node => node.Production), back.Nodes.Select(node => node.Production));
        Assert.Equal(
            Mission.Bursts.Select(burst => burst with { Parts = [] }),
            back.Bursts.Select(burst => burst with { Parts = [] })
        );
        Assert.Equal(Mission.Bursts.Select(burst => burst.Parts), back.Bursts.Select(burst => burst.Parts));
    }

    [Fact]
    public void The_header_counts_the_traffic()
    {
        var size = PackedPlan.Open(PackedPlan.Pack(Mission), long.MaxValue).Size;

        Assert.Equal((true, 2, 3, 3), (size.IsTraffic, size.Bursts, size.BurstParts, size.ProductionSteps));
        Assert.False(PackedPlan.Open(PackedPlan.Pack(Paper, format: 2), long.MaxValue).Size.IsTraffic);
    }

    [Fact]
    public void A_header_that_understates_the_traffic_is_refused()
    {
        var body = PackedPlan.Open(PackedPlan.Pack(Mission), long.MaxValue);
        void Unpack(PlanSize size) => PackedPlan.Unpack(PackedPlan.Seal(body with { Size = size }, quality: 0));

        Refusal.Says(() => Unpack(body.Size with { IsTraffic = false }), "its header does not match");
        Refusal.Says(() => Unpack(body.Size with { Bursts = 1 }), "2 bursts, more than its header states");
        Refusal.Says(() => Unpack(body.Size with { BurstParts = 2 }), "parts of bursts, more than its header");
        Refusal.Says(() => Unpack(body.Size with { ProductionSteps = 2 }), "steps of production, more than its header");
    }

    [Fact]
    public void Format_1_refuses_the_traffic_model_by_name() =>
        Refusal.Says(
            () => PackedPlan.Pack(Paper with { Model = PlanModel.Traffic }, format: 1),
            "format 1 cannot hold the traffic model; use format 2"
        );

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_figure_out_of_range_is_refused_by_name(string cause) =>
        Refusal.Says(() => PackedPlan.Unpack(PackedPlan.Pack(FaultyPlans[cause])), cause);

    [Theory]
    [InlineData("wait_price_per_h")]
    [InlineData("min_link_s")]
    [InlineData("bursts")]
    [InlineData("a node's production")]
    [InlineData("a laser limit")]
    [InlineData("a window's own rate")]
    [InlineData("a window's confidence")]
    public void A_paper_plan_with_a_traffic_term_is_neither_packed_nor_scheduled(string term)
    {
        var plan = Mission with { Model = PlanModel.Paper };

        Refusal.Says(() => PackedPlan.Pack(plan), term, "which only the traffic model heeds");
        Refusal.Says(() => new PlanIndex(plan), term, "which only the traffic model heeds");
    }

    // The checksums are made right again, so that the damage reaches the reader and the scheduler.
    [Fact]
    public void No_damage_to_a_traffic_plan_s_body_crashes_the_reader_the_search_or_the_score()
    {
        var body = PackedPlan.Open(PackedPlan.Pack(PlanFormat.ForFormat(Mission, 2)), long.MaxValue);
        void Schedule(byte[] bytes)
        {
            byte[] file = PackedPlan.Seal(body with { Id = Checksums.Crc32C(bytes), Bytes = bytes }, quality: 0);
            var scheduler = new LinkScheduler(PackedPlan.Unpack(file));
            scheduler.Run(200);
            Assert.Null(Record.Exception(() => new Score(scheduler.Best())));
        }

        Mutations.Survive([body.Bytes], Schedule);
    }

    [Fact]
    public void No_damage_to_a_traffic_plan_s_header_crashes_its_reader()
    {
        var frame = new SealedFile("fsw-plan", 2, "");
        byte[] content = frame.Open(PackedPlan.Pack(Mission)).ToArray();
        Mutations.Survive([content], damaged => PackedPlan.Unpack(frame.Seal(damaged), memoryBudgetBytes: 16 << 20));
    }

    [Fact]
    public void Unpacking_many_bursts_and_steps_allocates_no_more_than_the_header_promises_for_them()
    {
        ProductionStep[] steps = [.. Enumerable.Range(0, 50_000).Select(at => new ProductionStep(at, at % 7))];
        Burst[] bursts = [.. Enumerable.Range(0, 10_000).Select(at => Burst.At(1, at, at + 9, 1.0 / 3))];
        foreach (var plan in new[] { With(Source(1) with { Production = steps }), Mission with { Bursts = bursts } })
        {
            byte[] packed = PackedPlan.Pack(plan);
            long before = GC.GetAllocatedBytesForCurrentThread();
            PackedPlan.Unpack(packed);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, PlanSize.Of(plan).MemoryBytes);
        }
    }

    private static Plan With(Burst burst) => Mission with { Bursts = [burst] };

    private static Plan With(Node changed) =>
        Mission with
        {
            Nodes = [.. Mission.Nodes.Select(node => node.Id == changed.Id ? changed : node)],
        };
}
