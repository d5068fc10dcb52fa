using Fsw.Solvers.Programs;

namespace Fsw.Solvers.Bounds.Staged;

/// <summary>A linear program with the units of its times and volumes, which keep its numbers near 1.</summary>
internal sealed record ScaledProgram(LinearProgram Linear, double UnitS, double UnitMbps)
{
    public double UnitMbit => UnitS * UnitMbps;

    public double Time(double seconds) => seconds / UnitS;

    public double Volume(double mbit) => mbit / UnitMbit;
}
