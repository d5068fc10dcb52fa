using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>A node in a packed plan, with its gimbal and its mountings.</summary>
internal sealed class NodeCodec(int format)
{
    private const int FieldsBesideSettings = 11;
    private const int GimbalFields = 9;
    private const int QuaternionFields = 4;

    private readonly Setting<Node>[] _settings = PlanFormat.Packed(ConstraintSettings.OfNode, format);

    private int NodeFields => FieldsBesideSettings + _settings.Length;

    public void Write(ref MessagePackWriter writer, Node node)
    {
        writer.WriteArrayHeader(NodeFields);
        writer.Write(node.Id);
        writer.Write((int)node.Role);
        writer.Write(node.Body);
        writer.Write(node.Terminals);
        writer.Write(node.RateMbps);
        writer.Write(node.SlewDegPerS);
        writer.WriteSettings(_settings, node);
        writer.Write(node.HeldTbit);
        writer.Write((int)node.Attitude);
        WriteGimbal(ref writer, node.Gimbal);
        WriteMountings(ref writer, node.Mountings);
        TrajectoryCodec.Write(ref writer, node.Trajectory);
    }

    public Node Read(ref MessagePackReader reader)
    {
        reader.ExpectFields(NodeFields, "a node");
        long id = reader.ReadInt64();
        var role = (NodeRole)reader.ReadInt32();
        string body = reader.ReadString() ?? "";
        int terminals = reader.ReadInt32();
        double rateMbps = reader.ReadDouble();
        double slewDegPerS = reader.ReadDouble();
        var node = reader.ReadSettings(_settings, new Node(id, role, body, terminals, rateMbps, slewDegPerS));
        return node with
        {
            HeldTbit = reader.ReadDouble(),
            Attitude = (AttitudeLaw)reader.ReadInt32(),
            Gimbal = ReadGimbal(ref reader),
            Mountings = ReadMountings(ref reader),
            Trajectory = TrajectoryCodec.Read(ref reader, node),
        };
    }

    private static void WriteGimbal(ref MessagePackWriter writer, GimbalSpec? gimbal)
    {
        if (gimbal is null)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(GimbalFields);
        WriteAxis(ref writer, gimbal.Azimuth);
        WriteAxis(ref writer, gimbal.Elevation);
        writer.Write(gimbal.SunKeepOutDeg);
    }

    private static GimbalSpec? ReadGimbal(ref MessagePackReader reader)
    {
        if (reader.TryReadNil())
            return null;

        reader.ExpectFields(GimbalFields, "a gimbal");
        var azimuth = ReadAxis(ref reader);
        var elevation = ReadAxis(ref reader);
        double sunKeepOutDeg = reader.ReadDouble();
        return new(azimuth, elevation, sunKeepOutDeg);
    }

    private static void WriteAxis(ref MessagePackWriter writer, AxisLimits axis) =>
        writer.WriteNumbers(axis.RateDegPerS, axis.AccelerationDegPerS2, axis.LeastDeg, axis.MostDeg);

    private static AxisLimits ReadAxis(ref MessagePackReader reader)
    {
        double rateDegPerS = reader.ReadDouble();
        double accelerationDegPerS2 = reader.ReadDouble();
        double minDeg = reader.ReadDouble();
        double maxDeg = reader.ReadDouble();
        return new(rateDegPerS, accelerationDegPerS2, minDeg, maxDeg);
    }

    private static void WriteMountings(ref MessagePackWriter writer, IReadOnlyList<Rotation> mountings)
    {
        writer.WriteArrayHeader(QuaternionFields * mountings.Count);
        foreach (var (w, (x, y, z)) in mountings)
            writer.WriteNumbers(w, x, y, z);
    }

    private static Rotation[] ReadMountings(ref MessagePackReader reader)
    {
        int allowed = QuaternionFields * PlanLimits.TerminalsPerNode;
        int figures = reader.ReadCount(ref allowed, "figures of mountings");
        var mountings = new Rotation[figures / QuaternionFields];
        for (int at = 0; at < mountings.Length; at++)
        {
            double w = reader.ReadDouble();
            double x = reader.ReadDouble();
            double y = reader.ReadDouble();
            double z = reader.ReadDouble();
            mountings[at] = new(w, new(x, y, z));
        }

        return mountings;
    }
}
