using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Graph;

internal static class PlanWindows
{
    /// <summary>How much later the receiver's terminal is reserved than the sender's, for a link that starts in a window.</summary>
    public static int ShiftS(this Plan plan, Window window) => plan.LightTime ? window.RangeS : 0;

    /// <summary>The windows, in groups of one pair that follow each other without a gap. A link may run through a whole group.</summary>
    public static IEnumerable<Window[]> Runs(this Plan plan)
    {
        List<Window> run = [];
        foreach (var window in plan.Windows)
        {
            if (run is [.., var last] && (last.Tx, last.Rx, last.EndS) != (window.Tx, window.Rx, window.StartS))
            {
                yield return [.. run];
                run.Clear();
            }

            run.Add(window);
        }

        if (run.Count > 0)
            yield return [.. run];
    }
}
