using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Tells a file's windows, or its takes, from its titles, headers, rules, comments and totals.</summary>
internal sealed partial class CsvLayout
{
    private const int MaxRowsAboveHeader = 200;

    // Two nodes and two times. A take may have only a node, a time and a volume.
    private const int MinCellsOfAWindow = 4;
    private const int MinCellsOfATake = 3;

    private const char NoSeparator = '\0';

    private readonly PlanDraft _draft;
    private readonly CsvRow[] _rows;
    private readonly List<CsvWindow> _windows = [];

    // The last header and the last title of a pair that stand above the row being read.
    private CsvHeader? _header;
    private (string From, string To)? _pair;

    private int _at;

    private CsvLayout(CsvRow[] rows, PlanDraft draft)
    {
        _rows = rows;
        _draft = draft;
    }

    /// <summary>The first separator with which a row near the top is a header.</summary>
    public static char FindSeparator(string text, PlanDraft draft)
    {
        PlanFileLimits.CheckTable(text, draft.Path);
        foreach (char separator in CsvRows.Separators)
        {
            var topRows = CsvRows.Split(text, separator).Take(MaxRowsAboveHeader);
            if (topRows.Any(row => CsvHeader.Of(row, draft) is not null))
                return separator;
        }

        throw NoHeader(text, draft);
    }

    public static List<CsvWindow> FindWindows(string text, char separator, PlanDraft draft)
    {
        var layout = new CsvLayout([.. CsvRows.Split(text, separator)], draft);
        while (layout._at < layout._rows.Length)
        {
            layout.ReadRow(layout._rows[layout._at]);
            layout._at++;
        }

        return layout._windows;
    }

    private static InvalidDataException NoHeader(string text, PlanDraft draft)
    {
        var lines = CsvRows.Split(text, NoSeparator);
        var first = lines.FirstOrDefault(row => !Comment().IsMatch(row.Text)) ?? new(Line: 1, Cells: []);
        draft.Line = first.Line;
        return draft.Error($"found {Spelling.Quote(first.Text)}, expected {draft.Kind.Expected}");
    }

    private static bool HasTime(CsvRow row, CsvHeader header) =>
        header.Cell(row, Quantity.Start).Any(char.IsAsciiDigit)
        || header.Cell(row, Quantity.End).Any(char.IsAsciiDigit);

    /// <summary>The nodes in a title such as "Relay-To-Goldstone", or null for any other row.</summary>
    private static (string From, string To)? PairInTitle(CsvRow row)
    {
        if (row.FilledCells.Count() != 1)
            return null;
        var title = PairTitle().Match(row.Text);
        return title.Success ? (title.Groups["from"].Value, title.Groups["to"].Value) : null;
    }

    private static bool IsRuleOrComment(CsvRow row) =>
        row.Text.All(letter => letter is '-' or '=' or '_' or ' ' or ':') || Comment().IsMatch(row.Text);

    private static bool IsTotals(CsvRow row) => Totals().IsMatch(row.FilledCells.First());

    /// <summary>Whether a row is one cell of prose.</summary>
    private static bool IsRemark(CsvRow row, CsvHeader header)
    {
        if (row.FilledCells.Count() != 1 || HasTime(row, header))
            return false;
        return row.Text.Count(char.IsAsciiDigit) < row.Text.Count(char.IsLetter);
    }

    [GeneratedRegex(@"^(?<from>[^\s:]+?)-To-(?<to>[^\s:]+):?$", RegexOptions.IgnoreCase)]
    private static partial Regex PairTitle();

    // A spreadsheet's errors start with # too, and are no comments.
    [GeneratedRegex(@"^(#(?!N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|#{3}|[0-9])|//)")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"^((grand |sub)?totals?|sum|average|(global |section )?statistics|(min|max|mean|total) duration):?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Totals();

    private void ReadRow(CsvRow row)
    {
        _draft.Line = row.Line;
        bool hasTime = _header is not null && HasTime(row, _header);
        if (!hasTime && CsvHeader.Of(row, _draft) is { } header)
            BeginTable(header);
        else if (!hasTime && PairInTitle(row) is { } pair)
            _pair = pair;
        else if (_header is not null)
            ReadRowOfTable(row, _header);
    }

    private void BeginTable(CsvHeader header)
    {
        if (_header is null)
            NoteWindowAbove(header);

        var below = _rows.ElementAtOrDefault(_at + 1);
        var withUnits = below is null ? null : header.WithUnits(below, _draft);
        if (withUnits is not null)
            _at++;
        _header = withUnits ?? header;
        _header.Check(_draft);
    }

    // Sorting a sheet can move its header down among the windows.
    private void NoteWindowAbove(CsvHeader header)
    {
        int minCells = _draft.Kind.IsWindows ? MinCellsOfAWindow : MinCellsOfATake;
        bool LooksLikeAWindow(CsvRow row) =>
            row.Cells.Length == header.Row.Cells.Length && row.FilledCells.Count() >= minCells && HasTime(row, header);

        var stray = _rows.Take(_at).FirstOrDefault(LooksLikeAWindow);
        if (stray is not null)
            _draft.Note($"line {stray.Line} looks like a {_draft.Kind.RowName}, but all above this header is ignored");
    }

    /// <summary>A row below the header is a rule, a comment, a total or a remark. Any other must be a window.</summary>
    private void ReadRowOfTable(CsvRow row, CsvHeader header)
    {
        if (IsRuleOrComment(row))
            return;
        if (IsTotals(row) || IsRemark(row, header))
        {
            _draft.Note($"a row of totals or remarks is no {_draft.Kind.RowName}, and is ignored");
            return;
        }

        if (row.ReachesBeyond(header.Row))
        {
            throw _draft.Error(
                $"found {row.Cells.Length} cells, expected {header.Row.Cells.Length} as on line {header.Row.Line}; "
                    + "a cell that holds the separator needs quotes"
            );
        }

        if (!_draft.Kind.IsForecast)
            CheckThatNodesAreNamed(header);
        _windows.Add(new(row, header, _pair));
    }

    /// <summary>Either the header names both nodes, or it names neither and a title does. A take has one.</summary>
    private void CheckThatNodesAreNamed(CsvHeader header)
    {
        bool hasFrom = header.Has(Quantity.From);
        bool hasTo = header.Has(Quantity.To);
        bool isTakes = _draft.Kind.IsTakes;
        if (hasFrom && (hasTo || isTakes))
            return;
        if (!hasFrom && !hasTo && !isTakes && _pair is not null)
            return;

        string missingOfWindow = hasFrom ? "to" : "from";
        string missing = isTakes ? "node" : missingOfWindow;
        string advice = isTakes ? "" : $"; give {_draft.Kind.Naming("HEADING", missing)}";
        _draft.Line = header.Row.Line;
        throw _draft.Error(
            $"found the columns {string.Join(", ", header.Row.Cells)}, expected one called \"{missing}\"{advice}"
        );
    }
}
