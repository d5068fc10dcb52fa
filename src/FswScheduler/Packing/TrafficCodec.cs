using Fsw.Scheduler.Plans;
using MessagePack;

namespace Fsw.Scheduler.Packing;

/// <summary>
/// What a plan of the traffic model adds to its windows and nodes, and its bursts. Under the paper's model it is nil.
/// No figure is rounded.
/// </summary>
internal static class TrafficCodec
{
    private const int TrafficFields = 4;
    private const int NodeFields = 2;
    private const int LaserFields = 2;
    private const int StepFields = 2;
    private const int BurstFields = 5;
    private const int PartFields = 3;

    public static void Write(ref MessagePackWriter writer, Plan plan)
    {
        if (plan.Model != PlanModel.Traffic)
        {
            writer.WriteNil();
            return;
        }

        writer.WriteArrayHeader(TrafficFields);
        writer.WriteList(plan.Windows, (ref column, window) => column.Write(window.RateMbps));
        writer.WriteList(plan.Windows, (ref column, window) => column.Write(window.Confidence));
        writer.WriteList(plan.Nodes, WriteNode);
        writer.WriteList(plan.Bursts, WriteBurst);
    }

    /// <param name="plan">With the nodes and windows that were just read, which are completed in place.</param>
    /// <param name="size">What the header states. No list may be longer.</param>
    public static Plan Read(ref MessagePackReader reader, Plan plan, PlanSize size)
    {
        if (reader.TryReadNil())
            return plan;

        reader.ExpectFields(TrafficFields, "the traffic");
        ReadWindows(ref reader, (Window[])plan.Windows);
        ReadNodes(ref reader, (Node[])plan.Nodes, size.ProductionSteps);
        return plan with { Model = PlanModel.Traffic, Bursts = ReadBursts(ref reader, size) };
    }

    private static void ReadWindows(ref MessagePackReader reader, Window[] windows)
    {
        reader.ExpectFields(windows.Length, "the column of rates");
        foreach (ref var window in windows.AsSpan())
            window = window with { RateMbps = reader.ReadDouble() };

        reader.ExpectFields(windows.Length, "the column of confidences");
        foreach (ref var window in windows.AsSpan())
            window = window with { Confidence = reader.ReadDouble() };
    }

    private static void WriteNode(ref MessagePackWriter writer, Node node)
    {
        writer.WriteArrayHeader(NodeFields);
        if (node.Laser is { } laser)
            writer.WriteWholes(laser.OnS, laser.InS);
        else
            writer.WriteNil();

        if (node.Production is null)
            writer.WriteNil();
        else
            writer.WriteList(node.Production, WriteStep);
    }

    private static void ReadNodes(ref MessagePackReader reader, Node[] nodes, int allowedSteps)
    {
        reader.ExpectFields(nodes.Length, "the list of the nodes' traffic");
        foreach (ref var node in nodes.AsSpan())
        {
            reader.ExpectFields(NodeFields, "a node's traffic");
            node = node with { Laser = ReadLaser(ref reader) };
            if (!reader.TryReadNil())
                node = node with { Production = reader.ReadList(ref allowedSteps, "steps of production", ReadStep) };
        }
    }

    private static LaserLimit? ReadLaser(ref MessagePackReader reader)
    {
        if (reader.TryReadNil())
            return null;

        reader.ExpectFields(LaserFields, "a laser limit");
        int onS = reader.ReadInt32();
        int inS = reader.ReadInt32();
        return new(onS, inS);
    }

    private static void WriteStep(ref MessagePackWriter writer, ProductionStep step)
    {
        writer.WriteArrayHeader(StepFields);
        writer.Write(step.StartS);
        writer.Write(step.RateMbps);
    }

    private static ProductionStep ReadStep(ref MessagePackReader reader)
    {
        reader.ExpectFields(StepFields, "a step of production");
        int startS = reader.ReadInt32();
        double rateMbps = reader.ReadDouble();
        return new(startS, rateMbps);
    }

    private static void WriteBurst(ref MessagePackWriter writer, Burst burst)
    {
        writer.WriteArrayHeader(BurstFields);
        writer.Write(burst.Gbit);
        writer.Write(burst.DueS);
        writer.Write(burst.Weight);
        writer.WriteOptional(burst.To);
        writer.WriteList(burst.Parts, WritePart);
    }

    private static Burst[] ReadBursts(ref MessagePackReader reader, PlanSize size)
    {
        int allowedBursts = size.Bursts;
        int allowedParts = size.BurstParts;
        var bursts = new Burst[reader.ReadCount(ref allowedBursts, "bursts")];
        for (int at = 0; at < bursts.Length; at++)
            bursts[at] = ReadBurst(ref reader, ref allowedParts);
        return bursts;
    }

    private static Burst ReadBurst(ref MessagePackReader reader, ref int allowedParts)
    {
        reader.ExpectFields(BurstFields, "a burst");
        double gbit = reader.ReadDouble();
        int dueS = reader.ReadInt32();
        double weight = reader.ReadDouble();
        long? to = reader.ReadOptional();
        var parts = reader.ReadList(ref allowedParts, "parts of bursts", ReadPart);
        return new(gbit, parts, dueS) { Weight = weight, To = to };
    }

    private static void WritePart(ref MessagePackWriter writer, BurstPart part)
    {
        writer.WriteArrayHeader(PartFields);
        writer.Write(part.Node);
        writer.Write(part.AtS);
        writer.Write(part.Gbit);
    }

    private static BurstPart ReadPart(ref MessagePackReader reader)
    {
        reader.ExpectFields(PartFields, "a part of a burst");
        long node = reader.ReadInt64();
        int atS = reader.ReadInt32();
        double gbit = reader.ReadDouble();
        return new(node, atS, gbit);
    }
}
