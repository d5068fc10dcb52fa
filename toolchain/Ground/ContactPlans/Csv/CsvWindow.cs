using Fsw.Ground.ContactPlans.Reports;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>A row of a table, with the header that it stands under.</summary>
/// <param name="Ends">Null for a take or a forecast.</param>
internal sealed record CsvWindow(CsvRow Row, CsvHeader Header, WindowEnds? Ends)
{
    /// <summary>The zone that the titles and remarks around it name.</summary>
    public ClockZone? TitleZone { get; set; }

    /// <summary>The text that gives a quantity, which is empty if there is none.</summary>
    public string this[Quantity quantity]
    {
        get
        {
            string cell = Header.Cell(Row, quantity);
            if (quantity.IsTime() && Header.DayColumn is { } dayColumn && IsTimeOfDay(cell))
                return $"{Row[dayColumn]} {cell}".Trim();
            return cell;
        }
    }

    public string LinkType => Header.LinkTypeColumn is { } column ? Row[column] : "";

    /// <summary>Whether its end is -1, which stands for the end of the plan.</summary>
    public bool IsOpenEnded => IsMinusOne(this[Quantity.End]);

    /// <summary>Whether a cell is only a time of day, and the row has the date.</summary>
    public bool IsOnRowsDay(Quantity quantity) =>
        Header.DayColumn is not null && IsTimeOfDay(Header.Cell(Row, quantity));

    /// <summary>An ignored column that has the time of day for a cell which has only a date, or null.</summary>
    public Heading? IgnoredTimeOfDay(Quantity quantity)
    {
        if (Header.LookAlikes.Count == 0 || this[quantity].Contains(':'))
            return null;
        return Header.LookAlikes.FirstOrDefault(other => other.Quantity == quantity && IsTimeOfDay(Row[other.Column]));
    }

    public void NoteOddCells(PlanDraft draft)
    {
        if (Header.Row.ReachesBeyond(Row))
            draft.Note("the row has fewer cells than the header");
        if (Row.Cells.Any(cell => cell.Contains('\n')))
            draft.Note($"a cell in quotes runs over several lines, and no {draft.Kind.RowName} is read from them");
    }

    private static bool IsMinusOne(string cell) =>
        Enum.GetValues<DecimalMark>().Any(mark => NumberText.Parse(cell, mark) == -1);

    private static bool IsTimeOfDay(string cell) => cell is [_, ':', ..] or [_, _, ':', ..];
}
