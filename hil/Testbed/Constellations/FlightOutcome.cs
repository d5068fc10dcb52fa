using Fsw.Scheduler.Plans;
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
    private const double MbitPerTbit = 1e6;

    /// <summary>Upward data that reached its spacecraft during the flight.</summary>
    public double UplinkedTbit { get; init; }

    /// <summary>The flight's value, by the rules of a schedule's.</summary>
    internal double ValueTbit { get; init; }

    internal int BurstsOnTime { get; init; }

    /// <summary>What the sources could send before their links were due, which no schedule counts on.</summary>
    public double EarlyTbit
    {
        get
        {
            var index = Flight.Leg.Schedule.Index;
            var sources = Flight.Terminals.Where(terminal => index.FindNode(terminal.Id.Node)!.Role == NodeRole.Source);
            var sent = sources.SelectMany(terminal => terminal.Records).Where(record => record.Sends);
            return sent.Sum(record => record.EarlyS * record.Timed.RateMbps) / MbitPerTbit;
        }
    }
}
