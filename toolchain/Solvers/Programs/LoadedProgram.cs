using Google.OrTools.LinearSolver;

namespace Fsw.Solvers.Programs;

/// <summary>A program in the hands of one of OR-Tools' solvers.</summary>
internal sealed class LoadedProgram : IDisposable
{
    /// <exception cref="IOException">The native libraries are not beside the program.</exception>
    public LoadedProgram(LinearProgram program, string solverName, bool keepsWhole)
    {
        try
        {
            Solver = Solver.CreateSolver(solverName);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new IOException(
                $"cannot load google-ortools-native.so; this command needs it and the other OR-Tools libraries in {AppContext.BaseDirectory}",
                error
            );
        }

        var objective = Solver.Objective();
        objective.SetMaximization();
        Variables =
        [
            .. program.Variables.Select(variable =>
                Solver.MakeVar(variable.Least, variable.Most, keepsWhole && variable.IsWhole, "")
            ),
        ];
        foreach (var (variable, loaded) in program.Variables.Zip(Variables).Where(pair => pair.First.Gain != 0))
            objective.SetCoefficient(loaded, variable.Gain);
        foreach (var row in program.Rows)
        {
            using var constraint = Solver.MakeConstraint(row.Least, row.Most);
            foreach (var (variable, factor) in row.Terms)
                constraint.SetCoefficient(Variables[variable], factor);
        }
    }

    public Solver Solver { get; }

    public Google.OrTools.LinearSolver.Variable[] Variables { get; }

    /// <summary>Stops only at a proven optimum, where the solvers would by default stop near one.</summary>
    public Solver.ResultStatus Solve()
    {
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        return Solver.Solve(parameters);
    }

    public double[] Values() => Array.ConvertAll(Variables, variable => variable.SolutionValue());

    public void Dispose() => Solver.Dispose();
}
