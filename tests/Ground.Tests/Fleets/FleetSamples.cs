using Fsw.Astro;
using Fsw.Ground.Fleets;
using Fsw.Scheduler.Plans;
using Fsw.Ttc.Dictionary;
using static Fsw.Support.SamplePlans;

namespace Fsw.Ground.Tests.Fleets;

internal static class FleetSamples
{
    /// <summary>A source sends to a relay, and the relay to a station, each link an hour or more ahead.</summary>
    public static Plan Chain { get; } =
        Of([Source(1), Relay(5), Station(9)], Window(1, 5, 3600, 7200), Window(5, 9, 7200, 10_800)) with
        {
            BudgetSteps = 0,
            StartingSchedule = [Link(1, 5, 3600, 7200), Link(5, 9, 7200, 10_800, txTerminal: 1)],
        };

    public static Instant Now => Instant.FromUnixSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    /// <summary>Loads a plan on one node alone, and activates it there.</summary>
    public static void Install(this RealFleet fleet, long node, Planning.PackedFile packed, Instant? at)
    {
        using var link = new NodeLink(fleet.Fleet.NodeOf(node)!);
        link.Station.Run(link.Station.Upload(packed.Bytes));
        if (at is not null)
            link.Station.Run(Commands.ActivatePlan.With(packed.Id, at.Value));
    }
}
