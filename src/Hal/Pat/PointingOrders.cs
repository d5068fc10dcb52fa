using Fsw.Astro.Pointing;

namespace Fsw.Hal.Pat;

/// <summary>All that a terminal is told.</summary>
/// <param name="Tasks">In time order.</param>
/// <param name="Parks">Whether to drop every task and turn to the stow position.</param>
public sealed record PointingOrders(Mount Mount, IReadOnlyList<PointingTask> Tasks, bool Parks = false);
