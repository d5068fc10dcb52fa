namespace Fsw.Ground;

public static class TextTable
{
    /// <summary>Rows of equal length as lines, each column as wide as its widest cell.</summary>
    public static string Of(IReadOnlyList<string[]> rows, string indent = "")
    {
        int[] widths =
        [
            .. Enumerable
                .Range(0, rows.Count > 0 ? rows[0].Length : 0)
                .Select(column => rows.Max(row => row[column].Length)),
        ];
        return string.Concat(
            rows.Select(row =>
                (indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd()
                + "\n"
            )
        );
    }
}
