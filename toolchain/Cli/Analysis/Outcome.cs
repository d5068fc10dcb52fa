using System.Text.Json;
using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Milp;

namespace Fsw.Cli.Analysis;

/// <summary>A schedule, with what its algorithm has to say about it.</summary>
internal sealed record Outcome(Schedule Schedule, GraphSize? Graph = null, MilpResult? Milp = null)
{
    private const int TbitDecimals = 6;
    private const int PercentDecimals = 4;

    /// <summary>Writes nothing for the onboard scheduler, whose output must be the daemon's.</summary>
    public void WriteDetails(Utf8JsonWriter json)
    {
        if (Graph is not { } graph)
            return;
        json.WriteNumber("slotS", graph.SlotS);
        json.WriteNumber("edgesBefore", graph.EdgesBefore);
        json.WriteNumber("edgesAfter", graph.EdgesAfter);

        if (Milp is null)
            return;
        json.WriteNumber("incumbentTbit", Math.Round(Milp.IncumbentTbit, TbitDecimals));
        json.WriteNumber("boundTbit", Math.Round(Milp.BoundTbit, TbitDecimals));
        json.WriteNumber("gapPercent", Math.Round(Milp.GapPercent, PercentDecimals));
    }
}
