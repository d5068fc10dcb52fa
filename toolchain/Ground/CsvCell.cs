using System.Buffers;

namespace Fsw.Ground;

/// <summary>Writes the cells of a CSV file (RFC 4180) that a spreadsheet may open.</summary>
public static class CsvCell
{
    private const string FormulaStarts = "=+-@";

    // Where a comma is the decimal mark, a spreadsheet parts cells at semicolons or tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");

    /// <summary>
    /// A text that stays text. One that a spreadsheet would take for a formula gets an apostrophe in front. A number
    /// is not for this, since a negative one would become text too.
    /// </summary>
    public static string Text(string text)
    {
        string cell = CouldBeFormula(text) ? $"'{text}" : text;
        return cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
    }

    // A spreadsheet may drop the blanks that a cell starts with before it looks for a formula.
    private static bool CouldBeFormula(string text) =>
        text is ['\t' or '\r', ..] || (text.TrimStart() is [var first, ..] && FormulaStarts.Contains(first));
}
