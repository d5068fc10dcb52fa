namespace Fsw.Solvers.Bounds.Staged;

/// <summary>How closely a <see cref="StagedProgram"/> follows the rules.</summary>
/// <param name="PieceBudget">Into about how many pieces the windows are cut.</param>
internal readonly record struct Relaxation(int PieceBudget, bool ChargesAcquisition);
