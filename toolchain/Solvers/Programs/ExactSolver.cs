using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <summary>Solves a program to its proven optimum.</summary>
internal static class ExactSolver
{
    /// <summary>Lets integer variables take fractions. The values are a vertex of the feasible region.</summary>
    public static (double Objective, double[] Values) SolveRelaxed(LinearProgram program) =>
        Solve(program, "GLOP", keepsIntegers: false);

    public static (double Objective, double[] Values) SolveInteger(LinearProgram program) =>
        Solve(program, "SCIP", keepsIntegers: true);

    private static (double Objective, double[] Values) Solve(
        LinearProgram program,
        string solverName,
        bool keepsIntegers
    )
    {
        using var loaded = new LoadedProgram(program, solverName, keepsIntegers);
        var status = loaded.Solve();
        if (status != Solver.ResultStatus.OPTIMAL)
        {
            throw new InvalidDataException(
                $"{solverName} found no optimum ({status}); "
                    + "look for rates or times of very different sizes in the network file"
            );
        }

        return (loaded.Solver.Objective().Value(), loaded.Values());
    }
}
