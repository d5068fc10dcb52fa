using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>The most that a contact plan's file, or any other table, may hold. docs/limits.md states it.</summary>
internal static class PlanFileLimits
{
    /// <summary>Twice the windows that a node takes, since a file may list each both ways.</summary>
    public const int Contacts = 2_000_000;

    public const int Nodes = 20_000;

    /// <summary>ION has a contact, a range and a position for each window.</summary>
    public const int CommandLines = 3 * Contacts;

    public const int Rows = Contacts;
    public const int Cells = 20_000_000;

    public const int Columns = 500;

    /// <summary>
    /// The titles, headers and remarks of a table, each of whose cells is tried as a heading. A report has some
    /// hundreds of characters of those for each pair of nodes.
    /// </summary>
    public const int LettersOutsideWindows = 16_000_000;

    public const int RowsOutsideWindows = 500_000;

    public const int KindsOfNote = 200;

    private const string OtherRows = "rows of titles, headers and remarks";

    /// <summary>The same rows, which stop at the first that passes a limit, before they are all kept.</summary>
    public static IEnumerable<CsvRow> Checked(IEnumerable<CsvRow> rows, PlanDraft draft)
    {
        int rowsWithoutDigits = 0;
        foreach (var row in rows)
        {
            CheckColumns(row, draft);
            if (!Array.Exists(row.Cells, cell => cell.AsSpan().ContainsAnyInRange('0', '9')))
                rowsWithoutDigits++;
            if (rowsWithoutDigits > RowsOutsideWindows)
                throw InputLimits.Refusal($"{draft.Path}:{row.Line}", RowsOutsideWindows, OtherRows);
            yield return row;
        }
    }

    public static void CheckCounts(int contacts, int nodes, PlanDraft draft)
    {
        if (contacts > Contacts)
            throw InputLimits.Refusal($"{draft.Path}:{draft.Line}", Contacts, "contacts");
        if (nodes > Nodes)
            throw InputLimits.Refusal($"{draft.Path}:{draft.Line}", Nodes, "nodes");
    }

    /// <summary>Counts a row that is about to be tried as a header.</summary>
    public static void CheckRowOutsideWindows(CsvRow row, PlanDraft draft)
    {
        CheckColumns(row, draft);
        var (rows, letters) = draft.TriedAsHeaders;
        draft.TriedAsHeaders = (rows + 1, letters + row.FilledCells.Sum(cell => cell.Length + 1));
        if (draft.TriedAsHeaders.Rows > RowsOutsideWindows)
            throw InputLimits.Refusal($"{draft.Path}:{row.Line}", RowsOutsideWindows, OtherRows);
        if (draft.TriedAsHeaders.Letters > LettersOutsideWindows)
        {
            string place = $"{draft.Path}:{row.Line}";
            throw InputLimits.Refusal(place, LettersOutsideWindows, "characters of titles, headers and remarks");
        }
    }

    /// <summary>
    /// Checks a table before it is split. Its separator is not yet known, so it is taken to be the commonest.
    /// </summary>
    public static void CheckTable(string text, string path)
    {
        TextLines.CheckLimits(text, path, Rows);
        var all = text.AsSpan();
        int separators = Math.Max(Math.Max(all.Count(','), all.Count(';')), all.Count('|'));
        if (Math.Max(separators, all.Count('\t') + GapsIn(all)) > Cells)
            throw InputLimits.Refusal(path, Cells, "cells");
    }

    private static void CheckColumns(CsvRow row, PlanDraft draft)
    {
        if (row.FilledCount > Columns)
            throw InputLimits.Refusal($"{draft.Path}:{row.Line}", Columns, "columns");
    }

    /// <summary>The runs of two spaces or more, which part the cells of a table that is lined up.</summary>
    private static int GapsIn(ReadOnlySpan<char> text)
    {
        int gaps = 0;
        for (int at = text.IndexOf("  "); at >= 0; at = text.IndexOf("  "))
        {
            gaps++;
            text = text[at..].TrimStart(' ');
        }

        return gaps;
    }
}
