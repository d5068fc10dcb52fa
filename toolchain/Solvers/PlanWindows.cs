using Fsw.Scheduler.Plans;

namespace Fsw.Solvers;

/// <summary>What the graph, the bound and the MILP ask about a plan's windows.</summary>
internal static class PlanWindows
{
    public static Node SenderOf(this PlanIndex index, Window window) => index.FindNode(window.Tx)!;

    public static Node ReceiverOf(this PlanIndex index, Window window) => index.FindNode(window.Rx)!;

    /// <summary>
    /// How much later the receiver's terminal is reserved than the sender's, for a link that starts in a window.
    /// </summary>
    public static int ShiftS(this Plan plan, Window window) => plan.LightTime ? window.RangeS : 0;

    /// <summary>
    /// The windows, in groups of one pair that follow each other without a gap. A link may run through a whole group.
    /// </summary>
    public static IEnumerable<Window[]> Runs(this Plan plan)
    {
        List<Window> run = [];
        foreach (var window in plan.Windows)
        {
            if (run.Count > 0 && !Continues(run[^1], window))
            {
                yield return [.. run];
                run.Clear();
            }

            run.Add(window);
        }

        if (run.Count > 0)
            yield return [.. run];
    }

    private static bool Continues(Window last, Window next) =>
        last.Tx == next.Tx && last.Rx == next.Rx && last.EndS == next.StartS;
}
