using Fsw.Astro;
using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Support;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Metrics;

internal static class SampleTrials
{
    /// <summary>
    /// Source 1 sends to the relay over [100, 1000), and source 2 to the station over [100, 400). The relay then
    /// slews a right angle in 45 s, searches for 20 s, and sends over [1065, 1100).
    /// </summary>
    public static PlanTrials Relayed(string name = "plan", string sourceName = "Orbiter")
    {
        var plan = Of(
            [Source(1), Source(2), Relay(5, terminals: 1), Station(9)],
            Window(1, 5, 0, 2000),
            Window(2, 9, 0, 2000),
            Window(5, 9, 0, 2000) with
            {
                LineOfSight = Vector3D.UnitY,
            }
        ) with
        {
            Fairness = 0.9,
        };
        Link[] links = [Link(1, 5, 0, 1000), Link(2, 9, 0, 400), Link(5, 9, 1000, 1100)];
        return new(
            name,
            plan,
            0.2,
            0.1,
            [
                new("first", new Schedule(new(plan), links), 1.5),
                new("idle", new Schedule(new(plan), []), 0) { GapPercent = 100 },
            ]
        )
        {
            NodeNames = new Dictionary<long, string> { [2] = sourceName },
        };
    }

    /// <summary>
    /// A source makes 10 Mbit/s for 1000 s, and has a burst of a Gbit. One schedule sends all of it as it comes. The
    /// other sends nothing, and pays a thousandth for each Mbit in each second.
    /// </summary>
    public static PlanTrials WithTraffic()
    {
        var plan = TrafficSamples.Traffic([TrafficSamples.Making(1, 10), Station(9)], Window(1, 9, 0, 1000)) with
        {
            Bursts = [Burst.At(1, 0, 100, gbit: 1)],
            WaitPricePerH = 3.6,
        };
        Trial[] trials =
        [
            new("busy", TrafficSamples.Flown(plan, Link(1, 9, 0, 1000)), 1.5),
            new("idle", TrafficSamples.Flown(plan), 0),
        ];
        return new("day", plan, 0.024, 0.022, trials) { TightBoundTbit = 0.023 };
    }
}
