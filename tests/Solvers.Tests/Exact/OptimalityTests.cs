using System.Collections.Concurrent;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Scheduler.Search;
using Fsw.Solvers.Bounds;
using Fsw.Solvers.Earliest;
using Xunit.Abstractions;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// The traffic search against proven optima. FSW_EXACT_NETWORKS sets how many networks are drawn, and FSW_EXACT_SEED
/// the seed of the first.
/// </summary>
public sealed class OptimalityTests(ITestOutputHelper output)
{
    private const int DefaultNetworks = 24;
    private const double MaxMeanGap = 0.01;

    private static readonly ConcurrentDictionary<int, Optimum> Optima = [];

    private static IEnumerable<int> Seeds =>
        Enumerable.Range(Asked("FSW_EXACT_SEED") ?? 0, Asked("FSW_EXACT_NETWORKS") ?? DefaultNetworks);

    [Fact]
    public void The_search_is_within_a_percent_of_the_optimum_on_average() =>
        Assert.InRange(MeanGap(optimum => Searched(optimum.Schedule.Plan)), -Optimum.Tolerance, MaxMeanGap);

    [Fact]
    public void The_networks_are_too_hard_for_the_earliest_window_greedy() =>
        Assert.True(MeanGap(optimum => EarliestScheduler.Solve(optimum.Schedule.Index)) > 10 * MaxMeanGap);

    [Fact]
    public void The_solver_s_own_links_have_nearly_its_value_under_the_rules() =>
        Assert.InRange(MeanGap(optimum => optimum.Schedule), -Optimum.Tolerance, MaxMeanGap / 10);

    [Fact]
    public void The_best_schedules_do_not_pass_the_bounds_however_time_is_cut()
    {
        int[] pieceBudgets = [1, 30, 1000];
        foreach (var optimum in Seeds.Select(OptimumOf))
        {
            foreach (int budget in pieceBudgets)
            {
                var bounds = PlanBounds.Within(optimum.Schedule.Index, budget);
                Assert.InRange(bounds.TightBoundTbit, optimum.ScoredTbit - 1e-9, bounds.BoundTbit);
            }
        }
    }

    private static int? Asked(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out int asked) ? asked : null;

    private static Optimum OptimumOf(int seed) => Optima.GetOrAdd(seed, _ => Optimum.Of(new(SmallNetworks.Of(seed))));

    /// <summary>As fsw would pack it, with the default budget.</summary>
    private static Schedule Searched(Plan plan)
    {
        var packed = PlanFormat.ForFormat(plan, PlanFormat.OldestFor(plan));
        return LinkScheduler.Solve(new(packed with { BudgetSteps = LinkScheduler.DefaultBudgetSteps(packed) }));
    }

    /// <summary>The part of the optimum by which some schedules fall short. None may pass it.</summary>
    private double MeanGap(Func<Optimum, Schedule> scheduleFor)
    {
        List<double> gaps = [];
        foreach (int seed in Seeds)
        {
            var optimum = OptimumOf(seed);
            double valueTbit = new Score(scheduleFor(optimum)).ValueTbit;
            double gap = (optimum.ValueTbit - valueTbit) / Math.Abs(optimum.ValueTbit);
            output.WriteLine(
                $"seed {seed}: {valueTbit * Plan.MbitPerTbit:F2} Mbit, {gap:P2} below the solver's "
                    + $"{optimum.ValueTbit * Plan.MbitPerTbit:F2}, whose links score "
                    + $"{optimum.ScoredTbit * Plan.MbitPerTbit:F2}"
            );
            Assert.True(gap >= -Optimum.Tolerance, $"at seed {seed} a schedule passes the optimum by {-gap:P3}");
            gaps.Add(gap);
        }

        int reached = gaps.Count(gap => gap <= Optimum.Tolerance);
        output.WriteLine($"mean gap {gaps.Average():P3}, worst {gaps.Max():P2}, optimal at {reached} of {gaps.Count}");
        return gaps.Average();
    }
}
