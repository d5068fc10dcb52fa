using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>A node in a packed plan, with its gimbal, its mountings and its ephemeris.</summary>
internal static class NodeCodec
{
    private const int NodeFields = 13;
    private const int GimbalFields = 9;
    private const int OrbitFields = 7;
    private const int SiteFields = 3;
    private const int TableFields = 1;

    public static void Write(ref MessagePackWriter writer, Node node)
    {
        writer.WriteArrayHeader(NodeFields);
        writer.Write(node.Id);
        writer.Write((int)node.Role);
        writer.Write(node.Body);
        writer.Write(node.Terminals);
        writer.WriteNumbers(node.RateMbps, node.SlewDegPerS, node.Weight, node.BufferTbit, node.HeldTbit);
        writer.Write((int)node.Attitude);
        WriteGimbal(ref writer, node.Gimbal);
        writer.WriteArrayHeader(4 * node.Mountings.Count);
        foreach (var (w, (x, y, z)) in node.Mountings)
            writer.WriteNumbers(w, x, y, z);
        WriteTrajectory(ref writer, node.Trajectory);
    }

    public static Node Read(ref MessagePackReader reader)
    {
        reader.ExpectFields(NodeFields, "a node");
        var node = new Node(
            reader.ReadInt64(),
            (NodeRole)reader.ReadInt32(),
            reader.ReadString() ?? "",
            reader.ReadInt32(),
            reader.ReadDouble(),
            reader.ReadDouble()
        )
        {
            Weight = reader.ReadDouble(),
            BufferTbit = reader.ReadDouble(),
            HeldTbit = reader.ReadDouble(),
            Attitude = (AttitudeLaw)reader.ReadInt32(),
            Gimbal = reader.TryReadNil() ? null : ReadGimbal(ref reader),
            Mountings = ReadMountings(ref reader),
        };
        return reader.TryReadNil() ? node : node with { Trajectory = ReadTrajectory(ref reader, node) };
    }

    private static void WriteGimbal(ref MessagePackWriter writer, GimbalSpec? gimbal)
    {
        if (gimbal is null)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(GimbalFields);
        foreach (var axis in new[] { gimbal.Azimuth, gimbal.Elevation })
            writer.WriteNumbers(axis.RateDegPerS, axis.AccelerationDegPerS2, axis.LeastDeg, axis.MostDeg);
        writer.Write(gimbal.SunKeepOutDeg);
    }

    private static GimbalSpec ReadGimbal(ref MessagePackReader reader)
    {
        static AxisLimits Axis(ref MessagePackReader reader) =>
            new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        reader.ExpectFields(GimbalFields, "a gimbal");
        return new(Axis(ref reader), Axis(ref reader), reader.ReadDouble());
    }

    private static Rotation[] ReadMountings(ref MessagePackReader reader)
    {
        int allowed = 4 * PlanLimits.TerminalsPerNode;
        var mountings = new Rotation[reader.ReadCount(ref allowed, "figures of mountings") / 4];
        for (int at = 0; at < mountings.Length; at++)
        {
            mountings[at] = new(
                reader.ReadDouble(),
                new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble())
            );
        }

        return mountings;
    }

    private static void WriteTrajectory(ref MessagePackWriter writer, Trajectory? trajectory)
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
            case null:
                writer.WriteNil();
                break;
            default:
                throw new NotSupportedException($"A {trajectory.GetType().Name} cannot be packed.");
        }
    }

    private static Trajectory ReadTrajectory(ref MessagePackReader reader, Node node) =>
        reader.ReadArrayHeader() switch
        {
            TableFields => StateTableCodec.Read(ref reader, PlanetOf(node)),
            SiteFields => new GroundSite(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()),
            OrbitFields => new KeplerOrbit(
                PlanetOf(node),
                new(reader.ReadInt64()),
                new(
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble()
                )
            ),
            _ => throw new InvalidDataException(
                $"the packed plan is malformed: node {node.Id} has an unknown kind of ephemeris"
            ),
        };

    private static Planet PlanetOf(Node node) =>
        Planet.Named(node.Body)
        ?? throw new InvalidDataException($"node {node.Id} orbits \"{node.Body}\", expected earth or mars");
}
