using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <summary>Solves a program to its proven optimum.</summary>
internal static class ExactSolver
{
    /// <summary>Lets whole variables take fractions. The values are a vertex of the feasible region.</summary>
    public static (double Objective, double[] Values) Relaxed(LinearProgram program) =>
        Solve(program, "GLOP", keepsWhole: false);

    public static (double Objective, double[] Values) Whole(LinearProgram program) =>
        Solve(program, "SCIP", keepsWhole: true);

    private static (double Objective, double[] Values) Solve(LinearProgram program, string solverName, bool keepsWhole)
    {
        using var loaded = new LoadedProgram(program, solverName, keepsWhole);
        var status = loaded.Solve();
        return status == Solver.ResultStatus.OPTIMAL
            ? (loaded.Solver.Objective().Value(), loaded.Values())
            : throw new InvalidDataException(
                $"{solverName} found no optimum ({status}); look for rates or times of very different sizes in the network file"
            );
    }
}
