using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Scenarios;

/// <summary>A node of a scenario, with its orbit or its site.</summary>
public sealed record PlacedNode(long Id, NodeRole Role, Trajectory Trajectory);
