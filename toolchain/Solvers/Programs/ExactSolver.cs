using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <summary>Solves a program to its proven optimum.</summary>
internal static class ExactSolver
{
    /// <summary>Lets whole variables take fractions. The values are a vertex of the feasible region.</summary>
    public static (double Objective, double[] Values) Relaxed(LinearProgram program) => Solve(program, "GLOP", keepsWhole: false);

    public static (double Objective, double[] Values) Whole(LinearProgram program) => Solve(program, "SCIP", keepsWhole: true);

    private static (double Objective, double[] Values) Solve(LinearProgram program, string solverName, bool keepsWhole)
    {
        using var solver = NativeSolvers.Load(() => Solver.CreateSolver(solverName));
        var objective = solver.Objective();
        objective.SetMaximization();
        var variables = program.Variables.Select(variable =>
        {
            var made = solver.MakeVar(variable.Least, variable.Most, keepsWhole && variable.IsWhole, "");
            if (variable.Gain != 0) objective.SetCoefficient(made, variable.Gain);
            return made;
        }).ToArray();
        foreach (var row in program.Rows)
        {
            using var constraint = solver.MakeConstraint(row.Least, row.Most);
            foreach (var (variable, factor) in row.Terms) constraint.SetCoefficient(variables[variable], factor);
        }

        using var parameters = new MPSolverParameters();
        if (keepsWhole) parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        var status = solver.Solve(parameters);
        return status == Solver.ResultStatus.OPTIMAL
            ? (objective.Value(), Array.ConvertAll(variables, variable => variable.SolutionValue()))
            : throw new InvalidDataException($"{solverName} found no optimum ({status}); look for rates or times of very different sizes in the network file");
    }
}
