using Fsw.Scheduler.Plans;

namespace Fsw.Solvers;

/// <summary>What the bounds and the ground's schedulers ask about a plan's windows.</summary>
internal static class PlanWindows
{
    public static Node SenderOf(this PlanIndex index, Window window) => index.FindNode(window.Tx)!;

    public static Node ReceiverOf(this PlanIndex index, Window window) => index.FindNode(window.Rx)!;

    /// <summary>
    /// How much later the receiver's terminal is reserved than the sender's, for a link that starts in a window.
    /// </summary>
    public static int ShiftS(this Plan plan, Window window) => plan.LightTime ? window.RangeS : 0;

    /// <summary>Whether a window's links carry data toward the ground, as those between two relays may.</summary>
    public static bool LeadsDown(this PlanIndex index, Window window) =>
        index.SenderOf(window).Role <= index.ReceiverOf(window).Role;

    public static bool HasEndlessData(this Plan plan, Node node) =>
        node.Role == NodeRole.Source && (plan.Model == PlanModel.Paper || node.Production is null);

    /// <summary>Whether a link from a window's first second may need less than a whole acquisition.</summary>
    public static bool MayStartLocked(this Plan plan, Window window)
    {
        if (window.StartS > 0)
            return false;
        var inProgress = plan.CarriedLinks.Select(carried => carried.Link).Where(link => link.EndS == 0);
        return plan.LockedAtStart || inProgress.Any(link => link.Tx.Node == window.Tx && link.Rx.Node == window.Rx);
    }

    /// <summary>
    /// Windows in a plan's order, in groups of one pair that touch. A link may run through a whole group.
    /// </summary>
    public static IEnumerable<Window[]> Runs(this IEnumerable<Window> windows)
    {
        List<Window> run = [];
        foreach (var window in windows)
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
