using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;

namespace Fsw.Testbed.Constellations;

/// <summary>Chooses how far a flight's rates are scaled down.</summary>
internal static class RateScales
{
    private const double Step = 10;

    // More bundles take too long to fly, and fewer measure too coarsely.
    private const double MaxBundles = 1e6;
    private const double MinBundles = 100;

    /// <summary>The usual scale, unless a traffic plan moves far more or far less data than that suits.</summary>
    public static double For(Score score, IReadOnlyList<Burst> bursts)
    {
        double scale = BundleTraffic.RateScale;
        if (score.Traffic is not { } traffic)
            return scale;

        double madeMbit = (traffic.DeliveredTbit + traffic.HeldTbit + traffic.UplinkedTbit) * Plan.MbitPerTbit;
        double leastBurstMbit = bursts.Select(burst => burst.Gbit * Burst.MbitPerGbit).DefaultIfEmpty(madeMbit).Min();
        while (BundlesIn(madeMbit, scale) > MaxBundles)
            scale *= Step;
        while (scale > 1 && IsTooCoarse(scale) && BundlesIn(madeMbit, scale / Step) <= MaxBundles)
            scale /= Step;
        return scale;

        // A burst is cut into smaller bundles than usual if need be, but their headers must not outweigh it.
        bool IsTooCoarse(double tried) =>
            BundlesIn(madeMbit, tried) < MinBundles || BundlesIn(leastBurstMbit, tried) < 1;
    }

    private static double BundlesIn(double mbit, double scale) =>
        mbit * Units.BitsPerMbit / (Units.BitsPerByte * BundleMaker.PayloadBytes * scale);
}
