using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>The row that names a table's columns.</summary>
internal sealed partial class CsvHeader
{
    private readonly Heading[] _headings;
    private readonly List<string> _ignored = [];

    private CsvHeader(CsvRow row, PlanSettings settings)
    {
        Row = row;
        List<Heading> headings = [];
        foreach (var (column, cell) in row.Cells.Index().Where(cell => cell.Item.Length > 0))
        {
            string? meaning = settings
                .Columns.LastOrDefault(given => given.Heading.Equals(cell, StringComparison.OrdinalIgnoreCase))
                .Meaning;
            if (Heading.Read(column, meaning ?? cell) is { } heading)
                headings.Add(heading with { Text = cell });
            else if (meaning is null && DayColumn is null && DayHeading().IsMatch(cell))
                DayColumn = column;
            else if (meaning is null)
                _ignored.Add(cell);
        }

        // "Start elevation (deg)" stands beside "Start time" in many reports.
        _headings =
        [
            .. headings.Where(heading =>
                !IsAside(heading) || headings.All(other => other.Quantity != heading.Quantity || IsAside(other))
            ),
        ];
        _ignored.AddRange(headings.Except(_headings).Select(heading => heading.Text));
    }

    public CsvRow Row { get; }

    /// <summary>A column with one date for the whole row.</summary>
    public int? DayColumn { get; }

    public Heading? this[Quantity quantity] => Array.Find(_headings, heading => heading.Quantity == quantity);

    /// <summary>Null unless the row names a start, and an end or a duration.</summary>
    public static CsvHeader? Of(CsvRow row, PlanSettings settings) =>
        new CsvHeader(row, settings) is var header
        && header[Quantity.Start] is not null
        && (header[Quantity.End] ?? header[Quantity.Duration]) is not null
            ? header
            : null;

    /// <summary>Joins the row below to the header, if it holds nothing but units.</summary>
    public CsvHeader? WithUnits(CsvRow below, PlanSettings settings)
    {
        string[] units = [.. below.Cells.Select(cell => cell.Trim('(', ')', '[', ']'))];
        bool IsUnit(string unit) =>
            unit.ToUpperInvariant() is "UTC" or "UTCG"
            || (Units.LightSeconds(unit) ?? Units.BitsPerS(unit)) is not null;
        if (units.Any(unit => unit.Any(char.IsAsciiDigit)) || !units.Any(IsUnit))
            return null;
        bool Lacks(int column) =>
            column < units.Length
            && units[column].Length > 0
            && _headings.Any(heading =>
                heading.Column == column && heading.Quantity > Quantity.To && heading.LacksUnit
            );
        return Of(
            Row with
            {
                Cells = [.. Row.Cells.Select((cell, column) => Lacks(column) ? $"{cell} ({units[column]})" : cell)],
            },
            settings
        );
    }

    public void Check(PlanDraft draft)
    {
        draft.Line = Row.Line;
        if (
            _headings.GroupBy(heading => heading.Quantity).FirstOrDefault(same => same.Count() > 1)?.ToArray()
                is [var one, var other, ..]
            && !IsDateAndTime(one, other)
        )
        {
            throw draft.Error(
                $"{Spelling.Quote(one.Text)} and {Spelling.Quote(other.Text)} name the same thing; give --column \"{other.Text}=ignore\" for the one to leave out"
            );
        }

        foreach (
            var (heading, _) in draft.Settings.Columns.Where(given =>
                !Row.Cells.Contains(given.Heading, StringComparer.OrdinalIgnoreCase)
            )
        )
        {
            draft.Note($"--column names {Spelling.Quote(heading)}, which is not in this header");
        }

        if (_ignored.Count > 0)
            draft.Note($"columns that are ignored: {string.Join(", ", _ignored.Select(Spelling.Quote))}");
    }

    /// <summary>A row's cell, or its two cells where the date and the time of day stand apart.</summary>
    public string Cell(CsvRow row, Quantity quantity) =>
        string.Join(
                ' ',
                _headings
                    .Where(heading => heading.Quantity == quantity)
                    .OrderBy(heading => !IsDate(heading))
                    .Select(heading => row[heading.Column])
            )
            .Trim();

    private static bool IsDate(Heading heading) =>
        heading.Text.Contains("date", StringComparison.OrdinalIgnoreCase)
        && !heading.Text.Contains("time", StringComparison.OrdinalIgnoreCase);

    private static bool IsDateAndTime(Heading one, Heading other) =>
        one.Quantity is Quantity.Start or Quantity.End && IsDate(one) != IsDate(other);

    private static bool IsAside(Heading heading) =>
        heading.Quantity switch
        {
            Quantity.Start or Quantity.End => !CsvValues.IsClock(heading.Unit),
            Quantity.Range => heading.Unit.Length > 0 && Units.LightSeconds(heading.Unit) is null,
            _ => false,
        };

    [GeneratedRegex(@"^(date|day)[\s_(\[]*(utcg?|gmt)?[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex DayHeading();
}
