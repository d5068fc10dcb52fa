using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Constellations;

/// <summary>What came of a <see cref="ConstellationFlight"/>.</summary>
/// <param name="BundlesLost">Those that were acknowledged, and were neither delivered nor left in a store.</param>
/// <param name="LatenciesS">One for each bundle that reached the ground during the flight.</param>
public sealed record FlightOutcome(
    Flight Flight,
    double FlownTbit,
    int BundlesLost,
    IReadOnlyList<double> LatenciesS,
    IReadOnlyList<(double PlanS, long Node, Message Event)> RepairEvents
)
{
    /// <summary>Upward data that reached its spacecraft during the flight.</summary>
    public double UplinkedTbit { get; init; }
}
