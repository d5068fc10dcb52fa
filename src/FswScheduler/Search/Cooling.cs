using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Search;

/// <summary>
/// How temperature and prices change over a round, whose progress runs from 0, hot, to 1, frozen. Each figure is tuned
/// for stations with time to spare and for crowded ones, and a plan gets a blend of the two.
/// </summary>
internal sealed class Cooling
{
    // The short melt settles which relay has which station. Most of the gain comes in the long cooling after it.
    private const double MeltingUntil = 0.1;

    // What the relays can take in, over what the stations can, at which crowding begins and is complete.
    private const double RoomyLoad = 0.3;
    private const double CrowdedLoad = 0.6;

    // The crowded figures were tuned with downlinks this much faster than the sources.
    private const double TunedRateRatio = 24;

    // Shares even out only in the freeze, and all sources are cut back for one that is left short. So a small budget freezes early.
    private const double FreezingStepsPerNode = 220;
    private const double EarliestFreeze = 0.5;

    private readonly double _crowding;
    private readonly double _freezingFrom;

    public Cooling(Workspace space)
    {
        bool isRepair = space.Freedom.IsRepair;
        _crowding = isRepair ? 0 : CrowdingOf(space.Index, space.Partners);
        double sharingPart = isRepair
            ? 0
            : FreezingStepsPerNode * space.Index.Nodes.Length / Math.Max(1, space.Index.Plan.BudgetSteps);
        _freezingFrom = Math.Clamp(1 - sharingPart, EarliestFreeze, Blend(0.88, 0.83));
    }

    /// <summary>The loss that is typically tolerated, counted in acquisitions, the cost of one more link.</summary>
    public double Temperature(double progress) =>
        Course(progress, Blend(0.5, 0.14), Blend(0.06, 0.05), 0.002)
        * (progress < MeltingUntil ? Ramp(Blend(16, 1.6), 1, progress / MeltingUntil) : 1);

    /// <summary>
    /// How much hotter a change to a downlink is. A crowded station's second is worth many of a source's, so at one
    /// temperature the downlinks would freeze while the sources' links are still molten, and suit the wrong inflow.
    /// </summary>
    public double DownlinkHeat(double progress) => Ramp(Blend(1, 11), Blend(1, 4.5), progress);

    public Prices PricesAt(double progress) =>
        new(
            Spare: Blend(0.2, 3.7) * Math.Max(0, 1 - (progress / Blend(0.8, 0.56))),
            Deficit: Course(progress, Blend(0.02, 0.006), Blend(0.07, 0.04), Prices.Final.Deficit),
            Wait: Course(progress, 0.05, 0.5, Prices.Final.Wait),
            Overflow: Course(progress, 0.1, 0.5, Prices.Final.Overflow)
        );

    private static double CrowdingOf(PlanIndex index, Partners partners)
    {
        if (partners.DownlinkPairs.Length == 0)
            return 0;
        double Terminals(NodeRole role) => index.Nodes.Where(node => node.Role == role).Sum(node => node.Terminals);
        double rateRatio =
            partners.DownlinkPairs.Average(pair => index.Pairs[pair].RateMbps) / partners.TypicalRateMbps;
        double load =
            Math.Min(Terminals(NodeRole.Source), Terminals(NodeRole.Relay)) / (Terminals(NodeRole.Ground) * rateRatio);
        return Math.Clamp((load - RoomyLoad) / (CrowdedLoad - RoomyLoad), 0, 1)
            * Math.Clamp(PortableMath.Log(rateRatio) / PortableMath.Log(TunedRateRatio), 0, 1);
    }

    private static double Ramp(double from, double to, double progress) =>
        from * PortableMath.Exp(progress * PortableMath.Log(to / from));

    private double Blend(double roomy, double crowded) => Ramp(roomy, crowded, _crowding);

    // Slowly to the middle value, and then quickly to the last.
    private double Course(double progress, double first, double middle, double last) =>
        Ramp(
            Ramp(first, middle, Math.Min(1, progress / _freezingFrom)),
            last,
            Math.Max(0, (progress - _freezingFrom) / (1 - _freezingFrom))
        );
}
