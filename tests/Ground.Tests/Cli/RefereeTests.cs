using System.Text.Json;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

/// <summary>The native programs, judged by the independent referee.</summary>
public sealed class RefereeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<int> Sizes => [4, 8, 16, 32, 48, 64];

    public void Dispose() => _folder.Dispose();

    [FactNeeding("shared", "python3")]
    public void Every_benchmark_case_meets_its_target()
    {
        var (exitCode, output, errors) = ChildProcess.Run(
            "python3",
            "-B",
            Repository.Shared("referee/check.py"),
            Repository.NativeFolder
        );
        Assert.True(exitCode == 0 && output.Contains("11 of 11", StringComparison.Ordinal), output + errors);
    }

    [TheoryNeeding("shared", "python3")]
    [MemberData(nameof(Sizes))]
    public void The_score_of_a_published_schedule_is_the_referee_s(int sources) =>
        AssertScoresAgree(
            Repository.Benchmark($"plans/earth-relay-{sources}.txt.gz"),
            Repository.Benchmark("network.toml"),
            Repository.Benchmark($"published/milp-earth-relay-{sources}.json")
        );

    [TheoryNeeding("shared", "python3")]
    [InlineData("earth-relay-64", "network")]
    [InlineData("earth-relay-16", "network-light-time")]
    [InlineData("earth-relay-32", "network-constrained")]
    [InlineData("mars-relay-16", "network-mars-relay")]
    [InlineData("direct-week-6", "network")]
    public void The_score_of_our_own_schedule_is_the_referee_s(string plan, string network)
    {
        string planPath = Repository.Benchmark($"plans/{plan}.txt.gz");
        string networkPath = Repository.Benchmark($"{network}.toml");
        AssertScoresAgree(planPath, networkPath, WriteOurSchedule(planPath, networkPath, budgetSteps: 100_000));
    }

    [FactNeeding("shared", "python3")]
    public void The_referee_reads_a_generated_scenario_as_we_do()
    {
        Repository.Output("fsw", "scenario", "--sources", "6", "-o", _folder.Path);
        string plan = _folder.PathOf("plan.txt");
        string network = _folder.PathOf("network.toml");
        AssertScoresAgree(plan, network, WriteOurSchedule(plan, network, budgetSteps: 50_000));
    }

    [FactNeeding("shared")]
    public void The_64_source_plan_packs_into_64_KiB_and_a_tenth_of_the_budget_reaches_96_percent_of_its_bound()
    {
        var plan = SamplePlans.Benchmark("earth-relay-64");
        var (packed, schedule) = Planning.PackedFile.PackWithDigest(plan with { BudgetSteps = plan.BudgetSteps / 10 });
        Assert.InRange(packed.Bytes.Length, 1, 64 * 1024);
        Assert.InRange(new Scheduler.Scoring.Score(schedule).DeliveredTbit, 0.96 * 68.058, 68.058);
        Assert.Empty(new Scheduler.Scoring.Score(schedule).Shortfalls);
    }

    [FactNeeding("shared")]
    public void Relays_at_Mars_that_share_busy_stations_reach_98_percent_of_the_bound_at_several_seeds()
    {
        var plan = SamplePlans.Benchmark("mars-relay-16", "network-mars-relay");
        Assert.All<ulong>([1, 2, 3], seed =>
            Assert.InRange(
                new Scheduler.Scoring.Score(
                    Scheduler.Search.LinkScheduler.Solve(new(plan with { Seed = seed }))
                ).DeliveredTbit,
                0.98 * 25.142,
                25.142
            )
        );
    }

    private static void AssertScoresAgree(string plan, string network, string schedule)
    {
        var (exitCode, verdict, errors) = ChildProcess.Run(
            "python3",
            "-B",
            Repository.Shared("referee/referee.py"),
            plan,
            network,
            schedule
        );
        Assert.True(exitCode == 0, errors);
        string score = Repository.Output("fsw", "score", plan, "--network", network, schedule, "--json");
        using var theirs = JsonDocument.Parse(verdict);
        using var ours = JsonDocument.Parse(score);
        Assert.All(theirs.RootElement.EnumerateObject(), metric =>
            Assert.Equal(
                metric.Value.GetDouble(),
                ours.RootElement.GetProperty(metric.Name).GetDouble(),
                1e-4 * metric.Value.GetDouble()
            )
        );
    }

    private string WriteOurSchedule(string plan, string network, int budgetSteps)
    {
        string[] arguments = ["schedule", plan, "--network", network, "--budget-steps", $"{budgetSteps}"];
        return _folder.Write("ours.json", Repository.Output("fsw", arguments));
    }
}
