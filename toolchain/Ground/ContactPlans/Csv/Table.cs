using Fsw.Ground.ContactPlans.Reports;
using Fsw.Ground.ContactPlans.Workbooks;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>The windows, takes or forecasts of one text file or one sheet, with their cells still unread.</summary>
internal sealed record Table(PlanDraft Draft, List<CsvWindow> Windows, char Separator)
{
    /// <summary>A table of takes or a forecast, from a text file or a workbook.</summary>
    public static Table Read(string path, PlanSettings settings, TableKind kind)
    {
        if (Workbook.IsAt(path))
            return OfWorkbook(path, settings, kind, new([]))[0];
        return OfText(InputFile.ReadText(path), new(path, settings) { Kind = kind }, new([]));
    }

    public static Table OfText(string text, PlanDraft draft, GivenPairs pairs)
    {
        PlanFileLimits.CheckTable(text, draft.Path);
        foreach (char separator in CsvRows.Separators)
        {
            var rows = CsvRows.Split(text, separator);
            if (CsvLayout.HasHeader(rows, draft))
                return new(draft, CsvLayout.FindWindows(rows, draft, pairs), separator);
        }

        if (NamedColumns.Of(draft.Settings) is { } columns)
        {
            var (rows, separator) = columns.Split(text);
            return new(draft, CsvLayout.FindWindows(rows, draft, pairs, columns.Header), separator);
        }

        var lines = CsvRows.Split(text, CsvRows.NoSeparator);
        return CsvLayout.IsEmptyReport(lines, draft) ? new(draft, [], ' ') : throw CsvLayout.NoHeader(lines, draft);
    }

    /// <summary>The sheets that the operator names, or else the one sheet that has a table.</summary>
    public static List<Table> OfWorkbook(string path, PlanSettings settings, TableKind kind, GivenPairs pairs)
    {
        // A number in a sheet has no decimal mark, so it is written with the one that it will be read with.
        var mark = settings.DecimalMark ?? DecimalMark.Point;
        var marked = settings with { DecimalMark = mark };
        var book = Workbook.Read(path, mark, settings.Sheets);
        PlanDraft DraftOf(Sheet sheet) => new(book.PathOf(sheet), marked) { Kind = kind, Line = 1 };

        var sheets = SheetChoice.Of(book, DraftOf, settings.Sheets, kind);
        List<Table> tables = [.. sheets.Select(sheet => OfSheet(sheet, DraftOf(sheet), pairs))];
        foreach (string note in book.Notes)
            tables[0].Draft.Note(note);
        return tables;
    }

    private static Table OfSheet(Sheet sheet, PlanDraft draft, GivenPairs pairs)
    {
        if (CsvLayout.HasHeader(sheet.Rows, draft))
            return new(draft, CsvLayout.FindWindows(sheet.Rows, draft, pairs), ',');
        if (NamedColumns.Of(draft.Settings) is { } columns)
            return new(draft, CsvLayout.FindWindows(sheet.Rows, draft, pairs, columns.Header), ',');
        if (CsvLayout.IsEmptyReport(sheet.Rows, draft))
            return new(draft, [], ',');
        throw CsvLayout.NoHeader(sheet.Rows, draft);
    }
}
