namespace Fsw.UserInput;

/// <summary>Helps an error to show what the user wrote, and to guess what was meant.</summary>
public static class Spelling
{
    // A misspelling may be two edits from its word, and a long one may be one edit for every three letters.
    private const int EditsAlwaysAllowed = 2;
    private const int LettersPerAllowedEdit = 3;

    // Nobody types a longer word, and the time to compare two grows with the square of their length.
    private const int MaxWordLetters = 100;

    private const int MaxQuotedLetters = 60;

    /// <summary>
    /// The end of an error about a wrong word: the known word that it is closest to, or else all of them.
    /// </summary>
    public static string Hint(string found, IReadOnlyCollection<string> known)
    {
        string? closest = Closest(found, known);
        return closest is null ? $"expected one of {string.Join(", ", known)}" : $"did you mean \"{closest}\"?";
    }

    /// <summary>The known word of which another looks like a misspelling, if there is one.</summary>
    public static string? Closest(string found, IReadOnlyCollection<string> known)
    {
        if (found.Length > MaxWordLetters)
            return null;

        int maxEdits = Math.Max(EditsAlwaysAllowed, found.Length / LettersPerAllowedEdit);
        var ofLikeLength = known.Where(word => Math.Abs(word.Length - found.Length) <= maxEdits);
        string? closest = ofLikeLength.MinBy(word => Distance(found, word));
        if (closest is not null && Distance(found, closest) <= maxEdits)
            return closest;

        // It may lack a key's ending, as "rate" does of "rate_mbps".
        return known.FirstOrDefault(word => word.StartsWith(found + "_", StringComparison.Ordinal));
    }

    /// <summary>Text from a file, made short and safe to show in an error.</summary>
    public static string Quote(string text)
    {
        var shown = text.Take(MaxQuotedLetters).Select(letter => char.IsControl(letter) ? ' ' : letter);
        string ellipsis = text.Length > MaxQuotedLetters ? "..." : "";
        return $"\"{string.Concat(shown)}{ellipsis}\"";
    }

    // Levenshtein's distance, one row at a time.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0];
            row[0]++;
            for (int at = 1; at <= b.Length; at++)
            {
                int above = row[at];
                int byInsertionOrDeletion = Math.Min(above, row[at - 1]) + 1;
                int bySubstitution = letter == b[at - 1] ? diagonal : diagonal + 1;
                row[at] = Math.Min(byInsertionOrDeletion, bySubstitution);
                diagonal = above;
            }
        }

        return row[^1];
    }
}
