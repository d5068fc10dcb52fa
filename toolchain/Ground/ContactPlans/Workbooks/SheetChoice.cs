using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Workbooks;

/// <summary>Chooses the sheets to read. Two tables may be a plan and its older version, so none is guessed.</summary>
internal static class SheetChoice
{
    /// <param name="named">What the operator asks for. The workbook has read only those, if there are any.</param>
    public static List<Sheet> Of(
        Workbook book,
        Func<Sheet, PlanDraft> draftOf,
        IReadOnlyList<string> named,
        TableKind kind
    )
    {
        bool wantsAll = book.WantsAllSheets;
        if (named.Count > 0 && !wantsAll)
            return book.Sheets;

        var filled = book.Sheets.FindAll(sheet => sheet.Rows.Length > 0);
        if (filled.Count == 0)
            throw new InvalidDataException($"{book.Path}: every sheet is empty or hidden, expected a table");
        var tables = filled.FindAll(sheet => HoldsTable(sheet, draftOf(sheet)));
        if (tables.Count == 0)
        {
            // Unless the operator names their columns, reading the first of them will say what it lacks.
            bool hasColumns = NamedColumns.Of(draftOf(filled[0]).Settings) is not null;
            tables = hasColumns ? filled : [filled[0]];
        }

        if (tables.Count == 1 || wantsAll)
            return tables;

        string names = string.Join(", ", tables.Select(sheet => Spelling.Quote(sheet.Name)));
        string advice = kind.IsWindows
            ? $"give --sheet NAME for each one to read, or --sheet {Workbook.AllSheets}"
            : "expected one";
        throw new InvalidDataException($"{book.Path}: the sheets {names} each have a table; {advice}");
    }

    /// <summary>One workbook may hold a plan, its takes and a forecast, which all have a start and an end.</summary>
    private static bool HoldsTable(Sheet sheet, PlanDraft draft)
    {
        if (draft.Kind.IsWindows)
            return CsvLayout.HasHeader(sheet.Rows, draft);

        Quantity[] own = draft.Kind.IsTakes ? [Quantity.Volume, Quantity.Rate] : [Quantity.Confidence, Quantity.Cloud];
        var asWindows = new PlanDraft(draft.Path, draft.Settings);
        bool HasTwoNodes(CsvRow row) =>
            CsvHeader.Of(row, asWindows) is { } header && header.Has(Quantity.From) && header.Has(Quantity.To);

        var topRows = sheet.Rows.Take(CsvLayout.MaxRowsAboveHeader);
        return topRows.Any(row =>
            CsvHeader.Of(row, draft) is { } header && own.Any(header.Has) && !(draft.Kind.IsTakes && HasTwoNodes(row))
        );
    }
}
