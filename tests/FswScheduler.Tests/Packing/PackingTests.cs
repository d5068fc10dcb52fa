using Fsw.Astro.Arithmetic;
using Fsw.FswScheduler.Tests.Search;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Support;

namespace Fsw.FswScheduler.Tests.Packing;

public class PackingTests
{
    private static readonly byte[] Packed = PackedPlan.Pack(RandomPlans.Varied(6));

    [Fact]
    public void A_plan_comes_back_as_it_went_in()
    {
        var plan = SamplePlans.Scenario(new() { Sources = 4, DurationS = 20_000 }) with
        {
            Outages = [new(9001, null, 5, 50)],
            ExpectedDigest = ulong.MaxValue,
            MaxWaitS = 900,
            RateLimits = [new(2001, 1001, 0.5)],
        };
        var back = PackedPlan.Unpack(PackedPlan.Pack(plan)).Plan;
        Assert.Equal(
            plan with
            {
                Nodes = back.Nodes,
                Windows = back.Windows,
                Passes = back.Passes,
                Outages = back.Outages,
                RateLimits = back.RateLimits,
                Pins = back.Pins,
                Bursts = back.Bursts,
                CarriedLinks = back.CarriedLinks,
                StartingSchedule = back.StartingSchedule,
            },
            back
        );
        Assert.Equal(plan.Passes, back.Passes);
        Assert.Equal(plan.Outages, back.Outages);
        Assert.Equal(plan.RateLimits, back.RateLimits);
        Assert.Equal(
            plan.Nodes.Select(node => (node with { Mountings = [] }, node.MountOf(node.Terminals - 1))),
            back.Nodes.Select(node => (node with { Mountings = [] }, node.MountOf(node.Terminals - 1)))
        );
        Assert.All(plan.Windows.Zip(back.Windows), pair =>
        {
            Assert.Equal(pair.First with { LineOfSight = default }, pair.Second with { LineOfSight = default });
            Assert.InRange(pair.First.LineOfSight.AngleToRad(pair.Second.LineOfSight), 0, 1e-4);
        });
    }

    [Fact]
    public void A_plan_cut_off_anywhere_is_refused_as_truncated() =>
        Assert.All(Enumerable.Range(1, Packed.Length - 1), length =>
            Refusal.Says(() => PackedPlan.Unpack(Packed.AsMemory(..length)), "truncated")
        );

    [Fact]
    public void A_plan_with_any_one_bit_wrong_is_refused() => Assert.All(Enumerable.Range(0, 8 * Packed.Length), bit =>
        {
            byte[] damaged = [.. Packed];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Refusal.Says(() => PackedPlan.Unpack(damaged), "packed plan");
        });

    [Fact]
    public void A_later_format_is_refused_by_its_version() =>
        Refusal.Says(
            () => PackedPlan.Unpack(new SealedFile("fsw-plan", 3, "").Seal([1, 2, 3])),
            "format version 3",
            "reads versions 1 to 2"
        );

    [Fact]
    public void A_plan_beyond_the_limits_or_the_budget_is_refused_before_memory_is_taken_for_it()
    {
        byte[] Claiming(int windows) =>
            PackedPlan.Seal(new(Format: 1, Id: 1, new(10, 10, windows, 0, 86400, 0), new byte[1 << 20]), quality: 1);
        var (huge, large) = (Claiming(2_000_000), Claiming(500_000));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refusal.Says(() => PackedPlan.Unpack(huge), "2,000,000 windows, limit 1,000,000");
        Refusal.Says(() => PackedPlan.Unpack(large, 24 << 20), "MiB of memory, budget 24.0 MiB");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000);
    }

    [Fact]
    public void Unpacking_and_scheduling_allocate_no_more_than_the_header_promises()
    {
        foreach (var plan in new[] { RandomPlans.Varied(6), SamplePlans.Scenario(new() { Sources = 32 }) })
        {
            byte[] packed = PackedPlan.Pack(plan);
            LinkScheduler.Solve(PackedPlan.Unpack(packed));
            long before = GC.GetAllocatedBytesForCurrentThread();
            LinkScheduler.Solve(PackedPlan.Unpack(packed));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, PlanSize.Of(plan).MemoryBytes);
        }
    }

    [Fact]
    public void An_update_is_small_and_gives_the_new_plan()
    {
        var plan = SamplePlans.Scenario(new() { Sources = 32 });
        byte[] old = PackedPlan.Pack(plan),
            next = PackedPlan.Pack(
                plan with
                {
                    Outages = [new(9001, null, 100, 7000)],
                    Windows = [.. plan.Windows.Where((_, at) => at != 500)],
                }
            );
        byte[] update = PlanUpdate.Create(old, next),
            applied = PlanUpdate.Apply(old, update, long.MaxValue);
        Assert.InRange(update.Length, 1, next.Length / 20);
        Assert.Equal(next, PackedPlan.Pack(PackedPlan.Unpack(applied).Plan));
        Refusal.Says(() => PlanUpdate.Apply(Packed, update, long.MaxValue), $"for plan {PackedPlan.IdOf(old):x8}");
    }

    // The checksums are made right again, so that the damage reaches the reader and the scheduler.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_damage_to_a_plan_s_body_crashes_the_reader_or_the_search(int format)
    {
        Plan[] plans = [RandomPlans.Varied(6), SamplePlans.Scenario(new() { Sources = 1, DurationS = 6000 })];
        foreach (var plan in plans)
        {
            var body = PackedPlan.Open(InFormat(plan, format), long.MaxValue);
            void Schedule(byte[] bytes)
            {
                byte[] file = PackedPlan.Seal(body with { Id = Checksums.Crc32C(bytes), Bytes = bytes }, quality: 0);
                var scheduler = new LinkScheduler(PackedPlan.Unpack(file));
                scheduler.Run(200);
                Assert.Null(Record.Exception(scheduler.Best));
            }

            Mutations.Survive([body.Bytes], Schedule, rounds: 1500);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_damage_to_a_header_or_an_update_crashes_their_readers(int format)
    {
        const long BudgetBytes = 16 << 20;
        var planFrame = new SealedFile("fsw-plan", (uint)format, "");
        byte[] packed = InFormat(RandomPlans.Varied(6), format);
        Mutations.Survive([planFrame.Open(packed).ToArray()], content =>
            PackedPlan.Unpack(planFrame.Seal(content), BudgetBytes)
        );

        var updateFrame = new SealedFile("fsw-update", (uint)format, "");
        byte[] update = PlanUpdate.Create(packed, InFormat(RandomPlans.Varied(6) with { Seed = 9 }, format));
        Mutations.Survive([updateFrame.Open(update).ToArray()], content =>
            PlanUpdate.Apply(packed, updateFrame.Seal(content), BudgetBytes)
        );
    }

    private static byte[] InFormat(Plan plan, int format) =>
        PackedFile.PackInFormat(plan, format, LinkScheduler.Solve).File.Bytes;
}
