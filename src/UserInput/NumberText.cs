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
    private const int GroupDigits = 3;
    private const char NoBreakSpace = '\u00A0';
    private const char NarrowNoBreakSpace = '\u202F';

    /// <summary>The finite number that the text means with one mark, or null.</summary>
    public static double? Parse(string text, DecimalMark mark)
    {
        char decimalMark = mark == DecimalMark.Point ? '.' : ',';
        char groupMark = mark == DecimalMark.Point ? ',' : '.';

        // The whole part, and the fraction if there is one.
        string[] parts = text.Trim().Split(decimalMark);
        if (parts.Length > 2)
            return null;
        if (parts is [_, var fraction] && fraction.Contains(groupMark))
            return null;

        string[] groups = parts[0].Split(groupMark, ' ', NoBreakSpace, NarrowNoBreakSpace, '\'', '’');
        if (groups.Length > 1 && !AreThousands(groups))
            return null;
        parts[0] = string.Concat(groups);

        string plain = string.Join('.', parts);
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    private static bool AreThousands(string[] groups)
    {
        string lead = groups[0].TrimStart('+', '-');
        if (lead.Length is 0 or > GroupDigits || lead[0] == '0')
            return false;
        return groups.Skip(1).All(digits => digits.Length == GroupDigits);
    }
}
