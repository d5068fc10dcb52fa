using Fsw.UserInput;

namespace Fsw.Daemon.Bundles;

/// <summary>Node numbers and ranges of them, such as "9001-9003, 9010".</summary>
internal static class NodeList
{
    // From the first node of a range to its last.
    private const int MaxRangeSpan = 1000;

    public static long[] Read(TomlSection table, string key) =>
        table.Parsed(key, Parse, "node numbers, such as \"9001-9003, 9010\"");

    private static long[]? Parse(string text)
    {
        List<long> nodes = [];
        foreach (string part in text.Split(','))
        {
            if (ParseRange(part) is not { } range)
                return null;
            for (int step = 0; step <= range.Last - range.First; step++)
                nodes.Add(range.First + step);
        }

        return [.. nodes];
    }

    /// <summary>One number is a range that starts and ends with it.</summary>
    private static (long First, long Last)? ParseRange(string text)
    {
        string[] ends = text.Split('-');
        if (ends.Length > 2)
            return null;
        if (!long.TryParse(ends[0], out long first) || !long.TryParse(ends[^1], out long last))
            return null;
        if (first < 1 || last < first || last - first > MaxRangeSpan)
            return null;
        return (first, last);
    }
}
