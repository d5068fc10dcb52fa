using System.Globalization;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>What the formats with one command to a line share.</summary>
internal static class CommandWords
{
    public const double MaxBytesPerS = 1e15;

    /// <summary>A line's words, up to any comment.</summary>
    public static string[] Of(ReadOnlySpan<char> line)
    {
        int commentAt = line.IndexOf('#');
        var command = commentAt < 0 ? line : line[..commentAt];
        return command.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>A command as an error shows it.</summary>
    public static string Quote(string[] words) => Spelling.Quote(string.Join(' ', words));

    /// <param name="what">What an error calls the number.</param>
    public static double Number(this PlanDraft draft, string word, string what, double min, double max)
    {
        double? number = ParseNumber(draft, word, what);
        if (number >= min && number <= max)
            return number.Value;
        throw draft.Error($"{what} is {Spelling.Quote(word)}, expected a number from {min} to {max}");
    }

    public static long Node(this PlanDraft draft, string word, long min)
    {
        bool isWhole = long.TryParse(word, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out long id);
        if (!isWhole || id < min)
            throw draft.Error($"the node is {Spelling.Quote(word)}, expected a whole number from {min}");
        return id;
    }

    /// <summary>Null for a word that is no number with either decimal mark.</summary>
    private static double? ParseNumber(PlanDraft draft, string word, string what)
    {
        var mark = draft.Settings.DecimalMark;
        bool isPlain = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain);
        if (isPlain && mark != DecimalMark.Comma)
            return plain;

        double? withPoint = NumberText.Parse(word, DecimalMark.Point);
        double? withComma = NumberText.Parse(word, DecimalMark.Comma);
        bool hasTwoReadings = withPoint is not null && withComma is not null && withPoint != withComma;
        if (hasTwoReadings && mark is null)
        {
            throw draft.Error(
                $"{what} is {Spelling.Quote(word)}, which could be {withPoint} or {withComma}; "
                    + "give --decimal point or comma"
            );
        }

        if (mark == DecimalMark.Comma)
            return withComma ?? withPoint;
        return withPoint ?? withComma;
    }
}
