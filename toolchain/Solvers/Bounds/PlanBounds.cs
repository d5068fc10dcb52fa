using Fsw.Scheduler.Plans;
using Fsw.Solvers.Bounds.Staged;

namespace Fsw.Solvers.Bounds;

/// <summary>
/// What no schedule of a plan can exceed: in delivered data under the paper's model, and in value under the traffic
/// model.
/// </summary>
/// <param name="BoundTbit">If retargeting were free.</param>
/// <param name="TightBoundTbit">If only slews were free, and every link needed its acquisition.</param>
/// <param name="DirectTbit">If retargeting were free, and no relay passed data on.</param>
public sealed record PlanBounds(double BoundTbit, double TightBoundTbit, double DirectTbit)
{
    public const int DefaultDetail = 1;
    public const int MaxDetail = 100;

    // At the default detail, windows are cut into about so many pieces. That takes a solver some seconds.
    private const int PiecesPerDetail = 4000;

    /// <param name="detail">How many times finer than by default time is cut. Every detail gives true bounds.</param>
    public static PlanBounds Of(PlanIndex index, int detail = DefaultDetail)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(detail, DefaultDetail);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(detail, MaxDetail);
        return Within(index, detail * PiecesPerDetail);
    }

    internal static PlanBounds Within(PlanIndex index, int pieceBudget)
    {
        var windows = index.Plan.Windows;
        double chargedTbit = StagedTbit(index, windows, new(pieceBudget, ChargesAcquisition: true));
        if (index.Plan.Model == PlanModel.Paper)
        {
            double deliveredTbit = FlowBound.DeliveredTbit(index);
            return new(deliveredTbit, Math.Clamp(chargedTbit, 0, deliveredTbit), FlowBound.DirectTbit(index));
        }

        var free = new Relaxation(pieceBudget, ChargesAcquisition: false);
        double freeTbit = StagedTbit(index, windows, free);
        Window[] direct = [.. windows.Where(window => HasStation(index, window))];
        double directTbit = direct.Length == windows.Count ? freeTbit : StagedTbit(index, direct, free);
        return new(freeTbit, Math.Min(chargedTbit, freeTbit), Math.Min(directTbit, freeTbit));
    }

    private static double StagedTbit(PlanIndex index, IReadOnlyList<Window> windows, Relaxation relaxation) =>
        StagedProgram.OptimumTbit(index, windows, relaxation)
        + new UpwardBound(index, windows, relaxation.ChargesAcquisition).ValueTbit();

    private static bool HasStation(PlanIndex index, Window window) =>
        index.SenderOf(window).Role == NodeRole.Ground || index.ReceiverOf(window).Role == NodeRole.Ground;
}
