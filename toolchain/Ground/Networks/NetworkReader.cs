using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>Reads a network file. docs/inputs.md lists its keys.</summary>
public static class NetworkReader
{
    private const int MaxBodyLetters = 32;

    // One for each node of the largest plan, and an exception for each. Finding a node goes through them all.
    private const int MaxNodeTables = 2 * PlanLimits.Nodes;

    // The rate of a node whose links run at the contact plan's.
    private const double RateFromPlan = double.NaN;

    private static readonly string[] TopKeys =
    [
        "model",
        "light_time",
        "locked_at_start",
        .. ConstraintSettings.OfPlan.Select(setting => setting.Key),
        "seed",
        "budget_steps",
        "acquisition",
        "nodes",
        "pins",
        "outages",
        .. TrafficKeys.OfFile,
        .. SkyKeys.OfFile,
    ];

    private static readonly string[] NodeKeys =
    [
        "ids",
        "names",
        "role",
        "body",
        "terminals",
        "rate_mbps",
        "slew_deg_s",
        .. ConstraintSettings.OfNode.Select(setting => setting.Key),
        "attitude",
        "gimbal",
        "mountings",
        .. TrafficKeys.OfNode,
        .. SkyKeys.OfNode,
    ];

    public static Network Read(string path) => Parse(InputFile.ReadText(path, InputLimits.TomlBytes), path);

    public static Network Parse(string text, string path)
    {
        var file = TomlFile.Parse(text, path, TopKeys);
        var acquisition = file.Section("acquisition", "search", "deep_space", "near", "ground");
        var model = file.Choice<PlanModel>("model", PlanModel.Paper);
        TrafficKeys.RequireModel(file, TrafficKeys.OfFile, model);
        var nodeTables = file.Sections("nodes", NodeKeys);
        var groups = ReadGroups(nodeTables, model);
        if (groups.Count == 0)
            throw file.Error(null, "no [[nodes]] table, expected one for each kind of node");

        var rules = ReadRules(file, acquisition, model);
        long? budgetSteps = file.Has("budget_steps") ? file.Whole("budget_steps", 0, PlanLimits.BudgetSteps) : null;
        var network = new Network(path, rules, groups, budgetSteps);
        CheckNames(file, network);

        var timed = new TimedTables(file, nodeTables);
        var spans = new SpanKeys(period: null);
        network = timed.Into(network, spans);
        return network with
        {
            Search = acquisition.Has("search") ? acquisition.Choice<SearchTime>("search") : null,
            Takes = TrafficKeys.ReadTakes(file, network),
            Sky = SkyKeys.Read(file, nodeTables, network),
            Links = LinkKeys.Read(file, network),
            Dated = spans.RefusalWithoutStart is { } refusal ? (timed, refusal) : null,
        };
    }

    private static Plan ReadRules(TomlSection file, TomlSection acquisition, PlanModel model)
    {
        var rules = new Plan
        {
            HorizonS = 0,
            Model = model,
            Nodes = [],
            Windows = [],
            DeepSpaceAcquisition = AcquisitionKeys.Read(acquisition, "deep_space", PaperFigures.DeepSpaceAcquisition),
            NearAcquisition = AcquisitionKeys.Read(acquisition, "near", PaperFigures.NearAcquisition),
            GroundAcquisition = acquisition.Has("ground")
                ? AcquisitionKeys.Read(acquisition, "ground", PaperFigures.NearAcquisition)
                : null,
            LightTime = file.Flag("light_time", true),
            LockedAtStart = file.Flag("locked_at_start", false),
        };
        rules = ReadSettings(file, ConstraintSettings.OfPlan, rules, model);
        return rules with { Seed = (ulong)file.Whole("seed", 0, long.MaxValue, 1) };
    }

    private static TOwner ReadSettings<TOwner>(
        TomlSection table,
        IEnumerable<Setting<TOwner>> settings,
        TOwner owner,
        PlanModel model
    )
    {
        foreach (var setting in settings)
        {
            if (setting.NeedsTraffic)
                TrafficKeys.RequireModel(table, [setting.Key], model);

            double byDefault = setting.DefaultIn(model);
            double value = setting.IsWhole
                ? table.Whole(setting.Key, (long)setting.Min, (long)setting.Max, (long)byDefault)
                : table.Number(setting.Key, setting.Min, setting.Max, byDefault);
            owner = setting.With(owner, value);
        }

        return owner;
    }

    private static void CheckNames(TomlSection file, Network network)
    {
        foreach (var namesakes in network.NodeNames.All.Distinct().GroupBy(node => node.Name, NameText.Comparer))
        {
            if (namesakes.DistinctBy(node => node.Id).Count() == 1)
                continue;

            string ids = string.Join(" and ", namesakes.Select(node => node.Id));
            string name = Spelling.Quote(namesakes.Key);
            throw file.Error("nodes", $"nodes {ids} are both called {name}, expected one node to a name");
        }
    }

    private static List<NodeGroup> ReadGroups(TomlSection[] tables, PlanModel model)
    {
        List<NodeGroup> groups = [];
        Dictionary<string, long> idsByName = new(NameText.Comparer);
        foreach (var table in tables)
        {
            if (groups.Count == MaxNodeTables)
                throw table.Error(null, $"more than the limit of {MaxNodeTables:N0} [[nodes]] tables");
            var group = ReadGroup(table, model, idsByName);
            groups.Add(group);
            foreach (var (name, id) in Network.NamesIn([group]))
                idsByName[name.Trim()] = id;
            if (idsByName.Count > PlanFileLimits.Nodes)
                throw table.Error("names", $"more than the limit of {PlanFileLimits.Nodes:N0} names");
        }

        return groups;
    }

    /// <summary>A table that makes an exception for one node may use the name that an earlier one gave.</summary>
    private static IdRange? ParseIds(string text, Dictionary<string, long> idsByName)
    {
        if (IdRange.Parse(text) is { } ids)
            return ids;
        return idsByName.TryGetValue(text, out long id) ? new(id, id) : null;
    }

    private static NodeGroup ReadGroup(TomlSection table, PlanModel model, Dictionary<string, long> idsByName)
    {
        var ids = table.Parsed("ids", text => ParseIds(text, idsByName), IdRange.Expected);
        var role = table.Choice<NodeRole>("role");
        TrafficKeys.RequireModel(table, TrafficKeys.OfNode, model);
        CheckSettingsSuit(table, role, model);
        string body = table.Text("body").ToLowerInvariant();
        if (body.Length is 0 or > MaxBodyLetters)
            throw table.Error("body", $"body has {body.Length} letters, expected 1 to {MaxBodyLetters}");

        int terminals = (int)table.Whole("terminals", 1, PlanLimits.TerminalsPerNode, 1);
        string[] names = table.Has("names") ? table.Texts("names") : [];
        long nodeCount = ids.Last - ids.First + 1;
        if (names.Length > 0 && names.Length != nodeCount)
            throw table.Error("names", $"{names.Length} names, expected one for each of the nodes {ids}");

        double rateMbps = table.Number("rate_mbps", PlanLimits.MinRateMbps, PlanLimits.MaxRateMbps, RateFromPlan);
        double slewDegPerS = table.Number("slew_deg_s", PlanLimits.MinSlewDegPerS, PlanLimits.MaxSlewDegPerS);
        var template = new Node(ids.First, role, body, terminals, rateMbps, slewDegPerS);
        template = ReadSettings(table, ConstraintSettings.OfNode, template, model);
        template = GimbalKeys.Apply(table, template);
        template = template with { Laser = TrafficKeys.ReadLaser(table) };
        return new(ids, template) { Names = names, Line = table.Line };
    }

    private static void CheckSettingsSuit(TomlSection table, NodeRole role, PlanModel model)
    {
        foreach (var setting in ConstraintSettings.OfNode)
        {
            if (!table.Has(setting.Key) || setting.Role is null || setting.Role == role)
                continue;

            bool suitsUnderTraffic = setting.TrafficRole == role;
            if (suitsUnderTraffic && model == PlanModel.Traffic)
                continue;

            string suited = setting.Role.Value.Name();
            if (model == PlanModel.Traffic && setting.TrafficRole is { } secondRole)
                suited += $" or a {secondRole.Name()}";
            string advice = suitsUnderTraffic ? $"; for a {role.Name()}'s, {TrafficKeys.Advice}" : "";
            throw table.Error(setting.Key, $"only a {suited} has a {setting.Key}{advice}");
        }
    }
}
