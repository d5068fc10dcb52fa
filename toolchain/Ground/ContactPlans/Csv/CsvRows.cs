using System.Text;
using System.Text.RegularExpressions;

namespace Fsw.Ground.ContactPlans.Csv;

internal sealed record CsvRow(int Line, string[] Cells)
{
    /// <summary>Spreadsheets leave off a row's last cells where they are empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public string Text => string.Join(' ', Cells.Where(cell => cell.Length > 0));
}

/// <summary>
/// Splits a table into trimmed cells, with each row's line. Unlike an RFC 4180 reader it takes a stray quote as a
/// letter, because the free text above a table has them.
/// </summary>
internal static partial class CsvRows
{
    /// <summary>A space stands for columns that are lined up with two spaces or more.</summary>
    public const string Separators = ",;\t| ";

    /// <summary>The rows that hold anything.</summary>
    public static IEnumerable<CsvRow> Split(string text, char separator)
    {
        if (separator == ' ')
            (text, separator) = (Gap().Replace(text, "\t"), '\t');
        List<string> cells = [];
        for (int at = 0, line = 1, start = 0; at <= text.Length; at++)
        {
            // NFKC would do this, but needs the ICU libraries: full-width letters and digits become plain ones.
            cells.Add(
                string.Concat(
                        ReadCell(text, ref at, separator)
                            .Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)
                    )
                    .Trim()
            );
            if (at < text.Length && text[at] == separator)
                continue;
            if (cells.Any(cell => cell.Length > 0))
                yield return new(line, [.. cells]);
            line += 1 + text.AsSpan(start, at - start).Count('\n');
            start = at + 1;
            cells.Clear();
        }
    }

    /// <summary>Leaves the position at the separator or the end of the line.</summary>
    private static string ReadCell(string text, ref int at, char separator)
    {
        int start = at;
        while (at < text.Length && text[at] == ' ')
            at++;
        if (at < text.Length && text[at] == '"')
        {
            var quoted = new StringBuilder();
            for (at++; at < text.Length && (text[at] != '"' || (++at < text.Length && text[at] == '"')); at++)
                quoted.Append(text[at]);
            while (at < text.Length && text[at] == ' ')
                at++;
            if (
                at < text.Length
                    ? text[at] == separator || text[at] == '\n'
                    : text.AsSpan(start + 1).TrimEnd(' ') is [.., '"']
            )
            {
                return quoted.ToString();
            }
        }

        at = text.AsSpan(start).IndexOfAny(separator, '\n') is >= 0 and var length ? start + length : text.Length;
        return text[start..at];
    }

    [GeneratedRegex(@"(?<=\S) {2,}(?=\S)")]
    private static partial Regex Gap();
}
