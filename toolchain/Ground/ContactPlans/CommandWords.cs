using System.Globalization;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans;

/// <summary>What the formats with one command to a line share.</summary>
internal static class CommandWords
{
    /// <summary>A line's words, up to any comment.</summary>
    public static string[] Of(ReadOnlySpan<char> line) =>
        (line.IndexOf('#') is >= 0 and var comment ? line[..comment] : line)
            .ToString()
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static double Number(this PlanDraft draft, string word, string what, double least, double most)
    {
        if (
            draft.Settings.DecimalMark == DecimalMark.Comma
            || !double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        )
        {
            double? grouped = NumberText.Parse(word, DecimalMark.Point),
                withComma = NumberText.Parse(word, DecimalMark.Comma);
            if (
                draft.Settings.DecimalMark is null
                && grouped is not null
                && withComma is not null
                && grouped != withComma
            )
            {
                throw draft.Error(
                    $"{what} is {Spelling.Quote(word)}, which could be {grouped} or {withComma}; give --decimal point or comma"
                );
            }

            number = (draft.Settings.DecimalMark == DecimalMark.Comma ? withComma ?? grouped : grouped ?? withComma)
                ?? double.NaN;
        }

        return number >= least && number <= most
            ? number
            : throw draft.Error($"{what} is {Spelling.Quote(word)}, expected a number from {least} to {most}");
    }

    public static long Node(this PlanDraft draft, string word, long least) =>
        long.TryParse(word, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out long id) && id >= least
            ? id
            : throw draft.Error($"the node is {Spelling.Quote(word)}, expected a whole number from {least}");
}
