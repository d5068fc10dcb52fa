using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;

namespace Fsw.Scheduler.Scoring;

/// <summary>All that a node holds, bursts too, at a second of a plan.</summary>
public readonly record struct StoreReading(long Node, double AtS, double HeldTbit)
{
    /// <summary>Whether a plan follows what a node holds. A station holds nothing, and endless data no amount.</summary>
    public static bool IsFollowed(Plan plan, Node node) =>
        node.Role == NodeRole.Relay
        || (node.Role == NodeRole.Source && plan.Model == PlanModel.Traffic && node.Production is not null);

    /// <summary>What a schedule has nodes hold, each at a time of its own. Those not followed are left out.</summary>
    public static IReadOnlyList<StoreReading> Forecast(Schedule schedule, IEnumerable<(long Node, double AtS)> asked)
    {
        StoreReading[] wanted = [.. Followed(schedule, asked.Select(each => new StoreReading(each.Node, each.AtS, 0)))];
        if (wanted.Length == 0)
            return [];

        List<StoreReading> found = [];
        void Add(StoreReading reading, double mbit) => found.Add(reading with { HeldTbit = mbit / Plan.MbitPerTbit });

        if (schedule.Plan.Model == PlanModel.Traffic)
        {
            BurstTally[] tallies = [.. schedule.Plan.Bursts.Select(burst => new BurstTally(burst))];
            var visits = wanted.Select(each => new StoreVisit(each.Node, each.AtS, store => Add(each, store.HeldMbit)));
            int untilS = (int)wanted.Max(reading => reading.AtS) + 1;
            _ = new DownwardFlow(schedule, BurstTally.Ranked(tallies, upward: false), untilS, visits);
            return found;
        }

        var loads = new Score(schedule).Relays.ToDictionary(load => load.Relay.Id);
        foreach (var reading in wanted)
            Add(reading, loads[reading.Node].HeldMbitAt(reading.AtS));
        return found;
    }

    /// <summary>Those of nodes that the plan follows, at times that it can reach.</summary>
    internal static IEnumerable<StoreReading> Followed(Schedule schedule, IEnumerable<StoreReading> readings) =>
        from reading in readings
        where schedule.Index.FindNode(reading.Node) is { } node && IsFollowed(schedule.Plan, node)
        select reading with
        {
            AtS = Math.Clamp(reading.AtS, 0, PlanLimits.HorizonS),
        };
}
