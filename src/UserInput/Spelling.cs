namespace Fsw.UserInput;

public static class Spelling
{
    /// <summary>The end of an error about a wrong word: the known word that it is closest to, or else all of them.</summary>
    public static string Hint(string found, IReadOnlyCollection<string> known)
    {
        string? closest = known.MinBy(word => Distance(found, word));
        bool isClose = closest is not null && (Distance(found, closest) <= Math.Max(2, found.Length / 3) || closest.StartsWith(found + "_", StringComparison.Ordinal));
        return isClose ? $"did you mean \"{closest}\"?" : $"expected one of {string.Join(", ", known)}";
    }

    // Levenshtein's distance, one row at a time.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int at = 1; at <= b.Length; at++)
                (row[at], diagonal) = (Math.Min(Math.Min(row[at], row[at - 1]) + 1, diagonal + (letter == b[at - 1] ? 0 : 1)), row[at]);
        }

        return row[^1];
    }
}
