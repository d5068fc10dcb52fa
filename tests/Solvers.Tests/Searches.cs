using Fsw.Scheduler.Schedules;
using Fsw.Solvers.Graph;
using Fsw.Solvers.Milp;

namespace Fsw.Solvers.Tests;

internal static class Searches
{
    /// <summary>Stops the MILP after so many solves, so that no test depends on the machine's speed.</summary>
    public static MilpResult ForParts(TimeExtendedGraph graph, int parts, Schedule? warmStart = null)
    {
        using var stop = new CancellationTokenSource();
        void CountPart(MilpResult _)
        {
            if (parts == 0)
                stop.Cancel();
            parts--;
        }

        return MilpScheduler.Solve(graph, TimeSpan.FromMinutes(10), warmStart, CountPart, stop.Token);
    }
}
