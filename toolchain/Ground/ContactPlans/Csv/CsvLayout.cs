using System.Text.RegularExpressions;
using Fsw.Ground.ContactPlans.Reports;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Tells a file's windows, or its takes, from its titles, headers, rules, comments and totals.</summary>
internal sealed partial class CsvLayout
{
    public const int MaxRowsAboveHeader = 200;

    // Two nodes and two times. A take may have only a node, a time and a volume.
    private const int MinCellsOfAWindow = 4;
    private const int MinCellsOfATake = 3;

    // STK puts the time of printing above a report's title, and may put the terms of its licence between them.
    private const int MaxRowsFromStampToTitle = 2;

    private const string NoEventsNote = "the report says that a pair has no contact";

    private readonly PlanDraft _draft;
    private readonly CsvRow[] _rows;
    private readonly TableEnds _ends;
    private readonly TitleZones _zones;
    private readonly List<CsvWindow> _windows = [];

    // The last header that stands above the row being read, and the number of windows above that header.
    private CsvHeader? _header;
    private int _windowsAboveHeader;

    private bool _headerIsGiven;
    private bool _isInStatistics;
    private int _at;

    private CsvLayout(CsvRow[] rows, PlanDraft draft, GivenPairs pairs)
    {
        _rows = rows;
        _draft = draft;
        _ends = new(draft, pairs);
        _zones = new(draft);
    }

    /// <summary>Whether a row near the top is a header.</summary>
    public static bool HasHeader(IEnumerable<CsvRow> rows, PlanDraft draft)
    {
        int rowsLeft = MaxRowsAboveHeader;
        foreach (var row in rows)
        {
            if (CsvHeader.Of(row, draft) is not null || GmatRows.HeadsSamples(row))
                return true;

            // A report may start with any number of pairs that have no contact, and so no header.
            rowsLeft = NoEvents().IsMatch(row[0]) ? MaxRowsAboveHeader : rowsLeft - 1;
            if (rowsLeft == 0)
                break;
        }

        return false;
    }

    /// <param name="givenHeader">For a table that has none.</param>
    public static List<CsvWindow> FindWindows(
        IEnumerable<CsvRow> rows,
        PlanDraft draft,
        GivenPairs pairs,
        CsvRow? givenHeader = null
    )
    {
        var layout = new CsvLayout([.. GmatRows.AsPasses(PlanFileLimits.Checked(rows, draft))], draft, pairs);
        if (givenHeader is not null)
            layout.BeginGivenTable(givenHeader);
        while (layout._at < layout._rows.Length)
        {
            layout.ReadRow(layout._rows[layout._at]);
            layout._at++;
        }

        layout._ends.EndFile();
        foreach (var (window, zone) in layout._windows.Zip(layout._zones.OfRows(layout._windows.Count)))
            window.TitleZone = zone;
        return layout._windows;
    }

    /// <summary>For a file that has no header: whether it reports no contact at all, which is then noted.</summary>
    public static bool IsEmptyReport(IEnumerable<CsvRow> rows, PlanDraft draft)
    {
        var said = rows.Take(MaxRowsAboveHeader).FirstOrDefault(row => NoEvents().IsMatch(row.Text));
        if (said is null || !draft.Kind.IsWindows)
            return false;

        // Two times in a row are a window, under a header that is not known.
        if (rows.Any(row => TwoClocks().IsMatch(row.Text) && !NoEvents().IsMatch(row.Text)))
            return false;
        draft.Line = said.Line;
        draft.Note(NoEventsNote);
        return true;
    }

    public static InvalidDataException NoHeader(IEnumerable<CsvRow> rows, PlanDraft draft)
    {
        var first = rows.FirstOrDefault(row => !Comment().IsMatch(row.Text)) ?? new(Line: 1, Cells: []);
        draft.Line = first.Line;
        return draft.Error($"found {Spelling.Quote(first.Text)}, expected {draft.Kind.Expected}");
    }

    private static bool HasTime(CsvRow row, CsvHeader header) =>
        header.Cell(row, Quantity.Start).Any(char.IsAsciiDigit)
        || header.Cell(row, Quantity.End).Any(char.IsAsciiDigit);

    private static bool IsRule(string text) => !text.AsSpan().ContainsAnyExcept("-=_ :");

    private static bool IsProse(string text) => text.Count(char.IsAsciiDigit) < text.Count(char.IsLetter);

    /// <summary>Whether a row has words, and no time, where its start should be.</summary>
    private static bool IsTitle(CsvRow row, CsvHeader header)
    {
        string start = header.Cell(row, Quantity.Start);
        return IsProse(start.Length > 0 ? start : row.Text) && !TwoClocks().IsMatch(row.Text);
    }

    /// <summary>Whether a row is one cell of prose.</summary>
    private static bool IsRemark(CsvRow row, CsvHeader header)
    {
        if (row.FilledCount != 1 || !IsProse(row.Text))
            return false;
        return !HasTime(row, header) || AboutTimes().IsMatch(row.Text);
    }

    // A spreadsheet's errors start with # too, and are no comments.
    [GeneratedRegex(@"^(#(?!N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|#{3}|[0-9])|//)")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^((grand |sub)?totals?|sum|average|(min|max|mean|total) duration):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Totals();

    [GeneratedRegex(@"^(global |section )?statistics:?$", RegexOptions.IgnoreCase)]
    private static partial Regex StatisticsTitle();

    [GeneratedRegex(@"^(min|max|mean|total) ", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    [GeneratedRegex(@"^(no access(es)? found|there are no contact events)", RegexOptions.IgnoreCase)]
    private static partial Regex NoEvents();

    [GeneratedRegex(@"^number of events\s*:\s*(?<count>[0-9]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex EventCount();

    [GeneratedRegex(@"\b(times|(time)?zone)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AboutTimes();

    [GeneratedRegex(@"[0-9]:[0-5][0-9]\S{0,12}[\s,;|].{0,40}[\sT-][0-9]{1,2}:[0-5][0-9]")]
    private static partial Regex TwoClocks();

    private void ReadRow(CsvRow row)
    {
        _draft.Line = row.Line;
        string text = row.Text;
        if (_draft.Kind.IsWindows && TryReadRowOfReport(row, text))
            return;

        bool hasTime = _header is not null && HasTime(row, _header);
        if (!hasTime && CsvHeader.Of(row, _draft) is { } header)
            BeginTable(header);
        else if (_header is null || Comment().IsMatch(text))
            _zones.Read(text, _windows.Count);
        else if (!IsRule(text))
            ReadRowOfTable(row, _header);
    }

    /// <summary>Takes in a row if it is one that orbit tools put between their tables.</summary>
    private bool TryReadRowOfReport(CsvRow row, string text)
    {
        if (_ends.TryReadTitle(row, out string remark))
        {
            _zones.Read(remark, _windows.Count);
            return true;
        }

        if (NoEvents().IsMatch(text))
        {
            _draft.Note(NoEventsNote);
            _windowsAboveHeader = _windows.Count;
            return true;
        }

        if (EventCount().Match(text) is { Success: true } events)
        {
            int rows = _windows.Count - _windowsAboveHeader;
            if (events.Groups["count"].Value != $"{rows}")
                _draft.Note($"the report counts {events.Groups["count"].Value} events here, and has rows for {rows}");
            _windowsAboveHeader = _windows.Count;
            return true;
        }

        if (row.FilledCount > 1 || !_rows.Skip(_at + 1).Take(MaxRowsFromStampToTitle).Any(StkTitles.IsReportTitle))
            return false;
        return DateText.Readings(text).Length > 0;
    }

    private void BeginGivenTable(CsvRow row)
    {
        _draft.Line = row.Line;
        _header = CsvHeader.Of(row, _draft)
            ?? throw _draft.Error("the table has no header, so --columns must name a start, and an end or a duration");
        _headerIsGiven = true;
        _header.Check(_draft, _ends.ColumnsUsedOf(_header));
    }

    private void BeginTable(CsvHeader header)
    {
        if (_header is null)
            NoteWindowAbove(header);
        if (_draft.Settings.Header.Count > 0)
            _draft.NoteOnce("--columns is not used, since the table has a header");

        var below = _rows.ElementAtOrDefault(_at + 1);
        var withUnits = below is null ? null : header.WithUnits(below, _draft);
        if (withUnits is not null)
            _at++;
        _header = withUnits ?? header;
        _headerIsGiven = false;
        _windowsAboveHeader = _windows.Count;
        _header.Check(_draft, _ends.ColumnsUsedOf(_header));

        // A sheet may have its remark on the times beside its headings.
        foreach (string cell in header.Row.Cells.Where(cell => AboutTimes().IsMatch(cell)))
            _zones.Read(cell, _windows.Count);
    }

    // Sorting a sheet can move its header down among the windows.
    private void NoteWindowAbove(CsvHeader header)
    {
        int minCells = _draft.Kind.IsWindows ? MinCellsOfAWindow : MinCellsOfATake;
        bool LooksLikeAWindow(CsvRow row) =>
            row.Cells.Length == header.Row.Cells.Length
            && row.FilledCount >= Math.Min(minCells, header.Row.FilledCount)
            && HasTime(row, header);

        var stray = _rows.Take(_at).FirstOrDefault(LooksLikeAWindow);
        if (stray is not null)
            _draft.Note($"line {stray.Line} looks like a {_draft.Kind.RowName}, but all above this header is ignored");
    }

    /// <summary>A row below the header may be a total or a remark. Any other must be a window.</summary>
    private void ReadRowOfTable(CsvRow row, CsvHeader header)
    {
        string first = row.FilledCells.First();
        _isInStatistics = StatisticsTitle().IsMatch(first) || (_isInStatistics && Statistic().IsMatch(first));
        bool isTitle = _headerIsGiven && _windows.Count == 0 && IsTitle(row, header);
        bool isRemark = isTitle || IsRemark(row, header);
        if (isRemark)
            _zones.Read(row.Text, _windows.Count);
        if (isRemark || _isInStatistics || Totals().IsMatch(first))
        {
            _draft.Note($"a row of totals or remarks is no {_draft.Kind.RowName}, and is ignored");
            return;
        }

        if (row.ReachesBeyond(header.Row))
        {
            string where = _headerIsGiven ? "as --columns names" : $"as on line {header.Row.Line}";
            throw _draft.Error(
                $"found {row.Cells.Length} cells, expected {header.Row.Cells.Length} {where}; "
                    + "a cell that holds the separator needs quotes"
            );
        }

        if (_draft.Kind.IsTakes && !header.Has(Quantity.From))
        {
            _draft.Line = header.Row.Line;
            string columns = string.Join(", ", header.Row.Cells);
            throw _draft.Error($"found the columns {columns}, expected one called \"node\"");
        }

        _windows.Add(new(row, header, _draft.Kind.IsWindows ? _ends.Of(row, header) : null));
    }
}
