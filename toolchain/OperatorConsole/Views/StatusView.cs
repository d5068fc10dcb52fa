using Fsw.Astro;
using Fsw.Ground.Fleets;
using Fsw.Ground.Fleets.Watching;

namespace Fsw.OperatorConsole.Views;

/// <summary>What the page asks for every second.</summary>
/// <param name="ClockOffsetS">How far the nodes' clocks are ahead of this computer's.</param>
/// <param name="OtherNodes">Those of the plan that the fleet file lacks.</param>
/// <param name="OpenBursts">How many are still to arrive, with those at risk.</param>
internal sealed record StatusView(
    string Fleet,
    double Now,
    double ClockOffsetS,
    ViewVersions Versions,
    IReadOnlyList<string> Notes,
    PlanSpan? Plan,
    NodeRow[] Nodes,
    OtherNode[] OtherNodes,
    int OpenBursts,
    BurstRow[] BurstsAtRisk
)
{
    public static StatusView Of(Fleet fleet, FleetSnapshot snapshot, ViewVersions versions)
    {
        var now = snapshot.Now;
        var roster = Roster.Of(fleet, snapshot);
        var watched = roster.Where(member => member.View is not null);
        var others = roster.Where(member => member.View is null);
        var bursts = snapshot.Plan?.Bursts ?? [];
        var atRisk = bursts.Where(burst => burst.Risk is not null).OrderBy(burst => (burst.Due < now, burst.Due));
        return new(
            Path.GetFileName(fleet.Path),
            now.ForPage(),
            now.SecondsSince(Instant.From(DateTimeOffset.UtcNow)),
            versions,
            snapshot.Notes,
            PlanSpan.Of(snapshot.Plan),
            [.. watched.Select(member => NodeRow.Of(member, fleet.Names))],
            [.. others.Select(member => new OtherNode($"{member.Id}", member.Name, member.Terminals))],
            bursts.Count(burst => burst.Risk is not null || burst.Arrival > now),
            [.. atRisk.Select(burst => BurstRow.Of(burst, fleet, now))]
        );
    }
}

internal sealed record PlanSpan(string Id, double Start, double End)
{
    public static PlanSpan? Of(FleetPlan? plan) =>
        plan is null ? null : new($"{plan.Id:x8}", plan.Start.ForPage(), plan.End.ForPage());
}

internal sealed record OtherNode(string Id, string Name, int TerminalCount);

/// <param name="IsLate">Whether its deadline has passed.</param>
internal sealed record BurstRow(string From, string To, double Bits, double Due, bool IsLate, string Cause)
{
    private const double BitsPerGbit = 1e9;

    public static BurstRow Of(FleetBurst burst, Fleet fleet, Instant now) =>
        new(
            fleet.Names.NameOrNumber(burst.Node),
            burst.To is { } to ? fleet.Names.NameOrNumber(to) : "the ground",
            burst.Gbit * BitsPerGbit,
            burst.Due.ForPage(),
            burst.Due < now,
            burst.Risk!
        );
}
