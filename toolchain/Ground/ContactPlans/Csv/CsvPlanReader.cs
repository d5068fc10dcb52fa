using System.Text.RegularExpressions;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>Reads a table with a window in each row, or an access report with such a table for each pair of nodes.</summary>
internal static partial class CsvPlanReader
{
    private const int MostRowsAboveHeader = 200;

    public static void Read(string text, PlanDraft draft)
    {
        char separator = CsvRows.Separators.FirstOrDefault(separator =>
            CsvRows
                .Split(text, separator)
                .Take(MostRowsAboveHeader)
                .Any(row => CsvHeader.Of(row, draft.Settings) is not null)
        );
        if (separator == default)
            throw NoHeader(text, draft);
        var windows = FindWindows([.. CsvRows.Split(text, separator)], draft);
        var values = new CsvValues(draft, windows, separator);
        var nodes = new CsvNodes(draft, windows);
        foreach (var window in windows)
            Add(window, values, nodes, draft);
    }

    private static List<CsvWindow> FindWindows(CsvRow[] rows, PlanDraft draft)
    {
        List<CsvWindow> windows = [];
        CsvHeader? header = null;
        (string, string)? pair = null;
        for (int at = 0; at < rows.Length; at++)
        {
            var row = rows[at];
            draft.Line = row.Line;
            bool hasTime = header is not null && HasTime(row, header);
            if (!hasTime && CsvHeader.Of(row, draft.Settings) is { } named)
            {
                // Sorting a sheet can move its header down among the windows.
                if (
                    header is null
                    && Array.Find(rows[..at], above =>
                        above.Cells.Length == row.Cells.Length
                        && above.Cells.Count(cell => cell.Length > 0) > 3
                        && HasTime(above, named)
                    )
                        is { } stray
                )
                {
                    draft.Note($"line {stray.Line} looks like a window, but all above this header is ignored");
                }

                header = at + 1 < rows.Length ? named.WithUnits(rows[at + 1], draft.Settings) : null;
                if (header is not null)
                    at++;
                (header ??= named).Check(draft);
            }
            else if (
                !hasTime
                && row.Cells.Count(cell => cell.Length > 0) == 1
                && PairTitle().Match(row.Text) is { Success: true } title
            )
            {
                pair = (title.Groups["from"].Value, title.Groups["to"].Value);
            }
            else if (header is not null && !IsAside(row, header, hasTime, draft))
            {
                if (row.Cells.Skip(header.Row.Cells.Length).Any(cell => cell.Length > 0))
                {
                    throw draft.Error(
                        $"found {row.Cells.Length} cells, expected {header.Row.Cells.Length} as on line {header.Row.Line}; a cell that holds the separator needs quotes"
                    );
                }

                if (
                    (header[Quantity.From] is null || header[Quantity.To] is null)
                    && (pair is null || (header[Quantity.From] ?? header[Quantity.To]) is not null)
                )
                {
                    throw NoNodes(header, draft);
                }

                windows.Add(new(row, header, pair));
            }
        }

        return windows;
    }

    private static bool HasTime(CsvRow row, CsvHeader header) =>
        header.Cell(row, Quantity.Start).Any(char.IsAsciiDigit)
        || header.Cell(row, Quantity.End).Any(char.IsAsciiDigit);

    /// <summary>Whether a row below the header is a rule, a comment or a summary. Any other must be a window.</summary>
    private static bool IsAside(CsvRow row, CsvHeader header, bool hasTime, PlanDraft draft)
    {
        if (row.Text.All(letter => letter is '-' or '=' or '_' or ' ' or ':') || Comment().IsMatch(row.Text))
            return true;
        bool isPair = header.Cell(row, Quantity.From).Length > 0 && header.Cell(row, Quantity.To).Length > 0;
        bool isSummary = Summary().IsMatch(row.Cells.First(cell => cell.Length > 0));
        bool isText =
            !hasTime
            && !isPair
            && row.Cells.Count(cell => cell.Length > 0) == 1
            && row.Text.Count(char.IsAsciiDigit) < row.Text.Count(char.IsLetter);
        if (isSummary || isText)
            draft.Note("a row of totals or remarks is no window, and is ignored");
        return isSummary || isText;
    }

    private static void Add(CsvWindow window, CsvValues values, CsvNodes nodes, PlanDraft draft)
    {
        draft.Line = window.Row.Line;
        if (window.Header.Row.Cells.Skip(window.Row.Cells.Length).Any(cell => cell.Length > 0))
            draft.Note("the row has fewer cells than the header");
        if (window.Row.Cells.Any(cell => cell.Contains('\n')))
            draft.Note("a cell in quotes runs over several lines, and no window is read from them");
        double startS = values.TimeS(window, Quantity.Start);
        double endS = window.Header[Quantity.End] is null
            ? startS + values.DurationS(window)
            : values.TimeS(window, Quantity.End);
        if (endS < startS && window.IsOnRowsDay(Quantity.End))
        {
            endS += TimeSpan.SecondsPerDay;
            draft.Note("the end's time of day is before the start's, so it is taken to be on the next day");
        }

        // A spreadsheet that shows times to the minute saves them so, and then only the duration tells.
        bool hasDuration =
            window.Header[Quantity.Duration] is { } duration
            && Units.Seconds(duration.Unit) == 1
            && window[Quantity.Duration].Length > 0;
        if (hasDuration && Math.Abs(endS - startS - values.DurationS(window)) > 1)
            draft.Note("the duration is not the time from start to end, and is ignored");
        var contact = new DraftContact(
            nodes.Find(window[Quantity.From]),
            nodes.Find(window[Quantity.To]),
            startS,
            endS,
            draft.Line
        )
        {
            RateBitsPerS = values.Measure(
                window,
                Quantity.Rate,
                Units.BitsPerS,
                "rate_mbps, rate_bps or rate_bytes_per_s"
            ),
            RangeS = values.Measure(window, Quantity.Range, Units.LightSeconds, "range_km or range_s"),
            Confidence = values.Measure(
                window,
                Quantity.Confidence,
                unit =>
                    unit switch
                    {
                        "" => 1,
                        "%" => 0.01,
                        _ => null,
                    },
                "confidence or confidence_%"
            ) ?? 1,
        };
        if (contact.RangeS > PlanLimits.RangeS)
            throw draft.Error($"the light time is {contact.RangeS} s, expected at most {PlanLimits.RangeS}");
        if (contact.Confidence > 1)
            throw draft.Error($"the confidence is {contact.Confidence}, expected 0 to 1");
        if (contact.RateBitsPerS == 0)
        {
            throw draft.Error(
                "the rate is 0, which ION takes for no contact and HDTN for no limit; expected more than 0, or an empty cell"
            );
        }

        draft.Add(contact);
    }

    private static InvalidDataException NoNodes(CsvHeader header, PlanDraft draft)
    {
        draft.Line = header.Row.Line;
        string side = header[Quantity.From] is null ? "from" : "to";
        return draft.Error(
            $"found the columns {string.Join(", ", header.Row.Cells)}, expected one called \"{side}\"; give --column \"HEADING={side}\""
        );
    }

    private static InvalidDataException NoHeader(string text, PlanDraft draft)
    {
        var first = CsvRows.Split(text, '\0').FirstOrDefault(row => !Comment().IsMatch(row.Text)) ?? new(1, []);
        draft.Line = first.Line;
        return draft.Error(
            $"found {Spelling.Quote(first.Text)}, expected a contact plan: ION's \"a contact\" lines, HDTN's JSON, or a table with the columns from, to, start and end"
                + " (--column HEADING=MEANING names them)"
        );
    }

    [GeneratedRegex(@"^(?<from>[^\s:]+?)-To-(?<to>[^\s:]+):?$", RegexOptions.IgnoreCase)]
    private static partial Regex PairTitle();

    [GeneratedRegex(@"^(#(?!N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|#{3}|[0-9])|//)")]
    private static partial Regex Comment();

    [GeneratedRegex(
        @"^((grand |sub)?totals?|sum|average|(global |section )?statistics|(min|max|mean|total) duration):?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Summary();
}
