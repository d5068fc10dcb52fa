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

    public static Node Apply(TomlSection table, Node node) =>
        node with
        {
            Production = ReadProduction(table, node.Role),
            Laser = ReadLaser(table),
        };

    public static Burst ReadBurst(TomlSection table, Network network)
    {
        var node = ReadNode(table, "node", network);
        int atS = (int)table.Whole("at", 0, PlanLimits.HorizonS);
        int dueS = (int)table.Whole("due", 0, PlanLimits.LatestS);
        if (dueS <= atS)
        {
            throw table.Error(
                "due",
                $"the burst is due at second {dueS}, expected a second after it appears, at {atS}; "
                    + "both count from the plan's start"
            );
        }

        double gbit = table.Number("gbit", PlanLimits.MinBurstGbit, PlanLimits.MaxBurstGbit);
        return Burst.At(node.Id, atS, dueS, gbit) with
        {
            Weight = table.Number("weight", 0, PlanLimits.MaxBurstWeight, Burst.DefaultWeight),
            To = ReadDestination(table, node, network),
        };
    }

    /// <summary>The table that the file names, or null if it names none.</summary>
    public static TakeTable? ReadTakes(TomlSection file, Network network)
    {
        if (!file.Has("takes"))
            return null;

        string path = file.Path("takes");
        if (!File.Exists(path))
            throw file.Error("takes", $"takes names {Spelling.Quote(path)}, and there is no such file");
        return CsvTakeReader.Read(InputFile.ReadText(path), path, network);
    }

    private static ProductionStep[]? ReadProduction(TomlSection table, NodeRole role)
    {
        if (ProductionKeys.FirstOrDefault(table.Has) is not { } key)
            return null;
        if (role == NodeRole.Ground)
            throw table.Error(key, $"only a source or a relay has a {key}");

        double steadyMbps = table.Number("produces_mbps", 0, PlanLimits.MaxRateMbps, absent: 0);
        var spans = table.Sections("produces", "start", "end", "mbps", "gbit").Select(ReadSpan);
        return ProductionSpan.Sum(spans.Prepend(new(StartS: 0, ProductionSpan.Forever, steadyMbps)));
    }

    private static ProductionSpan ReadSpan(TomlSection table)
    {
        int startS = (int)table.Whole("start", 0, PlanLimits.HorizonS);
        int endS = (int)table.Whole("end", startS + 1, PlanLimits.LatestS);
        if (table.Has("mbps") == table.Has("gbit"))
            throw table.Error(null, "a span of produces needs either mbps or gbit, and not both");
        if (table.Has("mbps"))
            return new(startS, endS, table.Number("mbps", 0, PlanLimits.MaxRateMbps));

        int lengthS = endS - startS;
        double gbit = table.Number("gbit", 0, PlanLimits.MaxRateMbps * lengthS / Burst.MbitPerGbit);
        return new(startS, endS, gbit * Burst.MbitPerGbit / lengthS);
    }

    private static LaserLimit? ReadLaser(TomlSection table)
    {
        if (!table.Has("laser"))
            return null;

        var laser = table.Section("laser", "on_s", "in_s");
        int onS = (int)laser.Whole("on_s", 1, PlanLimits.HorizonS);
        int inS = (int)laser.Whole("in_s", 1, PlanLimits.HorizonS);
        return new(onS, inS);
    }

    private static long? ReadDestination(TomlSection table, Node from, Network network)
    {
        if (!table.Has("to"))
        {
            if (from.Role != NodeRole.Ground)
                return null;
            throw table.Error("node", $"the burst is at station {from.Id}; add to = the spacecraft that it goes up to");
        }

        var to = ReadNode(table, "to", network);
        if (to.Id == from.Id)
            throw table.Error("to", $"the burst goes to node {to.Id}, where it already is");
        if (to.Role == NodeRole.Ground)
        {
            throw table.Error(
                "to",
                $"to is station {to.Id}, expected a spacecraft; without it a burst goes to the ground"
            );
        }

        if (from.Role == NodeRole.Source)
            throw table.Error("to", $"the burst is at source {from.Id}, and only a station or a relay sends data up");
        return to.Id;
    }

    /// <summary>A node by its number, or by one of the file's names.</summary>
    private static Node ReadNode(TomlSection table, string key, Network network)
    {
        string text = table.Text(key);
        long? named = network.IdNamed(text);
        if (named is null && !long.TryParse(text, out _))
            throw table.Error(key, $"{key} is {Spelling.Quote(text)}, which no [[nodes]] table has in its names");

        long id = named ?? table.Whole(key, 1, long.MaxValue);
        return network.FindNode(id) ?? throw table.Error(key, $"{key} is {id}, which no [[nodes]] table has");
    }
}
