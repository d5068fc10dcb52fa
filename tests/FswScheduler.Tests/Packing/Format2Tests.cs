using Fsw.FswScheduler.Tests.Search;
using Fsw.Ground.Planning;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.FswScheduler.Tests.Packing;

public class Format2Tests
{
    private const int UnknownProfile = 999;

    // The search would give the source all of its window, so shorter links can have come only from the ground.
    private static readonly Link[] GroundLinks = [Link(1, 5, 1000, 4000), Link(5, 9, 9000, 9500)];

    private static readonly Plan Relayed = Of(
        [Source(1), Relay(5), Station(9)],
        Window(1, 5, 0, 10_000),
        Window(5, 9, 9000, 12_000)
    );

    private static readonly Plan FromLaterGround = Relayed with
    {
        SearchProfile = UnknownProfile,
        GroundLinks = GroundLinks,
    };

    [Fact]
    public void A_plan_is_packed_in_format_1_unless_it_needs_more()
    {
        Assert.Equal(1, PackedPlan.FormatOf(PackedFile.PackWithDigest(Relayed).File.Bytes));
        Assert.Equal(2, PackedPlan.FormatOf(PackedPlan.Pack(Relayed with { SearchProfile = 2 })));
        Assert.Equal(2, PackedPlan.FormatOf(PackedPlan.Pack(Relayed with { GroundLinks = [] })));
    }

    [Fact]
    public void Format_1_refuses_by_name_what_it_cannot_hold() =>
        Refusal.Says(
            () => PackedPlan.Pack(FromLaterGround, format: 1),
            "format 1 cannot hold search profile 999 or the ground's links; use format 2"
        );

    [Fact]
    public void Format_2_names_the_second_profile_and_carries_the_links_that_it_gives()
    {
        foreach (var plan in Enumerable.Range(0, 50).Select(RandomPlans.Varied))
        {
            var searched = PackedFile.Solve(plan with { SearchProfile = 2 });
            var (packed, _) = PackedFile.PackInFormat(plan, 2, LinkScheduler.Solve);

            Assert.Equal(2, packed.Index.Plan.SearchProfile);
            Assert.Equal(searched.PlainLinks(), packed.Index.Plan.GroundLinks!);
            Assert.Equal(searched.PlainLinks(), LinkScheduler.Solve(packed.Index).PlainLinks());
        }
    }

    [Fact]
    public void The_links_of_any_revision_pass_the_checks_of_a_node_that_lacks_the_profile()
    {
        foreach (int seed in Enumerable.Range(0, 100))
        {
            var plan = RandomPlans.Varied(seed);
            var revision = Revision.Of(PackedFile.Solve(plan), plan with { Seed = 1000 }, fromS: plan.HorizonS / 3);
            var (packed, searched) = PackedFile.PackInFormat(revision, 2, LinkScheduler.Solve);

            var taken = Solve(packed.Index.Plan with { SearchProfile = UnknownProfile });

            Assert.Equal(searched.PlainLinks(), taken.PlainLinks());
        }
    }

    [Fact]
    public void A_node_that_has_the_profile_searches_and_makes_no_use_of_the_ground_s_links()
    {
        var schedule = Solve(Relayed with { GroundLinks = GroundLinks });

        Assert.Equal(Solve(Relayed).PlainLinks(), schedule.PlainLinks());
        Assert.NotEqual(GroundLinks, schedule.PlainLinks());
    }

    [Fact]
    public void A_node_that_lacks_the_profile_takes_the_ground_s_links() =>
        Assert.Equal(GroundLinks, Solve(FromLaterGround).PlainLinks());

    [Fact]
    public void A_node_that_lacks_the_profile_refuses_a_plan_with_no_links() =>
        Refusal.Says(
            () => Solve(FromLaterGround with { GroundLinks = null }),
            "search profile 999",
            "carries no links"
        );

    [Theory]
    [InlineData("link 1/0 -> 5/0 [9000, 10001) is not inside a contact window")]
    [InlineData("terminal 1/0 holds both")]
    [InlineData("node 5 has no terminal 2")]
    [InlineData("falls in the outage of node 9 [9100, 9200)")]
    [InlineData("they lack the pinned link 1/0 -> 5/0 [3000, 5000)")]
    [InlineData("they change link 1/0 -> 5/0 [500, 2000), and the schedule is frozen until second 2000")]
    [InlineData("and the plan states 0000000000000007")]
    public void Links_that_break_a_rule_are_refused_with_or_without_the_profile(string cause)
    {
        var plan = cause.Split(' ') switch
        {
            ["link", ..] => FromLaterGround with { GroundLinks = [Link(1, 5, 9000, 10_001)] },
            ["terminal", ..] => FromLaterGround with
            {
                GroundLinks = [.. GroundLinks, Link(1, 5, 0, 1001, rxTerminal: 1)],
            },
            ["node", ..] => FromLaterGround with { GroundLinks = [Link(1, 5, 0, 1000, rxTerminal: 2)] },
            ["falls", ..] => FromLaterGround with { Outages = [new(9, null, 9100, 9200)] },
            [_, "lack", ..] => FromLaterGround with { Pins = [Link(1, 5, 3000, 5000)] },
            [_, "change", ..] => FromLaterGround with
            {
                StartingSchedule = [Link(1, 5, 500, 4000)],
                FrozenUntilS = 2000,
            },
            _ => FromLaterGround with { ExpectedDigest = 7 },
        };

        Refusal.Says(() => Solve(plan), "the ground's links cannot be flown", cause);
        Refusal.Says(() => Solve(plan with { SearchProfile = 1 }), "the ground's links cannot be flown", cause);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 2)]
    [InlineData(2, 1)]
    public void An_update_goes_from_either_format_to_either(int oldFormat, int newFormat)
    {
        var (old, _) = PackedFile.PackInFormat(Relayed, oldFormat, LinkScheduler.Solve);
        var revised = Relayed with { Outages = [new(1, null, 6000, 7000)] };
        var (next, _) = PackedFile.PackInFormat(revised, newFormat, LinkScheduler.Solve);

        byte[] applied = PlanUpdate.Apply(old.Bytes, PlanUpdate.Create(old.Bytes, next.Bytes), long.MaxValue);

        Assert.Equal(next.Bytes, PackedPlan.Pack(PackedPlan.Unpack(applied).Plan));
    }

    [Fact]
    public void The_ground_s_links_count_toward_the_memory_budget()
    {
        Link[] many = [.. Enumerable.Range(0, 5000).Select(at => Link(1, 5, 2 * at, (2 * at) + 1))];
        var plan = FromLaterGround with { GroundLinks = many };
        byte[] packed = PackedPlan.Pack(plan);
        Refusal.Says(() => PackedPlan.Unpack(packed, PlanSize.Of(Relayed).MemoryBytes), "MiB of memory");

        long before = GC.GetAllocatedBytesForCurrentThread();
        LinkScheduler.Solve(PackedPlan.Unpack(packed));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, PlanSize.Of(plan).MemoryBytes);
    }

    [Fact]
    public void A_node_that_lacks_the_profile_still_repairs()
    {
        var scope = new RepairScope(5, NowS: 0, new Dictionary<long, int> { [9] = 0 }, new Dictionary<long, int>());
        var repair = new LocalRepair(Solve(FromLaterGround), [new(9, null, 9000, 9500)], scope, seed: 1);

        repair.Run(long.MaxValue);

        Assert.Contains(repair.Changes().Adds, add => add.Rx.Node == 9 && add.StartS >= 9500);
    }

    private static Schedule Solve(Plan plan) => LinkScheduler.Solve(PackedPlan.Unpack(PackedPlan.Pack(plan)));
}
