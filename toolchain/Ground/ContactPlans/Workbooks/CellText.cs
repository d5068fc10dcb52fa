using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;
using Fsw.Ground.ContactPlans.Csv;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Workbooks;

/// <summary>Writes a sheet's cell as text that loses nothing of its value, whatever its format shows of it.</summary>
internal static partial class CellText
{
    // What the library makes of day 0 in a workbook's two systems of dates.
    private static readonly DateTime DayZeroOf1900 = new(1899, 12, 31);
    private static readonly DateTime DayZeroOf1904 = new(1904, 1, 1);

    // And of -1, which is an open end, in a column that has a date's format.
    private static readonly DateTime[] MinusOnes = [new(1899, 12, 29), new(1903, 12, 31)];

    /// <summary>A formula gives the value that was saved with it.</summary>
    public static string Of(IExcelDataReader reader, int column, DecimalMark mark) =>
        reader.GetValue(column) switch
        {
            null => ErrorText(reader.GetCellError(column)),
            string text => CsvRows.Tidied(text.ReplaceLineEndings(" ")),
            double number => OfNumber(number, reader.GetNumberFormatString(column), mark),
            DateTime time => OfDate(new(WholeMilliseconds(time.Ticks))),
            TimeSpan span => OfSpan(span),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    private static string ErrorText(CellError? error) =>
        error switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.REF => "#REF!",
            CellError.NAME => "#NAME?",
            CellError.DIV0 => "#DIV/0!",
            CellError.NUM => "#NUM!",
            _ => "#VALUE!",
        };

    private static string OfNumber(double number, string? format, DecimalMark mark)
    {
        // A spreadsheet keeps 15 digits, so a formula's 599.9999999999999 is 600.
        bool isPercent = format is not null && Literal().Replace(format, "").Contains('%');
        string digits = (isPercent ? 100 * number : number).ToString("G15", CultureInfo.InvariantCulture);
        string text = isPercent ? $"{digits}%" : digits;
        return mark == DecimalMark.Comma ? text.Replace('.', ',') : text;
    }

    private static string OfDate(DateTime time)
    {
        if (MinusOnes.Contains(time))
            return "-1";

        // A time of day and a duration are dates just after day 0.
        if (time.Year <= DayZeroOf1904.Year)
            return OfSpan(time - (time < DayZeroOf1904 ? DayZeroOf1900 : DayZeroOf1904));
        string format = time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF";
        return time.ToString(format, CultureInfo.InvariantCulture);
    }

    private static string OfSpan(TimeSpan exact)
    {
        var span = new TimeSpan(WholeMilliseconds(exact.Duration().Ticks));
        string sign = exact < TimeSpan.Zero ? "-" : "";
        string fraction = span.Milliseconds == 0 ? "" : $".{span.Milliseconds:000}";
        return $"{sign}{(long)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}{fraction}";
    }

    /// <summary>A date is kept as days in a double, which misses most whole seconds by a little.</summary>
    private static long WholeMilliseconds(long ticks) =>
        (ticks + (TimeSpan.TicksPerMillisecond / 2)) / TimeSpan.TicksPerMillisecond * TimeSpan.TicksPerMillisecond;

    // The parts of a number's format that are shown as they stand.
    [GeneratedRegex(@"""[^""]*""|\\.")]
    private static partial Regex Literal();
}
