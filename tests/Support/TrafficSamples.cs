using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using static Fsw.Support.SamplePlans;

namespace Fsw.Support;

/// <summary>Traffic plans for sums by hand. Every link has lock from its start.</summary>
public static class TrafficSamples
{
    public static Plan Traffic(IEnumerable<Node> nodes, params Window[] windows) =>
        Of(nodes.Select(node => node with { SlewDegPerS = PlanLimits.MaxSlewDegPerS }), windows) with
        {
            Model = PlanModel.Traffic,
            LightTime = true,
            DeepSpaceAcquisition = Taking(0),
            NearAcquisition = Taking(0),
        };

    public static Node Making(long id, double mbps) => Source(id) with { Production = [new(0, mbps)] };

    public static Window At(double mbps, Window window) => window with { RateMbps = mbps };

    public static Schedule Flown(Plan plan, params Link[] links) => new(new(plan), links);

    public static Score ScoreOf(Plan plan, params Link[] links) => new(Flown(plan, links));

    public static void AssertMbit(double expectedMbit, double tbit) =>
        Assert.Equal(expectedMbit, tbit * Plan.MbitPerTbit, tolerance: 1e-3);
}
