using Fsw.Scheduler.Plans;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// The most that could reach the ground if retargeting were free and terminals could share their time. Only the
/// windows, the rates and the numbers of terminals count. It is for the paper's model, and <see cref="PlanBounds"/>
/// is for both.
/// </summary>
public static class FlowBound
{
    /// <summary>A relay sends only what it has already received.</summary>
    public static double DeliveredTbit(PlanIndex index) =>
        FlowProgram.OptimumTbit(index, index.Plan.Windows, isCausal: true);

    /// <summary>The paper's direct-to-Earth baseline: the same with no relay.</summary>
    public static double DirectTbit(PlanIndex index)
    {
        var direct = index.Plan.Windows.Where(window => IsDirect(index, window));
        return FlowProgram.OptimumTbit(index, direct, isCausal: true);
    }

    /// <summary>The bound on the paper's capacity, in which a relay may send before it receives.</summary>
    internal static double CapacityTbit(PlanIndex index, IEnumerable<Window> windows) =>
        FlowProgram.OptimumTbit(index, windows, isCausal: false);

    private static bool IsDirect(PlanIndex index, Window window) =>
        index.SenderOf(window).Role == NodeRole.Source && index.ReceiverOf(window).Role == NodeRole.Ground;
}
