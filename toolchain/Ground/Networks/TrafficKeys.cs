using Fsw.Ground.ContactPlans.Csv;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads the keys of a network file that describe traffic: production, takes, lasers and bursts.</summary>
internal static class TrafficKeys
{
    /// <summary>The line of a network file that chooses the traffic model.</summary>
    public const string ModelLine = "model = \"traffic\"";

    public const string Advice = $"add {ModelLine} at the top of the file";

    private static readonly string[] ProductionKeys = ["produces_mbps", "produces"];

    public static readonly string[] OfFile = ["bursts", "takes"];
    public static readonly string[] OfNode = [.. ProductionKeys, "laser"];
    public static readonly string[] OfBurst = ["node", "to", "at", "due", "gbit", "weight"];

    /// <summary>Refuses the first of some keys that a table has, unless the model is the traffic model.</summary>
    public static void RequireModel(TomlSection table, IEnumerable<string> keys, PlanModel model)
    {
        if (model != PlanModel.Traffic && keys.FirstOrDefault(table.Has) is { } key)
            throw table.Error(key, $"{key} belongs to the traffic model; {Advice}");
    }

    /// <summary>Null for one that the plan does not have.</summary>
    public static Burst? ReadBurst(TomlSection table, Network network, SpanKeys spans)
    {
        var node = NodeKey.Read(table, "node", network);
        var span = spans.OfBurst(table);
        double gbit = table.Number("gbit", PlanLimits.MinBurstGbit, PlanLimits.MaxBurstGbit);
        double weight = table.Number("weight", 0, PlanLimits.MaxBurstWeight, Burst.DefaultWeight);
        long? to = ReadDestination(table, node, network);
        if (span is not var (atS, dueS))
            return null;
        return Burst.At(node.Id, atS, dueS, gbit) with { Weight = weight, To = to };
    }

    /// <summary>The table that the file names, or null if it names none.</summary>
    public static TakeTable? ReadTakes(TomlSection file, Network network)
    {
        if (!file.Has("takes"))
            return null;

        string path = file.Path("takes");
        if (!File.Exists(path))
            throw file.Error("takes", $"takes names {Spelling.Quote(path)}, and there is no such file");
        return CsvTakeReader.Read(path, network);
    }

    public static ProductionStep[]? ReadProduction(TomlSection table, NodeRole role, SpanKeys spans)
    {
        if (ProductionKeys.FirstOrDefault(table.Has) is not { } key)
            return null;
        if (role == NodeRole.Ground)
            throw table.Error(key, $"only a source or a relay has a {key}");

        double steadyMbps = table.Number("produces_mbps", 0, PlanLimits.MaxRateMbps, absent: 0);
        var tables = table.Sections("produces", "start", "end", "mbps", "gbit");
        var timed = tables.Select(span => ReadSpan(span, spans)).OfType<ProductionSpan>();
        return ProductionSpan.Sum(timed.Prepend(new(StartS: 0, ProductionSpan.Forever, steadyMbps)));
    }

    public static LaserLimit? ReadLaser(TomlSection table)
    {
        if (!table.Has("laser"))
            return null;

        var laser = table.Section("laser", "on_s", "in_s");
        int onS = (int)laser.Whole("on_s", 1, PlanLimits.HorizonS);
        int inS = (int)laser.Whole("in_s", 1, PlanLimits.HorizonS);
        return new(onS, inS);
    }

    private static ProductionSpan? ReadSpan(TomlSection table, SpanKeys spans)
    {
        var span = spans.OfProduction(table);
        if (table.Has("mbps") == table.Has("gbit"))
            throw table.Error(null, "a span of produces needs either mbps or gbit, and not both");
        if (span is not var ((startS, endS), wholeLengthS))
            return null;
        if (table.Has("mbps"))
            return new(startS, endS, table.Number("mbps", 0, PlanLimits.MaxRateMbps));

        double gbit = table.Number("gbit", 0, PlanLimits.MaxRateMbps * wholeLengthS / Burst.MbitPerGbit);
        return new(startS, endS, gbit * Burst.MbitPerGbit / wholeLengthS);
    }

    private static long? ReadDestination(TomlSection table, Node from, Network network)
    {
        if (!table.Has("to"))
        {
            if (from.Role != NodeRole.Ground)
                return null;
            throw Refusal("node", $"the burst is at station {from.Id}; add to = the spacecraft that it goes up to");
        }

        var to = NodeKey.Read(table, "to", network);
        if (to.Id == from.Id)
            throw Refusal("to", $"the burst goes to node {to.Id}, where it already is");
        if (to.Role == NodeRole.Ground)
        {
            throw Refusal("to", $"to is station {to.Id}, expected a spacecraft; without it a burst goes to the ground");
        }

        if (from.Role == NodeRole.Source)
            throw Refusal("to", $"the burst is at source {from.Id}, and only a station or a relay sends data up");
        return to.Id;

        InvalidDataException Refusal(string key, string cause) =>
            table.Error(key, new PlanLegend(network.NodeNames, Epoch: null).Explain(cause));
    }
}
