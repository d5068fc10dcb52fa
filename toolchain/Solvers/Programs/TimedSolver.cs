using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <param name="Bound">What the objective is proven not to exceed.</param>
internal sealed record Solution(double[] Values, double Bound, bool IsOptimal);

/// <summary>Has SCIP improve on a program's hint for a limited time.</summary>
internal static class TimedSolver
{
    // Cuts, probing and strong branching take most of the time on a small part, and find no solution.
    private const string ShallowSettings = """
        separating/maxrounds = 0
        separating/maxroundsroot = 0
        presolving/maxrestarts = 0
        propagating/probing/maxprerounds = 0
        branching/pscost/priority = 100000
        limits/nodes = 100
        limits/absgap = 20
        """;

    private static readonly TimeSpan BetweenInterrupts = TimeSpan.FromMilliseconds(50);

    /// <summary>Gives up after a shallow search. Null if that has found nothing.</summary>
    public static Solution? SolveQuickly(LinearProgram program, TimeSpan limit, CancellationToken stop) =>
        Solve(program, ShallowSettings, limit, stop);

    /// <summary>Works toward a proof. Null if it has found nothing.</summary>
    public static Solution? SolveThoroughly(LinearProgram program, TimeSpan limit, CancellationToken stop) =>
        Solve(program, settings: "", limit, stop);

    private static Solution? Solve(LinearProgram program, string settings, TimeSpan limit, CancellationToken stop)
    {
        using var loaded = new LoadedProgram(program, "SCIP", keepsIntegers: true);
        var solver = loaded.Solver;
        using var hinted = new MPVariableVector(loaded.Variables);
        solver.SetHint(hinted, [.. program.Variables.Select(variable => variable.Hint)]);
        solver.SetTimeLimit(Math.Max(1, (long)limit.TotalMilliseconds));
        solver.SetSolverSpecificParametersAsString($"misc/catchctrlc = FALSE\n{settings}");

        var status = SolveUnlessStopped(loaded, stop);
        bool isOptimal = status == Solver.ResultStatus.OPTIMAL;
        if (!isOptimal && status != Solver.ResultStatus.FEASIBLE)
            return null;
        return new(loaded.Values(), solver.Objective().BestBound(), isOptimal);
    }

    private static Solver.ResultStatus SolveUnlessStopped(LoadedProgram loaded, CancellationToken stop)
    {
        var solving = Task.Factory.StartNew(loaded.Solve, TaskCreationOptions.LongRunning);
        while (true)
        {
            bool hasEnded = solving.Wait(BetweenInterrupts, CancellationToken.None);
            if (hasEnded)
                return solving.Result;

            // SCIP forgets an interrupt that comes before it has begun, so it is repeated.
            if (stop.IsCancellationRequested)
                loaded.Solver.InterruptSolve();
        }
    }
}
