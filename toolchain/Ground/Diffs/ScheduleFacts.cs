using System.Text;
using Fsw.Astro;
using Fsw.Ground.Networks;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.UserInput;

namespace Fsw.Ground.Diffs;

/// <summary>A link, and what it could carry if its file says.</summary>
internal sealed record LinkFacts(Link Link, double? CapacityTbit);

/// <param name="Number">Its place in its schedule's list, from 1.</param>
internal sealed record BurstFacts(
    int Number,
    long Node,
    long? To,
    double AtS,
    double DueS,
    double Gbit,
    double ArrivedGbit,
    double? ArrivalS
)
{
    public required bool IsOnTime { get; init; }
}

/// <summary>
/// What a schedule says of itself, with no plan at hand. A schedule written by hand may have only links.
/// </summary>
public sealed class ScheduleFacts
{
    // Above any plan's figures, and small enough for their sums to stay finite.
    private const double MaxFigure = 1e24;

    private static readonly string[] NodeKeys = ["tx", "rx", "node", "to"];
    private static readonly string[] ListKeys = ["links", "sources", "losses", "burstFates", "shortfalls"];

    private readonly JsonItem _root;

    private ScheduleFacts(string text, string path, NodeNames names)
    {
        Path = path;
        _root = JsonItem.Parse(text, path, "a schedule in JSON or a packed plan");
        Epoch = ReadEpoch();
        Names = names.With(ListKeys.SelectMany(ItemsOf).SelectMany(NamesIn).Distinct());

        var links = ScheduleReader.Parse(text, path, new(Names, Epoch), note: _ => { });
        Links = [.. links.Zip(ItemsOf("links"), ReadLink)];
        Bursts = [.. ItemsOf("burstFates").Select(ReadBurst)];
        SentTbit = _root.Member("sources") is null ? null : ByNode("sources", "sentTbit");
        LostTbit = ByNode("losses", "lostTbit");
        Shortfalls =
        [
            .. ItemsOf("shortfalls")
                .Select(item => (item.Required("constraint").Text ?? "", NodeOf(item.Required("node")))),
        ];
    }

    internal string Path { get; }

    internal Instant? Epoch { get; }

    internal NodeNames Names { get; }

    internal LinkFacts[] Links { get; }

    internal BurstFacts[] Bursts { get; }

    /// <summary>By source, or null if the file does not say.</summary>
    internal Dictionary<long, double>? SentTbit { get; }

    internal Dictionary<long, double> LostTbit { get; }

    internal (string Constraint, long Node)[] Shortfalls { get; }

    /// <summary>Only under the paper's model does a source always fill its links.</summary>
    internal bool IsTraffic => _root.Member("burstFates") is not null;

    /// <summary>Reads a schedule in JSON, or a packed plan.</summary>
    /// <param name="names">For nodes that the file does not name.</param>
    /// <param name="solve">It gives a packed plan's schedule.</param>
    public static ScheduleFacts Read(string path, NodeNames names, Func<PlanIndex, Schedule> solve)
    {
        using var content = InputFile.Open(path, InputLimits.TextBytes);
        if (!PackedFile.IsPacked(content))
            return new(InputFile.ReadText(content, path, InputLimits.TextBytes), path, names);

        byte[] bytes = new byte[content.Length];
        content.ReadExactly(bytes);
        return Of(InputFile.Named(path, () => solve(PackedPlan.Unpack(bytes))), path, names);
    }

    internal static ScheduleFacts Of(Schedule schedule, string path, NodeNames names)
    {
        using var json = new MemoryStream();
        ScheduleJson.Write(json, schedule);
        return Parse(Encoding.UTF8.GetString(json.ToArray()), path, names);
    }

    internal static ScheduleFacts Parse(string text, string path, NodeNames names) => new(text, path, names);

    /// <summary>Null if the file lacks it.</summary>
    internal double? Figure(string key) => NumberIn(_root, key);

    private static double? NumberIn(JsonItem item, string key) =>
        item.Member(key) is { IsBlank: false } member ? Number(member) : null;

    private static double Number(JsonItem item) => item.Number(-MaxFigure, MaxFigure);

    private static double Seconds(JsonItem item) => item.Number(-PlanLimits.LatestS, 2.0 * PlanLimits.LatestS);

    private static long NodeOf(JsonItem item) => item.Whole(0, long.MaxValue);

    private static IEnumerable<(string Name, long Id)> NamesIn(JsonItem item)
    {
        foreach (string key in NodeKeys)
        {
            string? name = item.Member(key + JsonNames.Suffix)?.Text;
            if (name is not null && long.TryParse(item.Member(key)?.Text, out long id))
                yield return (name, id);
        }
    }

    private static LinkFacts ReadLink(Link link, JsonItem item)
    {
        if (link.StartS >= link.EndS)
            throw item.Error($"the {link} does not start before it ends");

        // Whoever edits a link's times may leave the start of its data as it was.
        double? dataS = link.EndS - NumberIn(item, "dataStart");
        double? withinS = dataS is { } statedS ? Math.Clamp(statedS, 0, link.EndS - link.StartS) : null;
        return new(link, withinS * NumberIn(item, "rateMbps") / Plan.MbitPerTbit);
    }

    private static BurstFacts ReadBurst(JsonItem item, int place)
    {
        long? to = item.Member("to") is { } destination ? NodeOf(destination) : null;
        double dueS = Seconds(item.Required("due"));
        double? arrivalS = item.Member("arrival") is { IsBlank: false } arrival ? Seconds(arrival) : null;
        double gbit = Number(item.Required("gbit"));
        double arrivedGbit = Number(item.Required("arrivedGbit"));
        return new(
            place + 1,
            NodeOf(item.Required("node")),
            to,
            Seconds(item.Required("at")),
            dueS,
            gbit,
            arrivedGbit,
            arrivalS
        )
        {
            IsOnTime = arrivalS <= dueS,
        };
    }

    private IReadOnlyList<JsonItem> ItemsOf(string key) => _root.Member(key)?.Items ?? [];

    private Dictionary<long, double> ByNode(string listKey, string figureKey) =>
        ItemsOf(listKey)
            .GroupBy(item => NodeOf(item.Required("node")))
            .ToDictionary(own => own.Key, own => own.Sum(item => Number(item.Required(figureKey))));

    private Instant? ReadEpoch()
    {
        if (_root.Member("epoch") is not { IsBlank: false } item)
            return null;
        return UtcText.TryParse(item.Text ?? "", out var epoch) ? epoch : throw item.Wrong(UtcText.Expected);
    }
}
