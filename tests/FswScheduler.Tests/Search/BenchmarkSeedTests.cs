using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Support;

namespace Fsw.FswScheduler.Tests.Search;

public class BenchmarkSeedTests
{
    /// <summary>The target is the capacity that the authors published for their MILP.</summary>
    [FactNeeding("shared")]
    public void Profile_2_meets_the_16_source_target_at_seed_after_seed()
    {
        const double TargetTbit = 22.161;
        var plan = SamplePlans.Benchmark("earth-relay-16") with { SearchProfile = 2 };

        Assert.All(Enumerable.Range(1000, 8), seed =>
        {
            var score = new Score(LinkScheduler.Solve(new(plan with { Seed = (ulong)seed })));
            Assert.Empty(score.Shortfalls);
            Assert.InRange(score.DeliveredTbit, TargetTbit, double.MaxValue);
        });
    }
}
