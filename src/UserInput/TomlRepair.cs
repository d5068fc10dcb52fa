namespace Fsw.UserInput;

/// <summary>
/// Undoes what web pages and spreadsheets do to TOML: no-break spaces, TRUE, and a decimal comma that cannot be one of
/// thousands. Every line keeps its number.
/// </summary>
internal static class TomlRepair
{
    private const char NoBreakSpace = '\u00A0';

    public static string Mend(string text) => string.Join('\n', text.Split('\n').Select(MendLine));

    private static string MendLine(string line)
    {
        // What follows a quote may be a string's content, which must stay as it is.
        int quoteAt = line.IndexOfAny(['"', '\'']);
        int plainLength = quoteAt >= 0 ? quoteAt : line.Length;
        string plain = line[..plainLength].Replace(NoBreakSpace, ' ');
        string fromQuote = line[plainLength..];
        string withPlainSpaces = plain + fromQuote;

        bool quotesOutsideComment = fromQuote.Length > 0 && !plain.Contains('#');
        if (quotesOutsideComment)
            return withPlainSpaces;
        string beforeComment = plain.Split('#')[0];
        if (beforeComment.Split('=') is not [var key, var value])
            return withPlainSpaces;

        string? mended = MendValue(value);
        return mended is null ? withPlainSpaces : $"{key}= {mended}";
    }

    /// <summary>Null for a value that is best left alone.</summary>
    private static string? MendValue(string value)
    {
        if (bool.TryParse(value, out bool flag))
            return flag ? "true" : "false";
        if (NumberText.Parse(value, DecimalMark.Point) is not null)
            return null;
        double? number = NumberText.Parse(value, DecimalMark.Comma);
        return number is null ? null : $"{number}";
    }
}
