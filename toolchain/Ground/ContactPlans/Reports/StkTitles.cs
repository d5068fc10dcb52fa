using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Reports;

/// <summary>
/// Follows the titles of STK's access reports. A report's title has its objects' paths, and each section's title has
/// the last names of two of them.
/// </summary>
internal sealed partial class StkTitles(PlanDraft draft)
{
    // The objects on each side of the report's title, by their last names.
    private ILookup<string, NodeText> _froms = ByLastName([]);
    private ILookup<string, NodeText> _tos = ByLastName([]);

    // Sensors on several nodes may share a name. Their sections then share a title, and come in the report's order.
    private readonly Dictionary<string, (int Line, int Seen, long Expected)> _sharedTitles = [];

    /// <summary>The nodes of the rows that follow, if a title has named them.</summary>
    public WindowEnds? Pair { get; private set; }

    public static bool IsReportTitle(CsvRow row) => ObjectsOfReport(row) is not null;

    /// <summary>An export as CSV has no titles, but STK names the file as it would the report.</summary>
    public static WindowEnds? InFileName(string path)
    {
        var name = FileName().Match(Path.GetFileName(path));
        var from = StkObject.Parse(name.Groups["from"].Value);
        var to = StkObject.Parse(name.Groups["to"].Value);
        return from is null || to is null ? null : new(from.Value, to.Value, HasNoDirection: true);
    }

    /// <summary>Takes in a row if it is the title of a report or of a section.</summary>
    public bool TryRead(CsvRow row)
    {
        if (ObjectsOfReport(row) is var (froms, tos))
        {
            EndReport();
            _froms = ByLastName(froms);
            _tos = ByLastName(tos);
            Pair = (froms, tos) is ([var from], [var to]) ? new(from, to, HasNoDirection: true) : null;
            return true;
        }

        if (row.FilledCount != 1 || SectionTitle().Match(row.Text) is not { Success: true } title)
            return false;
        Pair = PairOfSection(title);
        return true;
    }

    /// <summary>Refuses a report whose sections cannot be told apart.</summary>
    public void EndReport()
    {
        foreach (var (title, (line, seen, expected)) in _sharedTitles)
        {
            if (seen == expected)
                continue;
            draft.Line = line;
            throw draft.Error(
                $"{Spelling.Quote(title)} could be any of {expected} pairs in the report's title, and heads {seen} "
                    + "sections; give the sensors different names in STK, or put their nodes' names in these titles"
            );
        }

        _sharedTitles.Clear();
    }

    private static ILookup<string, NodeText> ByLastName(NodeText[] objects) => objects.ToLookup(node => node.Written);

    private static (NodeText[] Froms, NodeText[] Tos)? ObjectsOfReport(CsvRow row)
    {
        if (!row.Cells.Any(cell => cell.Contains("-To-", StringComparison.Ordinal)))
            return null;
        var title = ReportTitle().Match(row.Text);
        NodeText[] froms = ObjectsIn(title.Groups["from"].Value);
        NodeText[] tos = ObjectsIn(title.Groups["to"].Value);
        return froms.Length > 0 && tos.Length > 0 ? (froms, tos) : null;
    }

    private static NodeText[] ObjectsIn(string list) =>
        [.. list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(StkObject.Parse).OfType<NodeText>()];

    [GeneratedRegex(@"^(?>(?<from>[^:]+?)-To-)(?<to>[^:]+):\s")]
    private static partial Regex ReportTitle();

    [GeneratedRegex(
        @"^(?>(?<from>[^\s:]+?)-To-)(?<to>[^\s:]+):?$|^(?=\S*/)(?<from>[^\s:]+) to (?=\S*/)(?<to>[^\s:]+):?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SectionTitle();

    [GeneratedRegex(@"^(?<from>[^.\s]+?)-To-(?<to>[^.\s]+?)(_Access[^.]*|\s[^.]*)?(\.|$)")]
    private static partial Regex FileName();

    private WindowEnds PairOfSection(Match title)
    {
        string from = title.Groups["from"].Value;
        string to = title.Groups["to"].Value;

        // "Satellite-1-To-Facility-2" has two plain names.
        bool IsPath(string text) => StkObject.Parse(text) is { } node && !node.Name.All(char.IsAsciiDigit);
        bool hasPaths = IsPath(from) && IsPath(to);
        NodeText[] froms = Candidates(from, _froms, _tos, hasPaths);
        NodeText[] tos = Candidates(to, _tos, _froms, hasPaths);
        if (froms.Length == 1 && tos.Length == 1)
            return new(froms[0], tos[0], HasNoDirection: true);

        long pairs = (long)froms.Length * tos.Length;
        var (line, seen, _) = _sharedTitles.GetValueOrDefault(title.Value, (draft.Line, 0, 0));
        _sharedTitles[title.Value] = (line, seen + 1, pairs);
        var first = froms[seen / tos.Length % froms.Length];
        var second = tos[seen % tos.Length];
        return new(first with { Written = first.Name }, second with { Written = second.Name }, HasNoDirection: true);
    }

    /// <summary>The objects that one half of a section's title could mean.</summary>
    private static NodeText[] Candidates(
        string text,
        ILookup<string, NodeText> ownSide,
        ILookup<string, NodeText> otherSide,
        bool isPath
    )
    {
        if (ownSide.Contains(text))
            return [.. ownSide[text]];
        if (otherSide[text].Take(2).ToArray() is [var only])
            return [only];
        var parsed = isPath ? StkObject.Parse(text) : StkObject.ParseCell(text);
        return [(parsed ?? NodeText.Plain(text)) with { Written = text }];
    }
}
