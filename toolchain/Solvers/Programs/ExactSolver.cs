using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <summary>Solves a program to its proven optimum.</summary>
internal static class ExactSolver
{
    // Presolve and the crossover to a vertex are off: with presolve alone HiGHS may doubt its own optimum, and the
    // crossover can take many times as long as the rest.
    private const string InteriorPointSettings = """
        solver=ipm
        run_crossover=off
        presolve=off
        output_flag=false
        threads=1
        """;

    /// <summary>
    /// The objective of <see cref="SolveRelaxed"/>, to about a part in a million. An interior-point method finds it
    /// several times sooner where a program has very many optima.
    /// </summary>
    public static double RelaxedObjective(LinearProgram program)
    {
        using var loaded = new LoadedProgram(program, "HIGHS_LP", keepsIntegers: false);
        loaded.Solver.SetSolverSpecificParametersAsString(InteriorPointSettings);
        bool isOptimal = loaded.Solver.Solve() == Solver.ResultStatus.OPTIMAL;
        return isOptimal ? loaded.Solver.Objective().Value() : SolveRelaxed(program).Objective;
    }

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
