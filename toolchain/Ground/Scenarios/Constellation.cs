using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Scenarios;

public sealed record PlacedNode(long Id, NodeRole Role, Trajectory Trajectory);

/// <summary>The nodes of the paper's case study, on two-body orbits.</summary>
internal static class Constellation
{
    public const long FirstRelay = 1001;
    public const long FirstSource = 2001;
    public const long FirstStation = 9001;

    private const int Planes = 4;
    private const double SourceAltitudeKm = 500;
    private const double RelayAltitudeKm = 5000;

    // The paper gives no inclination. This one passes over all three stations.
    private const double RelayInclinationDeg = 45;

    // Goldstone, Madrid and Canberra.
    private static readonly GroundSite[] Stations =
    [
        new(35.4259009, -116.8895382, 1.001),
        new(40.4312097, -4.2480085, 0.865),
        new(-35.4024242, 148.9812673, 0.689),
    ];

    public static PlacedNode[] Build(ScenarioOptions options)
    {
        int relays = options.Relays ?? (options.Sources + 7) / 8;
        return
        [
            .. Enumerable
                .Range(0, relays)
                .Select(at => new PlacedNode(
                    FirstRelay + at,
                    NodeRole.Relay,
                    Relay(at, relays, options.RelaysAtMars ? Planet.Mars : Planet.Earth)
                )),
            .. Enumerable
                .Range(0, options.Sources)
                .Select(at => new PlacedNode(FirstSource + at, NodeRole.Source, Source(at, options.Sources))),
            .. Stations.Select((site, at) => new PlacedNode(FirstStation + at, NodeRole.Ground, site)),
        ];
    }

    // A Walker star spreads its polar planes over half a turn, each a little ahead of the one before.
    private static KeplerOrbit Source(int index, int count)
    {
        int plane = index % Planes,
            inPlane = (count - plane + Planes - 1) / Planes;
        return Circular(
            Planet.Mars,
            SourceAltitudeKm,
            90,
            180.0 * plane / Planes,
            (360.0 * (index / Planes) / inPlane) + (360.0 * plane / count)
        );
    }

    private static KeplerOrbit Relay(int index, int count, Planet planet) =>
        Circular(planet, RelayAltitudeKm, RelayInclinationDeg, 360.0 * index / count, 360.0 * index / count);

    private static KeplerOrbit Circular(
        Planet planet,
        double altitudeKm,
        double inclinationDeg,
        double nodeDeg,
        double anomalyDeg
    ) =>
        new(
            planet,
            ScenarioOptions.DefaultEpoch,
            new(Math.Round(planet.RadiusKm + altitudeKm, 3), 0, inclinationDeg, nodeDeg, 0, anomalyDeg % 360)
        );
}
