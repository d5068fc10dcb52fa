using System.Globalization;

namespace Fsw.UserInput;

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Reads a number as a spreadsheet shows it, with either decimal mark and with thousands in groups.</summary>
public static class NumberText
{
    /// <summary>The finite number that the text means with one mark, or null.</summary>
    public static double? Parse(string text, DecimalMark mark)
    {
        var (point, group) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        string[] halves = text.Trim().Split(point);
        string[] groups = halves[0].Split(group, ' ', '\u00A0', '\u202F', '\'', '’');
        if (
            groups.Length > 1
            && (
                groups[0].TrimStart('+', '-') is not { Length: >= 1 and <= 3 } lead
                || lead[0] == '0'
                || groups.Skip(1).Any(digits => digits.Length != 3)
            )
        )
        {
            return null;
        }

        if (halves.Length > 2 || (halves.Length == 2 && halves[1].Contains(group)))
            return null;
        halves[0] = string.Concat(groups);
        return
            double.TryParse(
                string.Join('.', halves),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            ) && double.IsFinite(number)
            ? number
            : null;
    }
}
