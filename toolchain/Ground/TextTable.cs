using System.Text;

namespace Fsw.Ground;

public static class TextTable
{
    private const string ColumnGap = "  ";

    /// <summary>Rows of equal length as lines, each column as wide as its widest cell.</summary>
    public static string Of(IReadOnlyList<string[]> rows, string indent = "")
    {
        if (rows.Count == 0)
            return "";
        int[] widths = new int[rows[0].Length];
        for (int column = 0; column < widths.Length; column++)
            widths[column] = rows.Max(row => row[column].Length);

        var text = new StringBuilder();
        foreach (string[] row in rows)
        {
            var cells = row.Select((cell, column) => cell.PadRight(widths[column]));
            string line = indent + string.Join(ColumnGap, cells);
            text.Append(line.TrimEnd()).Append('\n');
        }

        return text.ToString();
    }
}
