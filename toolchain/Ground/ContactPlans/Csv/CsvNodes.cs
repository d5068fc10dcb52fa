using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Gives the number of a node that a table calls by number, by ipn endpoint or by name.</summary>
internal sealed partial class CsvNodes
{
    // A double holds every whole number below this exactly.
    private const double FormattedIdLimit = 1e15;

    private readonly PlanDraft _draft;
    private readonly Dictionary<string, long> _ids = new(StringComparer.OrdinalIgnoreCase);

    public CsvNodes(PlanDraft draft, List<CsvWindow> windows)
    {
        _draft = draft;
        if (draft.Settings.Nodes is not { } given)
        {
            NumberAlphabetically(windows);
            return;
        }

        foreach (var (name, id) in given)
            _ids[name] = id;
    }

    public long Find(string cell)
    {
        if (_ids.TryGetValue(cell, out long id))
        {
            _draft.Names.TryAdd(id, cell);
            return id;
        }

        if (ParseNumber(cell) is { } number)
            return number;
        if (cell.Length == 0)
            throw _draft.Error("a node is empty, expected a number or a name");

        string option = _draft.Kind.IsWindows ? $"give --node \"{cell}=NUMBER\", or " : "";
        throw _draft.Error(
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

    private void NumberAlphabetically(List<CsvWindow> windows)
    {
        var cells = windows.SelectMany(window => new[] { window[Quantity.From], window[Quantity.To] });
        string[] names = [.. cells.Where(cell => cell.Length > 0).Distinct(_ids.Comparer)];

        // Among numbers, a name is more likely a slip of the keys.
        bool hasNumbers = names.Any(name => ParseNumber(name) is not null);
        if (names.Length == 0 || hasNumbers)
            return;

        foreach (string name in names.Order(StringComparer.OrdinalIgnoreCase))
            _ids[name] = _ids.Count + 1;
        string numbering = string.Join(", ", _ids.Select(node => $"{node.Key}={node.Value}"));
        _draft.Line = windows[0].Row.Line;
        _draft.Note($"nodes are numbered in alphabetical order, unless --node is given: {numbering}");
    }
}
