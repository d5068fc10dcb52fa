using System.Globalization;
using System.Text;

namespace Fsw.Ground.Unicode;

/// <summary>
/// The canonical normal forms of Unicode Standard Annex 15. The programs are built without ICU, and
/// <see cref="string.Normalize()"/> then gives every text back as it is.
/// </summary>
internal static class Normalization
{
    // No code point below this decomposes or combines with the one before it, so most names need no table.
    private const char FirstAffected = '\u00C0';

    /// <summary>NFD: each letter is taken apart, and its marks are put in their canonical order.</summary>
    public static string Decomposed(string text) => IsPlain(text) ? text : TextOf(Decompose(text));

    /// <summary>NFC: the same, with all put together again that has a code point of its own.</summary>
    public static string Composed(string text) => IsPlain(text) ? text : TextOf(Compose(Decompose(text)));

    private static bool IsPlain(string text) => !text.AsSpan().ContainsAnyInRange(FirstAffected, char.MaxValue);

    private static string TextOf(List<int> points) => string.Concat(points.Select(point => new Rune(point)));

    private static List<int> Decompose(string text)
    {
        List<int> points = [];
        foreach (var rune in text.EnumerateRunes())
            AddParts(rune.Value, points);

        for (int start = 0; start < points.Count; start++)
        {
            int end = start;
            while (end < points.Count && ClassOf(points[end]) != 0)
                end++;
            OrderMarks(points, start, end);
            start = end;
        }

        return points;
    }

    private static void AddParts(int point, List<int> points)
    {
        if ((Hangul.PartsOf(point) ?? Tables.Parts.GetValueOrDefault(point)) is not { } parts)
        {
            points.Add(point);
            return;
        }

        foreach (int part in parts)
            AddParts(part, points);
    }

    /// <summary>Marks of one class keep their order, so the sort must be a stable one.</summary>
    private static void OrderMarks(List<int> points, int start, int end)
    {
        if (end - start < 2)
            return;

        int at = start;
        foreach (int mark in points[start..end].OrderBy(ClassOf))
            points[at++] = mark;
    }

    private static List<int> Compose(List<int> points)
    {
        List<int> composed = [];
        int? starterAt = null;
        foreach (int point in points)
        {
            if (starterAt is { } at && Reaches(point, composed, at) && Join(composed[at], point) is { } whole)
            {
                composed[at] = whole;
                continue;
            }

            if (ClassOf(point) == 0)
                starterAt = composed.Count;
            composed.Add(point);
        }

        return composed;
    }

    /// <summary>Whether only marks of a lower class stand between a code point and the last starter.</summary>
    private static bool Reaches(int point, List<int> before, int starterAt) =>
        starterAt == before.Count - 1 || ClassOf(before[^1]) < ClassOf(point);

    private static int? Join(int first, int second) =>
        Tables.Wholes.TryGetValue((first, second), out int whole) ? whole : Hangul.Join(first, second);

    private static int ClassOf(int point) => Tables.Classes.GetValueOrDefault(point);

    /// <summary>A class of its own, so that the data is parsed only when a text needs it.</summary>
    private static class Tables
    {
        public static readonly Dictionary<int, int> Classes = Rows(NormalizationData.CombiningClasses)
            .SelectMany(run => Enumerable.Range(run[0], run[1] - run[0] + 1), (run, point) => (point, run[2]))
            .ToDictionary();

        public static readonly Dictionary<int, int[]> Parts = Rows(NormalizationData.Composites)
            .Concat(Rows(NormalizationData.Excluded))
            .ToDictionary(row => row[0], row => row[1..]);

        public static readonly Dictionary<(int, int), int> Wholes = Rows(NormalizationData.Composites)
            .ToDictionary(row => (row[1], row[2]), row => row[0]);

        private static IEnumerable<int[]> Rows(string table) =>
            table
                .Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Select(row => Array.ConvertAll(row.Split(':'), ParseHex));

        private static int ParseHex(string digits) =>
            int.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
