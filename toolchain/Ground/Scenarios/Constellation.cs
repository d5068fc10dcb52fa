using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Scenarios;

/// <summary>The nodes of the paper's case study, on two-body orbits.</summary>
internal static class Constellation
{
    public const long FirstRelay = 1001;
    public const long FirstSource = 2001;
    public const long FirstStation = 9001;

    private const int SourcesPerRelay = 8;
    private const int SourcePlanes = 4;
    private const double SourceInclinationDeg = 90;
    private const double SourceAltitudeKm = 500;
    private const double RelayAltitudeKm = 5000;

    // The paper gives no inclination. This one passes over all three stations.
    private const double RelayInclinationDeg = 45;

    private const double TurnDeg = 360;
    private const double HalfTurnDeg = 180;

    // Goldstone, Madrid and Canberra.
    private static readonly GroundSite[] Stations =
    [
        new(35.4259009, -116.8895382, 1.001),
        new(40.4312097, -4.2480085, 0.865),
        new(-35.4024242, 148.9812673, 0.689),
    ];

    public static PlacedNode[] Build(ScenarioOptions options)
    {
        int sourceCount = options.Sources;
        int relayCount = options.Relays ?? DivideRoundingUp(sourceCount, SourcesPerRelay);
        var relayPlanet = options.RelaysAtMars ? Planet.Mars : Planet.Earth;

        var relays = Enumerable.Range(0, relayCount).Select(index => Relay(index, relayCount, relayPlanet));
        var sources = Enumerable.Range(0, sourceCount).Select(index => Source(index, sourceCount));
        var stations = Stations.Select((site, index) => new PlacedNode(FirstStation + index, NodeRole.Ground, site));
        return [.. relays, .. sources, .. stations];
    }

    // A Walker star spreads its polar planes over half a turn, each a little ahead of the one before.
    private static PlacedNode Source(int index, int count)
    {
        int plane = index % SourcePlanes;
        int placeInPlane = index / SourcePlanes;
        int countInPlane = DivideRoundingUp(count - plane, SourcePlanes);
        double nodeDeg = HalfTurnDeg * plane / SourcePlanes;
        double leadOfPlaneDeg = TurnDeg * plane / count;
        double anomalyDeg = (TurnDeg * placeInPlane / countInPlane) + leadOfPlaneDeg;
        var orbit = Circular(Planet.Mars, SourceAltitudeKm, SourceInclinationDeg, nodeDeg, anomalyDeg);
        return new(FirstSource + index, NodeRole.Source, orbit);
    }

    private static PlacedNode Relay(int index, int count, Planet planet)
    {
        double phaseDeg = TurnDeg * index / count;
        var orbit = Circular(planet, RelayAltitudeKm, RelayInclinationDeg, nodeDeg: phaseDeg, anomalyDeg: phaseDeg);
        return new(FirstRelay + index, NodeRole.Relay, orbit);
    }

    private static KeplerOrbit Circular(
        Planet planet,
        double altitudeKm,
        double inclinationDeg,
        double nodeDeg,
        double anomalyDeg
    )
    {
        // To the metre.
        double radiusKm = Math.Round(planet.RadiusKm + altitudeKm, digits: 3);
        var elements = new OrbitalElements(radiusKm, 0, inclinationDeg, nodeDeg, 0, anomalyDeg % TurnDeg);
        return new(planet, ScenarioOptions.DefaultEpoch, elements);
    }

    private static int DivideRoundingUp(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
