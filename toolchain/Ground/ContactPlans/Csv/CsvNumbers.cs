using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Reads a table's numbers, with their units and with the decimal mark that the whole table shows.</summary>
internal sealed partial class CsvNumbers(PlanDraft draft, List<CsvWindow> windows, char separator)
{
    private const double NumberLimit = 1e18;

    /// <summary>Null where neither the operator nor the table settles it.</summary>
    public DecimalMark? Mark { get; } = draft.Settings.DecimalMark ?? InferMark(windows, separator);

    /// <summary>Whether a cell names its own unit, as "50 Mbps" does.</summary>
    public static bool HasUnit(string cell) => SplitUnit(cell).Unit.Length > 0;

    /// <summary>Null where the table has no such column, or the cell is empty.</summary>
    /// <param name="sizeOf">One of the methods of <see cref="Units"/>.</param>
    /// <param name="meanings">What an error suggests for --column.</param>
    public double? ReadOptional(CsvWindow window, Quantity quantity, Func<string, double?> sizeOf, string meanings)
    {
        if (window.Header[quantity] is not { } heading)
            return null;
        string cell = window[quantity];
        if (cell.Length == 0)
        {
            draft.Note($"{Spelling.Quote(heading.Text)} is empty, so it is unknown");
            return null;
        }

        if (!HasUnit(cell) && sizeOf(heading.Unit) is null)
        {
            throw draft.Error(
                $"the heading {Spelling.Quote(heading.Text)} has no unit that is known; "
                    + $"give {draft.Kind.Naming(heading.Text, "MEANING")}, such as {meanings}"
            );
        }

        return Read(heading, cell, sizeOf, "a number of at least 0");
    }

    /// <summary>A cell's number times the size of its unit, which is the heading's if the cell has none.</summary>
    public double Read(Heading heading, string cell, Func<string, double?> sizeOf, string expected)
    {
        var (digits, ownUnit) = SplitUnit(cell);
        double[] readings = Readings(digits);
        if (readings.Length > 1)
        {
            throw draft.Error(
                $"{heading.Text} is {Spelling.Quote(cell)}, which could be {readings[0]} or {readings[1]}; "
                    + draft.Kind.DecimalAdvice
            );
        }

        bool isInRange = readings is [>= 0 and < NumberLimit];
        string unit = ownUnit.Length > 0 ? ownUnit : heading.Unit;
        if (!isInRange || sizeOf(unit) is not { } size)
            throw draft.Error($"{heading.Text} is {Spelling.Quote(cell)}, expected {expected}");
        return WithoutNoise(readings[0] * size);
    }

    private static DecimalMark? InferMark(List<CsvWindow> windows, char separator)
    {
        Quantity[] quantities = [.. Enum.GetValues<Quantity>().Where(quantity => !quantity.IsNode())];
        var cells = windows.SelectMany(window => quantities.Select(quantity => window[quantity]));
        var numbers = cells.Select(cell => SplitUnit(cell).Digits);
        var shown = Convention.Infer<DecimalMark>(numbers, (cell, mark) => NumberText.Parse(cell, mark) is not null);
        if (shown is not null)
            return shown;
        return separator is ',' or ' ' ? DecimalMark.Point : null;
    }

    private static (string Digits, string Unit) SplitUnit(string cell)
    {
        var match = WithUnit().Match(cell);
        return match.Success ? (match.Groups["digits"].Value, match.Groups["unit"].Value) : (cell, "");
    }

    // A product's last bit would make 1 s of range into 2 when it is rounded up.
    private static double WithoutNoise(double number)
    {
        string rounded = number.ToString("G15", CultureInfo.InvariantCulture);
        return double.Parse(rounded, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^(?<digits>.*[0-9])\s*(?<unit>[A-Za-z%][A-Za-z/]*)$")]
    private static partial Regex WithUnit();

    /// <summary>The different numbers that a text could mean.</summary>
    private double[] Readings(string digits)
    {
        DecimalMark[] marks = Mark is { } known ? [known] : Enum.GetValues<DecimalMark>();
        var numbers = marks.Select(mark => NumberText.Parse(digits, mark)).OfType<double>();
        return [.. numbers.Distinct()];
    }
}
