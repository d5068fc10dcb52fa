using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>What the program chooses for one piece, summed over the channel's links.</summary>
/// <param name="Volume">The data that it carries.</param>
/// <param name="HeldTime">The time for which it holds terminals at each end, to acquire and to send.</param>
internal sealed record Transfer(Piece Piece, Term Volume, Term[] HeldTime);
