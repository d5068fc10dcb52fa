using Fsw.Astro;
using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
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
}
