namespace Fsw.Ground.ContactPlans;

/// <summary>A note on several lines of a file is shown once, at the first of them.</summary>
internal static class LineNote
{
    /// <param name="count">How many lines it is about, with the first.</param>
    public static string Of(string path, int firstLine, string message, int count)
    {
        string note = $"{path}:{firstLine}: {message}";
        return count > 1 ? $"{note} (and {count - 1} more)" : note;
    }
}
