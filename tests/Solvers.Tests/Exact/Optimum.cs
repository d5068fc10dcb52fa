using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using Fsw.Solvers.Programs;
using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Tests.Exact;

/// <summary>
/// The proven optimum of a mixed-integer program for one of the <see cref="SmallNetworks"/>. It is a relaxation in two
/// ways: it chooses the order of things within a second, and may pay for an acquisition that it could have had free. So
/// its value is not below the best schedule's, which is the safe side for judging a search.
/// </summary>
/// <param name="ValueTbit">The program's.</param>
/// <param name="Schedule">Its links, less the time in them that does harm under the rules.</param>
internal sealed record Optimum(double ValueTbit, Schedule Schedule)
{
    /// <summary>
    /// The part of its value by which a schedule can pass it all the same. The program takes a store to change evenly
    /// through a second, so it charges a little too much waiting for a second in which one runs empty.
    /// </summary>
    public const double Tolerance = 5e-4;

    // SCIP proves these optima several times sooner with few cuts and no strong branching.
    private const string Settings = """
        separating/maxrounds = 0
        separating/maxroundsroot = 3
        presolving/maxrestarts = 0
        propagating/probing/maxprerounds = 0
        branching/pscost/priority = 100000
        """;

    public double ScoredTbit => new Score(Schedule).ValueTbit;

    /// <summary>Whether its links have its value under the rules, and so are proven to be a best schedule.</summary>
    public bool IsReached => ValueTbit - ScoredTbit <= Tolerance * Math.Abs(ValueTbit);

    public static Optimum Of(PlanIndex index)
    {
        var program = new LinearProgram();
        var links = new LinkChoices(index, program);
        var data = new DataChoices(index, program, links);

        // It is much quicker to solve while it may hold data back, and often gains nothing by that.
        var relaxed = Solve(index, program, links);
        if (relaxed.IsReached)
            return relaxed;

        SendingOrder.Require(program, data);
        return Solve(index, program, links);
    }

    private static Optimum Solve(PlanIndex index, LinearProgram program, LinkChoices links)
    {
        using var loaded = new LoadedProgram(program, "SCIP", keepsIntegers: true);
        loaded.Solver.SetSolverSpecificParametersAsString(Settings);
        Assert.Equal(Solver.ResultStatus.OPTIMAL, loaded.Solve());

        double valueTbit = loaded.Solver.Objective().Value() / Plan.MbitPerTbit;
        return new(valueTbit, Trimmed(new(index, links.LinksIn(loaded.Values()))));
    }

    /// <summary>The program may hold a link and send nothing on it. Under the rules, it would take data.</summary>
    private static Schedule Trimmed(Schedule schedule)
    {
        while (true)
        {
            Link[] links = [.. schedule.Links.Select(timed => timed.Link)];
            var shorter = links.SelectMany(link => Shortenings(link).Select(rest => links.Except([link]).Concat(rest)));
            var best = shorter
                .Select(each => new Schedule(schedule.Index, each))
                .MaxBy(each => new Score(each).ValueTbit);
            if (best is null || new Score(best).ValueTbit <= new Score(schedule).ValueTbit)
                return schedule;
            schedule = best;
        }
    }

    private static IEnumerable<Link[]> Shortenings(Link link)
    {
        yield return [];
        for (int timeS = link.StartS + 1; timeS < link.EndS; timeS++)
        {
            yield return [link with { StartS = timeS }];
            yield return [link with { EndS = timeS }];
        }
    }
}
