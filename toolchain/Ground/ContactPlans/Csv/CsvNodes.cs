using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Gives the number of a node that a table calls by number, by ipn endpoint or by name.</summary>
internal sealed partial class CsvNodes
{
    private readonly PlanDraft _draft;
    private readonly Dictionary<string, long> _ids = new(StringComparer.OrdinalIgnoreCase);

    public CsvNodes(PlanDraft draft, List<CsvWindow> windows)
    {
        _draft = draft;
        foreach (var (name, id) in draft.Settings.Nodes ?? [])
            _ids[name] = id;
        string[] cells =
        [
            .. windows
                .SelectMany(window => new[] { window[Quantity.From], window[Quantity.To] })
                .Where(cell => cell.Length > 0)
                .Distinct(_ids.Comparer),
        ];

        // Among numbers, a name is more likely a slip of the keys.
        if (draft.Settings.Nodes is not null || cells.Length == 0 || cells.Any(cell => Number(cell) is not null))
            return;
        foreach (string name in cells.Order(StringComparer.OrdinalIgnoreCase))
            _ids[name] = _ids.Count + 1;
        draft.Line = windows[0].Row.Line;
        draft.Note(
            $"nodes are numbered in alphabetical order, unless --node is given: {string.Join(", ", _ids.Select(node => $"{node.Key}={node.Value}"))}"
        );
    }

    public long Find(string cell)
    {
        if (!_ids.TryGetValue(cell, out long id))
        {
            return Number(cell)
                ?? throw _draft.Error(
                    cell.Length == 0
                        ? "a node is empty, expected a number or a name"
                        : $"the node {Spelling.Quote(cell)} has no number; give --node \"{cell}=NUMBER\", or list it under \"names\" in the network file"
                );
        }

        _draft.Names.TryAdd(id, cell);
        return id;
    }

    private static long? Number(string cell)
    {
        if (Endpoint().Match(cell) is { Success: true } match)
            cell = match.Groups[1].Value;
        if (long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out long id))
            return id;

        // A spreadsheet's format can make 2001 into 2,001 or 2001.0. Only one reading of either is whole, but both are of 1,000.
        double[] readings =
        [
            .. Enum.GetValues<DecimalMark>()
                .Select(mark => NumberText.Parse(cell, mark))
                .OfType<double>()
                .Where(double.IsInteger)
                .Distinct(),
        ];
        return readings is [>= 0 and < 1e15 and var whole] ? (long)whole : null;
    }

    [GeneratedRegex(@"^ipn:([0-9]+)(\.[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Endpoint();
}
