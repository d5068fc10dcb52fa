using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Constraints;

/// <summary>The numbers that only a plan of the traffic model has.</summary>
internal static class TrafficSettings
{
    public static Setting<Plan> WaitPricePerH { get; } =
        new(
            "wait_price_per_h",
            get: plan => plan.WaitPricePerH,
            with: (plan, value) => plan with { WaitPricePerH = value }
        )
        {
            Min = 0,
            Max = 1e6,
            Default = 0,
            NeedsTraffic = true,
            FirstFormat = PlanFormat.WithTraffic,
        };

    public static Setting<Plan> MinLinkS { get; } =
        new(
            "min_link_s",
            get: plan => plan.MinLinkS,
            with: (plan, value) => plan with { MinLinkS = checked((int)value) }
        )
        {
            Min = 0,
            Max = PlanLimits.HorizonS,
            Default = 0,
            IsWhole = true,
            NeedsTraffic = true,
            FirstFormat = PlanFormat.WithTraffic,
        };

    public static IReadOnlyList<Setting<Plan>> OfPlan => [WaitPricePerH, MinLinkS];
}
