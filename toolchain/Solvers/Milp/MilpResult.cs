using Fsw.Scheduler.Schedules;

namespace Fsw.Solvers.Milp;

/// <param name="IncumbentTbit">The schedule's capacity, by the plan's rules.</param>
/// <param name="BoundTbit">The most capacity that a fair schedule on the graph's slots can have.</param>
public sealed record MilpResult(Schedule Schedule, double IncumbentTbit, double BoundTbit, bool IsFair)
{
    public double GapPercent => BoundTbit > 0 ? Math.Max(0, 100 * (1 - (IncumbentTbit / BoundTbit))) : 0;

    public override string ToString()
    {
        string caveat = IsFair ? "" : " (not fair)";
        return $"incumbent {IncumbentTbit:0.000} Tbit{caveat}, bound {BoundTbit:0.000} Tbit, gap {GapPercent:0.00}%";
    }
}
