using Fsw.Scheduler.Plans;
using Fsw.Testbed.Flights;
using Fsw.Ttc.Dictionary;

namespace Fsw.Testbed.Constellations;

/// <summary>What happens in a flight that its plan does not say.</summary>
internal sealed record FlightConditions(IReadOnlyList<Fault> Faults, ulong Seed)
{
    /// <summary>Null for a clear sky.</summary>
    public Weather? Weather { get; init; }

    /// <summary>Those that appear beside the plan's own.</summary>
    public IReadOnlyList<Burst> UnplannedBursts { get; init; } = [];

    /// <summary>What the ground sends to every node before the flight.</summary>
    public IReadOnlyList<Message> Commands { get; init; } = [];

    /// <summary>The real rates over those at which bundles go.</summary>
    public double RateScale { get; init; } = BundleTraffic.RateScale;
}
