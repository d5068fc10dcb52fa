using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// A node's ephemeris in a packed plan: nil, or an array whose length tells its kind. A fitted one is nil here, and
/// <see cref="SkyCodec"/> has it.
/// </summary>
internal static class TrajectoryCodec
{
    private const int OrbitFields = 7;
    private const int SiteFields = 3;
    private const int TableFields = 1;

    public static void Write(ref MessagePackWriter writer, Trajectory? trajectory)
    {
        switch (trajectory)
        {
            case KeplerOrbit { Elements: var orbit } kepler:
                writer.WriteArrayHeader(OrbitFields);
                writer.Write(kepler.Epoch.UnixMicroseconds);
                writer.WriteNumbers(orbit.SemiMajorAxisKm, orbit.Eccentricity, orbit.InclinationDeg);
                writer.WriteNumbers(orbit.AscendingNodeDeg, orbit.ArgumentOfPeriapsisDeg, orbit.MeanAnomalyDeg);
                break;
            case GroundSite site:
                writer.WriteArrayHeader(SiteFields);
                writer.WriteNumbers(site.LatitudeDeg, site.EastLongitudeDeg, site.AltitudeKm);
                break;
            case StateTable table:
                writer.WriteArrayHeader(TableFields);
                StateTableCodec.Write(ref writer, table);
                break;
            case null or FittedTrajectory:
                writer.WriteNil();
                break;
            default:
                throw new NotSupportedException($"A {trajectory.GetType().Name} cannot be packed.");
        }
    }

    public static Trajectory? Read(ref MessagePackReader reader, Node node)
    {
        if (reader.TryReadNil())
            return null;

        int fields = reader.ReadArrayHeader();
        return fields switch
        {
            TableFields => StateTableCodec.Read(ref reader, PlanetOf(node)),
            SiteFields => ReadSite(ref reader),
            OrbitFields => ReadOrbit(ref reader, PlanetOf(node)),
            _ => throw Fields.Malformed($"node {node.Id} has an unknown kind of ephemeris"),
        };
    }

    private static GroundSite ReadSite(ref MessagePackReader reader)
    {
        double latitudeDeg = reader.ReadDouble();
        double eastLongitudeDeg = reader.ReadDouble();
        double altitudeKm = reader.ReadDouble();
        return new(latitudeDeg, eastLongitudeDeg, altitudeKm);
    }

    private static KeplerOrbit ReadOrbit(ref MessagePackReader reader, Planet planet)
    {
        var epoch = new Instant(reader.ReadInt64());
        double axisKm = reader.ReadDouble();
        double eccentricity = reader.ReadDouble();
        double inclinationDeg = reader.ReadDouble();
        double nodeDeg = reader.ReadDouble();
        double periapsisDeg = reader.ReadDouble();
        double anomalyDeg = reader.ReadDouble();
        return new(planet, epoch, new(axisKm, eccentricity, inclinationDeg, nodeDeg, periapsisDeg, anomalyDeg));
    }

    private static Planet PlanetOf(Node node) =>
        Planet.Named(node.Body)
        ?? throw new InvalidDataException($"node {node.Id} orbits \"{node.Body}\", expected earth or mars");
}
