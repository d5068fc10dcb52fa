using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Search;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Release.Tests.Version1Files;

namespace Fsw.Release.Tests;

/// <summary>Each plan's JSON is what the release's "fswd schedule" printed for it.</summary>
public class PackedPlanTests
{
    private const long MemoryBudgetBytes = 64 << 20;

    public static TheoryData<string> Plans => [.. PackArguments.Keys];

    [Theory]
    [MemberData(nameof(Plans))]
    public void A_released_plan_gives_the_release_s_schedule(string plan)
    {
        var index = PackedPlan.Unpack(Bytes($"plans/{plan}.plan"));

        AssertIsReleasedSchedule(plan, LinkScheduler.Solve(index));
    }

    [Theory]
    [MemberData(nameof(Plans))]
    public void The_native_daemon_prints_the_release_s_schedule(string plan)
    {
        string printed = Repository.Output("fswd", "schedule", PathOf($"plans/{plan}.plan"));

        Assert.Equal(ReleasedJsonWithValue(plan), WithoutDates(printed));
    }

    [Theory]
    [MemberData(nameof(Plans))]
    public void Nothing_of_a_released_plan_is_lost_in_unpacking(string plan)
    {
        byte[] released = Bytes($"plans/{plan}.plan");

        byte[] repacked = PackedPlan.Pack(PackedPlan.Unpack(released).Plan);

        Assert.Equal(released, repacked);
    }

    [Theory]
    [MemberData(nameof(Plans))]
    public void The_native_tool_packs_the_same_inputs_into_the_same_file(string plan)
    {
        using var folder = new ScratchFolder();
        string packed = folder.PathOf("packed.plan");

        Repository.Output("fsw", ["pack", .. PackArguments[plan], "-o", packed]);

        Assert.Equal(Bytes($"plans/{plan}.plan"), File.ReadAllBytes(packed));
    }

    [Fact]
    public void The_released_update_turns_its_plan_into_the_revision()
    {
        byte[] revised = PlanUpdate.Apply(
            Bytes("plans/orbits.plan"),
            Bytes("plans/revision.update"),
            MemoryBudgetBytes
        );

        Assert.Equal(PackedPlan.IdOf(Bytes("plans/revision.plan")), PackedPlan.IdOf(revised));
        AssertIsReleasedSchedule("revision", LinkScheduler.Solve(PackedPlan.Unpack(revised)));
    }

    [Fact]
    public void An_update_between_released_plans_is_the_file_that_the_release_wrote()
    {
        byte[] update = PlanUpdate.Create(Bytes("plans/orbits.plan"), Bytes("plans/revision.plan"));

        Assert.Equal(Bytes("plans/revision.update"), update);
    }

    /// <summary>This key has been added since. Under the paper's model it is the delivered data.</summary>
    private static string ReleasedJsonWithValue(string plan)
    {
        string released = File.ReadAllText(PathOf($"plans/{plan}.json"));
        return Regex.Replace(released, """  "deliveredTbit"(: .*\n)""", """  "valueTbit"$1$0""");
    }

    /// <summary>So have these, to a plan that has a start.</summary>
    private static string WithoutDates(string json) => Regex.Replace(json, """ *"(epoch|startUtc|endUtc)": .*\n""", "");

    private static void AssertIsReleasedSchedule(string plan, Schedule schedule)
    {
        string released = ReleasedJsonWithValue(plan);
        Assert.Equal((string?)JsonNode.Parse(released)!["digest"], $"{schedule.Digest():x16}");

        using var json = new MemoryStream();
        ScheduleJson.Write(json, schedule);
        Assert.Equal(released, WithoutDates(System.Text.Encoding.UTF8.GetString(json.ToArray())));
    }
}
