namespace Fsw.UserInput;

public static class Spelling
{
    /// <summary>The end of an error about a wrong word: the known word that it is closest to, or else all of them.</summary>
    public static string Hint(string found, IReadOnlyCollection<string> known) =>
        Closest(found, known) is { } closest
            ? $"did you mean \"{closest}\"?"
            : $"expected one of {string.Join(", ", known)}";

    /// <summary>The known word of which another looks like a misspelling, if there is one.</summary>
    public static string? Closest(string found, IReadOnlyCollection<string> known) =>
        known.MinBy(word => Distance(found, word)) is { } closest
        && Distance(found, closest) <= Math.Max(2, found.Length / 3)
            ? closest
            : known.FirstOrDefault(word => word.StartsWith(found + "_", StringComparison.Ordinal));

    /// <summary>Text from a file, made short and safe to show in an error.</summary>
    public static string Quote(string text) =>
        $"\"{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 60 ? "..." : "")}\"";

    // Levenshtein's distance, one row at a time.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int at = 1; at <= b.Length; at++)
            {
                (row[at], diagonal) = (
                    Math.Min(Math.Min(row[at], row[at - 1]) + 1, diagonal + (letter == b[at - 1] ? 0 : 1)),
                    row[at]
                );
            }
        }

        return row[^1];
    }
}
