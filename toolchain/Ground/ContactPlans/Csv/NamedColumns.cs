using System.Globalization;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>A table with no header, whose columns the operator has named.</summary>
internal sealed class NamedColumns
{
    // "Sat, 20 Mar 2027 6:00:00 AM PDT" has the most.
    private const int MaxWordsOfADate = 7;

    private const string Ignore = "ignore";

    private readonly string[] _meanings;

    private NamedColumns(IEnumerable<string> meanings) => _meanings = [.. meanings];

    /// <summary>The header that the table lacks.</summary>
    public CsvRow Header => new(Line: 1, [.. _meanings.Select(meaning => meaning == Ignore ? "" : meaning)]);

    /// <summary>From the list of columns, or else from the meanings given by number. Null for neither.</summary>
    public static NamedColumns? Of(PlanSettings settings)
    {
        if (settings.Header.Count > 0)
            return new(settings.Header);

        Dictionary<int, string> meanings = [];
        foreach (var (heading, meaning) in settings.Columns)
        {
            if (byte.TryParse(heading, NumberStyles.None, CultureInfo.InvariantCulture, out byte number) && number > 0)
                meanings[number] = meaning;
        }

        if (meanings.Count == 0)
            return null;
        var numbers = Enumerable.Range(1, meanings.Keys.Max());
        return new(numbers.Select(number => meanings.GetValueOrDefault(number, Ignore)));
    }

    /// <summary>The rows, by the separator that best fits those at the top to the columns.</summary>
    public (IEnumerable<CsvRow> Rows, char Separator) Split(string text)
    {
        List<(IEnumerable<CsvRow> Rows, char Separator)> splits =
        [
            .. CsvRows.Separators.Select(separator => (CsvRows.Split(text, separator), separator)),
            (CsvRows.Split(text, CsvRows.NoSeparator).Select(InWords), ' '),
        ];
        return splits.MaxBy(split => Fit([.. split.Rows.Take(CsvLayout.MaxRowsAboveHeader)]));
    }

    private static bool IsDate(ReadOnlySpan<string> words)
    {
        var (clock, _) = ZoneNames.SplitCell(string.Join(' ', words));
        return DateText.Readings(clock).Length > 0;
    }

    /// <summary>How many dates and numbers stand in the rows that have as many cells as there are columns.</summary>
    private (int Exact, int Enough) Fit(CsvRow[] rows)
    {
        static int Values(CsvRow row) =>
            row.Cells.Count(cell => IsDate([cell]) || NumberText.Parse(cell, DecimalMark.Point) is not null);

        var exact = rows.Where(row => row.Cells.Length == _meanings.Length);
        return (exact.Sum(Values), rows.Count(row => row.Cells.Length >= _meanings.Length));
    }

    /// <summary>Parts a line at single spaces too. If that gives too many, a date's words stay together.</summary>
    private CsvRow InWords(CsvRow line)
    {
        string[] words = line[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        List<string> cells = [];
        int at = 0;
        while (at < words.Length)
        {
            int spareWords = words.Length - at - (_meanings.Length - cells.Count);
            int length = cells.Count < _meanings.Length ? Math.Clamp(1 + spareWords, 1, MaxWordsOfADate) : 1;
            while (length > 1 && !IsDate(words.AsSpan(at, length)))
                length--;
            cells.Add(string.Join(' ', words.AsSpan(at, length)));
            at += length;
        }

        return line with
        {
            Cells = [.. cells],
        };
    }
}
