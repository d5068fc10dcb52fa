namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>A table's row, as trimmed cells.</summary>
/// <param name="Line">The line of the file on which it starts.</param>
internal sealed record CsvRow(int Line, string[] Cells)
{
    /// <summary>Spreadsheets leave off a row's last cells where they are empty.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public IEnumerable<string> FilledCells => Cells.Where(cell => cell.Length > 0);

    public int FilledCount => Cells.Length - Cells.AsSpan().Count("");

    public string Text => string.Join(' ', FilledCells);

    /// <summary>Whether it holds anything to the right of another row's last cell.</summary>
    public bool ReachesBeyond(CsvRow other) => Cells.Skip(other.Cells.Length).Any(cell => cell.Length > 0);

    public CsvRow PaddedTo(int width) =>
        Cells.Length >= width ? this : this with { Cells = [.. Cells, .. Enumerable.Repeat("", width - Cells.Length)] };
}
