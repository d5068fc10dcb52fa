namespace Fsw.UserInput;

/// <summary>Goes through the lines of a text, which may be large, without holding them all.</summary>
public static class TextLines
{
    /// <summary>Refuses a text with a line that is too long, or with too many that are not blank.</summary>
    public static void CheckLimits(string text, string path, int maxFilledLines)
    {
        int number = 0;
        int filledLines = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            number++;
            var line = text.AsSpan(range);
            if (line.Length > InputLimits.LineLetters)
                throw InputLimits.Refusal($"{path}:{number}", InputLimits.LineLetters, "characters in a line");
            if (!line.IsWhiteSpace())
                filledLines++;
            if (filledLines > maxFilledLines)
                throw InputLimits.Refusal(path, maxFilledLines, "lines");
        }
    }

    /// <summary>The lines that are not blank, trimmed, and numbered from 1.</summary>
    public static IEnumerable<(int Number, string Text)> Filled(string text)
    {
        int startAt = 0;
        for (int number = 1; startAt < text.Length; number++)
        {
            int breakAt = text.IndexOf('\n', startAt);
            int endAt = breakAt < 0 ? text.Length : breakAt;
            string line = text.AsSpan(startAt..endAt).Trim().ToString();
            if (line.Length > 0)
                yield return (number, line);
            startAt = endAt + 1;
        }
    }

    /// <summary>
    /// Whether a pattern that begins with ^ matches at the start of some line. RegexOptions.Multiline would do it, but
    /// can take time that grows with the square of a line's length.
    /// </summary>
    public static bool AnyStartsWith(ReadOnlySpan<char> text, Func<ReadOnlySpan<char>, bool> matches)
    {
        while (!matches(text))
        {
            int breakAt = text.IndexOf('\n');
            if (breakAt < 0)
                return false;
            text = text[(breakAt + 1)..];
        }

        return true;
    }

    /// <summary>The number of the line that holds a character.</summary>
    public static int NumberAt(string text, int offset) => 1 + text.AsSpan(0, offset).Count('\n');

    /// <summary>The start of a line, for an error to quote. It is empty past the last line.</summary>
    internal static string Excerpt(string text, int lineIndex)
    {
        int index = 0;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            if (index == lineIndex)
            {
                var line = text.AsSpan(range).Trim();
                return line[..Math.Min(line.Length, InputLimits.LineLetters)].ToString();
            }

            index++;
        }

        return "";
    }
}
