using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Reports;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Gives the number of a node that a table calls by number, by ipn endpoint or by name.</summary>
internal sealed partial class CsvNodes
{
    // A double holds every whole number below this exactly.
    private const double FormattedIdLimit = 1e15;

    private readonly PlanSettings _settings;
    private readonly Dictionary<string, long> _ids = new(NameText.Comparer);

    public CsvNodes(PlanSettings settings)
    {
        _settings = settings;
        if (settings.NodesFile is { } path)
            Take(NodeList.Read(path));
        foreach (var (name, id) in settings.Nodes ?? [])
            _ids[name] = id;
    }

    /// <summary>What a list of nodes says that they are.</summary>
    public Dictionary<long, string> Descriptions { get; } = [];

    /// <summary>For all the tables of a plan. It numbers their names itself if the operator has not.</summary>
    /// <param name="others">The plan's files that are no tables, and have numbered their own nodes.</param>
    /// <param name="listBeside">A file that may be a list of the nodes.</param>
    public static CsvNodes OfPlan(PlanSettings settings, List<Table> tables, List<PlanDraft> others, string? listBeside)
    {
        var nodes = new CsvNodes(settings);
        bool isUnaided = nodes._ids.Count == 0;
        foreach (var (id, name) in others.SelectMany(draft => draft.Names))
            nodes._ids.TryAdd(name, id);
        if (isUnaided)
            nodes.NumberUnaided(tables, listBeside, mayMakeUpNumbers: others.Count == 0 && settings.Nodes is null);
        return nodes;
    }

    /// <summary>A sensor or a path that the operator has numbered counts over the node that it belongs to.</summary>
    public long Find(NodeText node, PlanDraft draft)
    {
        bool isNumberedAsWritten = node.Written != node.Name && _ids.ContainsKey(node.Written);
        long id = Find(isNumberedAsWritten ? node.Written : node.Name, draft);
        if (node.IsStation)
            draft.Stations.Add(id);
        return id;
    }

    public long Find(string cell, PlanDraft draft)
    {
        if (_ids.TryGetValue(cell, out long id))
        {
            if (!draft.Names.ContainsKey(id))
                draft.Names[id] = NameText.Normal(cell);
            return id;
        }

        if (ParseNumber(cell) is { } number)
            return number;
        if (cell.Length == 0)
            throw draft.Error("a node is empty, expected a number or a name");

        if (_settings.NodesFile is { } path)
            throw draft.Error($"the node {Spelling.Quote(cell)} is not in {path}; {Spelling.Hint(cell, _ids.Keys)}");

        string option = draft.Kind.IsWindows ? $"give --node \"{cell}=NUMBER\", or " : "";
        throw draft.Error(
            $"the node {Spelling.Quote(cell)} has no number; {option}list it under \"names\" in the network file"
        );
    }

    private static long? ParseNumber(string cell)
    {
        var endpoint = Endpoint().Match(cell);
        string digits = endpoint.Success ? endpoint.Groups["node"].Value : cell;
        if (long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long id))
            return id;

        // A spreadsheet's format can make 2001 into 2,001 or 2001.0. Only one reading of either is whole, but both
        // are of 1,000.
        var readings = Enum.GetValues<DecimalMark>().Select(mark => NumberText.Parse(digits, mark)).OfType<double>();
        double[] whole = [.. readings.Where(double.IsInteger).Distinct()];
        return whole is [>= 0 and < FormattedIdLimit] ? (long)whole[0] : null;
    }

    [GeneratedRegex(@"^ipn:(?<node>[0-9]+)(\.[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Endpoint();

    // The heading by which the table of a CCSDS scenario is known.
    [GeneratedRegex(@"^contact_start\b", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfScenario();

    private void Take(IEnumerable<ListedNode> nodes)
    {
        foreach (var node in nodes)
        {
            _ids[node.Label] = node.Id;
            Descriptions[node.Id] = node.Description;
        }
    }

    private void NumberUnaided(List<Table> tables, string? listBeside, bool mayMakeUpNumbers)
    {
        var ends = tables.SelectMany(table => table.Windows).Select(window => window.Ends!);
        var cells = ends.SelectMany(pair => new[] { pair.From.Name, pair.To.Name });
        string[] names = [.. cells.Where(cell => cell.Length > 0).Distinct(_ids.Comparer)];

        // Among numbers, a name is more likely a slip of the keys.
        bool hasNumbers = names.Any(name => ParseNumber(name) is not null);
        if (names.Length == 0 || hasNumbers)
            return;

        var (draft, windows, _) = tables.First(table => table.Windows.Count > 0);
        draft.Line = windows[0].Row.Line;
        bool isOfScenario = StartOfScenario().IsMatch(windows[0].Header[Quantity.Start]!.Text);
        if (listBeside is not null && isOfScenario && TryListBeside(listBeside, names, draft))
            return;
        if (!mayMakeUpNumbers)
            return;

        NumberAlphabetically(names, draft);
        if (listBeside is not null && !isOfScenario)
            draft.Note($"--nodes-file {listBeside} would number the nodes as that file does");
    }

    /// <summary>Nobody has asked for this file, which may be about something else. So a fault is only noted.</summary>
    private bool TryListBeside(string path, string[] names, PlanDraft draft)
    {
        try
        {
            var nodes = NodeList.Read(path);
            if (names.Except(nodes.Select(node => node.Label), _ids.Comparer).FirstOrDefault() is { } absent)
            {
                draft.Note($"{path} is not used, since it lacks {Spelling.Quote(absent)}");
                return false;
            }

            Take(nodes);
            draft.Note($"nodes are numbered as in {path}, unless --node is given");
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            draft.Note($"the list of nodes beside it is not used: {error.Message}");
            return false;
        }
    }

    private void NumberAlphabetically(string[] names, PlanDraft draft)
    {
        foreach (string name in names.Order(StringComparer.OrdinalIgnoreCase))
            _ids[name] = _ids.Count + 1;
        string numbering = string.Join(", ", _ids.Select(node => $"{NameText.Normal(node.Key)}={node.Value}"));
        draft.Note($"nodes are numbered in alphabetical order, unless --node is given: {numbering}");
    }
}
