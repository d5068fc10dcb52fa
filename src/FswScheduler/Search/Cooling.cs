using Fsw.Astro.Arithmetic;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Profiles;

namespace Fsw.Scheduler.Search;

/// <summary>
/// A profile's temperatures and prices for one plan, over a round's progress from 0, hot, to 1, frozen.
/// </summary>
internal sealed class Cooling
{
    private readonly CoolingTuning _tuning;
    private readonly PenaltyWeights _weights;

    // From 0, where the stations have time to spare, to 1.
    private readonly double _crowding;

    // From 0, where downlinks are as fast as the tuning's, to 1.
    private readonly double _slowness;
    private readonly double _freezingFrom;

    public Cooling(Workspace space)
    {
        _tuning = space.Profile.Cooling;
        _weights = space.Profile.Penalties;

        // A repair has no shares to even out, and is tuned as if the stations had room.
        double freezingPart = 0;
        if (!space.Limits.IsRepair)
        {
            double rateRatio = RateRatioOf(space.Index, space.Partners);
            _crowding = space.Partners.DownlinkPairs.Length == 0 ? 0 : CrowdingOf(space.Index, rateRatio);
            _slowness = SlownessOf(rateRatio);
            double freezingSteps = _tuning.FreezingStepsPerNode * space.Index.Nodes.Length;
            freezingPart = freezingSteps / Math.Max(1, space.Index.Plan.BudgetSteps);
        }

        _freezingFrom = Math.Clamp(1 - freezingPart, _tuning.EarliestFreeze, Blend(_tuning.LatestFreeze));
    }

    /// <summary>The loss that is typically tolerated, counted in acquisitions, the cost of one more link.</summary>
    public double Temperature(double progress)
    {
        double temperature = ValueAt(_tuning.Temperature, progress);
        double meltingUntil = Blend(_tuning.MeltingUntil);
        if (progress >= meltingUntil)
            return temperature;

        double meltingHeat = Ramp(Blend(_tuning.MeltingHeat), 1, progress / meltingUntil);
        return temperature * meltingHeat;
    }

    /// <summary>
    /// How much hotter a change to a downlink is. A crowded station's second is worth many of a source's, so at one
    /// temperature the downlinks would freeze while the sources' links are still molten, and suit the wrong inflow.
    /// </summary>
    public double DownlinkHeat(double progress) =>
        Ramp(Blend(_tuning.FirstDownlinkHeat), Blend(_tuning.LastDownlinkHeat), progress);

    public double SpareDownlinkPrice(double progress)
    {
        double partLeft = Math.Max(0, 1 - (progress / Blend(_weights.SpareDownlinkUntil)));
        return Blend(_weights.SpareDownlink) * partLeft;
    }

    public double ValueAt(Curve curve, double progress)
    {
        double cooledPart = Math.Min(1, progress / _freezingFrom);
        double frozenPart = Math.Max(0, (progress - _freezingFrom) / (1 - _freezingFrom));
        double cooled = Ramp(Blend(curve.First), Blend(curve.Middle), cooledPart);
        return Ramp(cooled, curve.Last, frozenPart);
    }

    public double Blend(Tuned figure)
    {
        double blend = Ramp(figure.Roomy, figure.Crowded, _crowding);
        return blend * Ramp(1, figure.SlowFactor, _slowness);
    }

    /// <summary>Goes from one value to another by equal ratios, as the part runs from 0 to 1.</summary>
    private static double Ramp(double from, double to, double part) =>
        from * PortableMath.Exp(part * PortableMath.Log(to / from));

    /// <summary>How much faster downlinks are than the sources. A plan with none counts as the tuning's.</summary>
    private double RateRatioOf(PlanIndex index, Partners partners)
    {
        if (partners.DownlinkPairs.Length == 0)
            return _tuning.TunedRateRatio;

        double downlinkMbps = partners.DownlinkPairs.Average(pair => index.Pairs[pair].RateMbps);
        return downlinkMbps / partners.TypicalRateMbps;
    }

    private double SlownessOf(double rateRatio)
    {
        double below = PortableMath.Log(_tuning.TunedRateRatio / rateRatio);
        double span = PortableMath.Log(_tuning.TunedRateRatio / _tuning.SlowRateRatio);
        return Math.Clamp(below / span, 0, 1);
    }

    private double CrowdingOf(PlanIndex index, double rateRatio)
    {
        double Terminals(NodeRole role) => index.Nodes.Where(node => node.Role == role).Sum(node => node.Terminals);
        double inflowLinks = Math.Min(Terminals(NodeRole.Source), Terminals(NodeRole.Relay));
        double load = inflowLinks / (Terminals(NodeRole.Ground) * rateRatio);

        double byLoad = (load - _tuning.RoomyLoad) / (_tuning.CrowdedLoad - _tuning.RoomyLoad);
        double byRates = PortableMath.Log(rateRatio) / PortableMath.Log(_tuning.TunedRateRatio);
        return Math.Clamp(byLoad, 0, 1) * Math.Clamp(byRates, 0, 1);
    }
}
