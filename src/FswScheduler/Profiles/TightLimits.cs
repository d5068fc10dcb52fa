using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Profiles;

/// <summary>
/// Tells the plans whose limits make a terminal change partner every few acquisitions. Their links last minutes and not
/// hours, and each gains little more than it costs.
/// </summary>
internal static class TightLimits
{
    private const double TightAcquisitions = 32;

    /// <summary>Whether some source's link must come again, or fills its relay, within so short a time.</summary>
    public static bool AreIn(PlanIndex index) =>
        index.Pairs.Take(index.UsablePairCount).Any(pair => AreOn(pair, index));

    private static bool AreOn(Pair pair, PlanIndex index)
    {
        if (index.Nodes[pair.TxNode].Role != NodeRole.Source)
            return false;

        double fillingS = index.Nodes[pair.RxNode].BufferTbit * Plan.MbitPerTbit / pair.RateMbps;
        double limitS = Math.Min(index.Plan.MaxWaitS, fillingS);
        return limitS < Math.Min(index.Plan.HorizonS, TightAcquisitions * pair.AcquisitionS);
    }
}
