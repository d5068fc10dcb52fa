using Google.OrTools.LinearSolver;
using SolverVariable = Google.OrTools.LinearSolver.Variable;

namespace Fsw.Solvers.Programs;

/// <summary>A program in the hands of one of OR-Tools' solvers.</summary>
internal sealed class LoadedProgram : IDisposable
{
    /// <param name="keepsIntegers">False lets the program's integer variables take fractions.</param>
    /// <exception cref="IOException">The native libraries are not beside the program.</exception>
    public LoadedProgram(LinearProgram program, string solverName, bool keepsIntegers)
    {
        Solver = CreateSolver(solverName);
        Variables = new SolverVariable[program.Variables.Count];
        var objective = Solver.Objective();
        objective.SetMaximization();
        foreach (var (at, variable) in program.Variables.Index())
            Variables[at] = Solver.MakeVar(variable.Min, variable.Max, keepsIntegers && variable.IsInteger, name: "");
        foreach (var (at, variable) in program.Variables.Index())
        {
            if (variable.Objective != 0)
                objective.SetCoefficient(Variables[at], variable.Objective);
        }

        foreach (var row in program.Rows)
            Load(row);
    }

    public Solver Solver { get; }

    /// <summary>In the order of the program's.</summary>
    public SolverVariable[] Variables { get; }

    /// <summary>Stops only at a proven optimum, where the solvers would by default stop near one.</summary>
    public Solver.ResultStatus Solve()
    {
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        return Solver.Solve(parameters);
    }

    public double[] Values() => Array.ConvertAll(Variables, variable => variable.SolutionValue());

    public void Dispose() => Solver.Dispose();

    private static Solver CreateSolver(string name)
    {
        try
        {
            return Solver.CreateSolver(name);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new IOException(
                "cannot load google-ortools-native.so; "
                    + $"this command needs it and the other OR-Tools libraries in {AppContext.BaseDirectory}",
                error
            );
        }
    }

    private void Load(Row row)
    {
        using var constraint = Solver.MakeConstraint(row.Min, row.Max);
        foreach (var term in row.Terms)
            constraint.SetCoefficient(Variables[term.Variable], term.Coefficient);
    }
}
