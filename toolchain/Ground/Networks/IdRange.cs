namespace Fsw.Ground.Networks;

/// <summary>Node numbers from first to last, written as "2001-2064" or as one number.</summary>
public sealed record IdRange(long First, long Last)
{
    public const string Expected = "a node number, or a rising range such as \"2001-2064\"";

    /// <summary>Null for a text that is not as <see cref="Expected"/> says.</summary>
    public static IdRange? Parse(string text)
    {
        string[] ends = text.Split(['-', '–'], StringSplitOptions.TrimEntries);
        if (ends.Length > 2)
            return null;
        if (!long.TryParse(ends[0], out long first) || !long.TryParse(ends[^1], out long last))
            return null;
        return first > 0 && first <= last ? new(first, last) : null;
    }

    public bool Contains(long id) => id >= First && id <= Last;

    public override string ToString() => First == Last ? $"{First}" : $"{First}-{Last}";
}
