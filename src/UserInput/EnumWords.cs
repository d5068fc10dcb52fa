namespace Fsw.UserInput;

/// <summary>The words that a user types for an enum's values: their names in lower case.</summary>
internal static class EnumWords
{
    public static string[] Of<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];

    /// <summary>The value that a word in lower case stands for, or null.</summary>
    public static T? Parse<T>(string word)
        where T : struct, Enum
    {
        int at = Array.IndexOf(Of<T>(), word);
        return at >= 0 ? Enum.GetValues<T>()[at] : null;
    }
}
