using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>Which bursts are at risk, and why.</summary>
internal static class BurstOutlook
{
    /// <param name="outages">In which links are still booked, and are not expected to carry anything.</param>
    public static FleetBurst[] Of(Schedule planned, Schedule repaired, IEnumerable<Outage> outages, Instant start)
    {
        if (planned.Plan.Bursts.Count == 0)
            return [];

        var lost = repaired.Within(outages);
        var asPlanned = FatesOf(planned);
        var asRepaired = ReferenceEquals(planned, repaired) ? asPlanned : FatesOf(repaired);
        var expected = lost.Length == 0 ? asRepaired : FatesOf(repaired.Cut(lost));
        return [.. asRepaired.Select(Describe)];

        FleetBurst Describe(BurstFate fate, int number)
        {
            var burst = fate.Burst;
            var first = burst.Parts is [var part, ..] ? part : default;
            Instant? arrival = fate.ArrivalS is { } arrivalS ? start.PlusSeconds(arrivalS) : null;
            string? risk = RiskOf(asPlanned[number], fate, expected[number]);
            var at = start.PlusSeconds(first.AtS);
            return new(number, first.Node, burst.To, burst.Gbit, at, start.PlusSeconds(burst.DueS), arrival, risk);
        }
    }

    private static IReadOnlyList<BurstFate> FatesOf(Schedule schedule) => new Score(schedule).Traffic?.Bursts ?? [];

    private static string? RiskOf(BurstFate planned, BurstFate repaired, BurstFate expected)
    {
        if (!repaired.IsOnTime)
            return planned.IsOnTime ? $"since the repairs, {Miss(repaired)}" : $"as planned, {Miss(repaired)}";
        return expected.IsOnTime ? null : $"it needs a terminal that is out, without which {Miss(expected)}";
    }

    private static string Miss(BurstFate fate) =>
        fate.ArrivalS is { } arrivalS
            ? $"it arrives {Math.Ceiling(arrivalS - fate.Burst.DueS):N0} s late"
            : $"only {fate.ArrivedGbit:0.###} of {fate.Burst.Gbit:0.###} Gbit arrives";
}
