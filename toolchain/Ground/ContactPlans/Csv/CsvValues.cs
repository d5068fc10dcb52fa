using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>A row of a table, with the header that it stands under and the nodes that a title above it names.</summary>
internal sealed record CsvWindow(CsvRow Row, CsvHeader Header, (string From, string To)? Pair)
{
    public string this[Quantity quantity] =>
        quantity switch
        {
            Quantity.From when Header[quantity] is null => Pair!.Value.From,
            Quantity.To when Header[quantity] is null => Pair!.Value.To,
            Quantity.Start or Quantity.End when IsOnRowsDay(quantity) =>
                $"{Row[Header.DayColumn!.Value]} {Header.Cell(Row, quantity)}".Trim(),
            _ => Header.Cell(Row, quantity),
        };

    /// <summary>Whether a cell is only a time of day, and the row has the date.</summary>
    public bool IsOnRowsDay(Quantity quantity) =>
        Header.DayColumn is not null && Header.Cell(Row, quantity) is [_, ':', ..] or [_, _, ':', ..];
}

/// <summary>Reads a table's times and numbers. The whole table settles the order of dates and the decimal mark, where one cell cannot.</summary>
internal sealed partial class CsvValues
{
    // A spreadsheet counts days from 1899-12-30. These are 1970, 2000 and 2100.
    private const double UnixEpochSerial = 25569,
        LeastSerial = 36526,
        MostSerial = 73051;

    private const double LastHoursAndMinutes = 2400;

    private readonly PlanDraft _draft;
    private readonly DateOrder? _order;
    private readonly DecimalMark? _mark;
    private readonly double _leastTime = double.MaxValue;
    private readonly double _mostTime;
    private readonly bool _hasFraction;

    public CsvValues(PlanDraft draft, List<CsvWindow> windows, char separator)
    {
        _draft = draft;
        string[] times =
        [
            .. windows
                .SelectMany(window => new[] { window[Quantity.Start], window[Quantity.End] })
                .Where(cell => cell.Length > 0),
        ];
        _order = OnlyFit<DateOrder>(times.Where(cell => !YearFirst().IsMatch(cell)), (cell, order) =>
            DateText.Parse(cell, order) is not null
        );
        var numbers = windows.SelectMany(window =>
            Enum.GetValues<Quantity>()
                .Where(quantity => quantity > Quantity.To)
                .Select(quantity => Split(window[quantity]).Number)
        );
        _mark = draft.Settings.DecimalMark
            ?? OnlyFit<DecimalMark>(numbers, (cell, mark) => NumberText.Parse(cell, mark) is not null)
            ?? (separator is ',' or ' ' ? DecimalMark.Point : null);
        foreach (
            double time in times.Select(cell => NumberText.Parse(cell, _mark ?? DecimalMark.Point)).OfType<double>()
        )
        {
            (_leastTime, _mostTime, _hasFraction) = (
                Math.Min(_leastTime, time),
                Math.Max(_mostTime, time),
                _hasFraction || !double.IsInteger(time)
            );
        }
    }

    public static bool IsClock(string unit) =>
        IsUtc(unit) || IsUnix(unit) || unit.ToLowerInvariant() is "" or "serial" || Units.Seconds(unit) is not null;

    public double TimeS(CsvWindow window, Quantity quantity)
    {
        var (heading, cell) = (window.Header[quantity]!, window[quantity]);
        string option = $"--column \"{heading.Text}={quantity.ToString().ToLowerInvariant()}";
        if (!IsClock(heading.Unit) && !DateText.HasOffset(cell))
        {
            throw _draft.Error(
                $"{Spelling.Quote(heading.Text)} is in \"{heading.Unit}\", expected UTC or seconds; if it is UTC, give {option}_utc\""
            );
        }

        if (_draft.ReadDate(cell, _order) is { } unixS)
            return _draft.FromUnix(unixS);
        double number = Number(
            heading,
            cell,
            unit =>
                Units.Seconds(unit.Length > 0 && !IsUtc(unit) && !IsUnix(unit) ? unit : "s")
                ?? (IsClock(unit) ? 1 : null),
            "a date and time, or seconds"
        );
        if (number >= PlanDraft.LeastUnixS && cell.IndexOfAny(['e', 'E']) is > 0 and < 9)
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, a Unix time that a spreadsheet has cut short, expected all its digits"
            );
        }

        bool fitsSerial = _leastTime is >= LeastSerial and <= MostSerial && _mostTime <= MostSerial;
        if (heading.Unit.Equals("serial", StringComparison.OrdinalIgnoreCase) || (IsUtc(heading.Unit) && fitsSerial))
            return _draft.FromUnix(Math.Max(0, Math.Round((number - UnixEpochSerial) * 86400, 1)));
        if (IsUnix(heading.Unit) || (_leastTime >= PlanDraft.LeastUnixS && number >= PlanDraft.LeastUnixS))
            return _draft.FromUnix(number);
        if (
            IsUtc(heading.Unit)
            || (heading.Unit.Length == 0 && fitsSerial && (_hasFraction || _mostTime - _leastTime < 366))
        )
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, which could be seconds or a spreadsheet's count of days; give {option}_s\" or {option}_serial\""
            );
        }

        if (
            heading.Unit.Length == 0
            && window.Header.DayColumn is not null
            && _mostTime <= LastHoursAndMinutes
            && Split(cell).Unit.Length == 0
        )
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, which could be seconds or a time on the row's date; write it as hh:mm, or give {option}_s\""
            );
        }

        return _draft.FromOffset(number);
    }

    public double DurationS(CsvWindow window)
    {
        var (heading, cell) = (window.Header[Quantity.Duration]!, window[Quantity.Duration]);
        return HoursMinutesSeconds().Match(cell) is { Success: true } match
            ? match
                .Groups.Values.Skip(1)
                .Aggregate(0.0, (sum, part) =>
                    (60 * sum) + NumberText.Parse(part.Value.Replace(',', '.'), DecimalMark.Point)!.Value
                )
            : Measure(window, Quantity.Duration, Units.Seconds, "duration_s or duration_min")
                ?? throw _draft.Error($"{heading.Text} is empty, expected a number");
    }

    /// <summary>Null where the table has no such column, or the cell is empty.</summary>
    public double? Measure(CsvWindow window, Quantity quantity, Func<string, double?> sizeOf, string meanings)
    {
        if (window.Header[quantity] is not { } heading)
            return null;
        string cell = window[quantity];
        if (cell.Length == 0)
        {
            _draft.Note($"{Spelling.Quote(heading.Text)} is empty, so it is unknown");
            return null;
        }

        return Split(cell).Unit.Length == 0 && sizeOf(heading.Unit) is null
            ? throw _draft.Error(
                $"the heading {Spelling.Quote(heading.Text)} has no unit that is known; give --column \"{heading.Text}=MEANING\", such as {meanings}"
            )
            : Number(heading, cell, sizeOf, "a number of at least 0");
    }

    private static bool IsUtc(string unit) =>
        unit.ToUpperInvariant() is "UTC" or "UTCG" or "GMT" or "Z" or "ISO" or "ISO8601" or "ISOYMD";

    private static bool IsUnix(string unit) => unit.ToLowerInvariant() is "unix" or "unixs" or "timestamp";

    private static (string Number, string Unit) Split(string cell) =>
        WithUnit().Match(cell) is { Success: true } match ? (match.Groups[1].Value, match.Groups[2].Value) : (cell, "");

    // A product's last bit would make 1 s of range into 2 when it is rounded up.
    private static double WithoutNoise(double number) =>
        double.Parse(number.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The one choice that reads every cell which any choice reads.</summary>
    private static T? OnlyFit<T>(IEnumerable<string> cells, Func<string, T, bool> reads)
        where T : struct, Enum
    {
        var fitting = Enum.GetValues<T>();
        foreach (string cell in cells)
        {
            if (Enum.GetValues<T>().Where(choice => reads(cell, choice)).ToArray() is { Length: > 0 } readers)
                fitting = [.. fitting.Intersect(readers)];
        }

        return fitting is [var only] ? only : null;
    }

    private double Number(Heading heading, string cell, Func<string, double?> sizeOf, string expected)
    {
        var (digits, unit) = Split(cell);
        double[] readings =
        [
            .. Enum.GetValues<DecimalMark>()
                .Where(mark => (_mark ?? mark) == mark)
                .Select(mark => NumberText.Parse(digits, mark))
                .OfType<double>()
                .Distinct(),
        ];
        if (readings.Length > 1)
        {
            throw _draft.Error(
                $"{heading.Text} is {Spelling.Quote(cell)}, which could be {readings[0]} or {readings[1]}; give --decimal point or comma"
            );
        }

        return readings is [>= 0 and < 1e18 and var number] && sizeOf(unit.Length > 0 ? unit : heading.Unit) is { } size
            ? WithoutNoise(number * size)
            : throw _draft.Error($"{heading.Text} is {Spelling.Quote(cell)}, expected {expected}");
    }

    [GeneratedRegex(@"^[0-9]{4}")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(.*[0-9])\s*([A-Za-z%][A-Za-z/]*)$")]
    private static partial Regex WithUnit();

    [GeneratedRegex(@"^([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)$")]
    private static partial Regex HoursMinutesSeconds();
}
