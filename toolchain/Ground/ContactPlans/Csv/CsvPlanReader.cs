using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// Reads a table with a window in each row, or an access report with such a table for each pair of nodes.
/// </summary>
internal sealed class CsvPlanReader
{
    private const double DurationToleranceS = 1;

    private readonly PlanDraft _draft;
    private readonly CsvNumbers _numbers;
    private readonly CsvTimes _times;
    private readonly CsvNodes _nodes;

    private CsvPlanReader(PlanDraft draft, List<CsvWindow> windows, char separator)
    {
        _draft = draft;
        _numbers = new(draft, windows, separator);
        _times = new(draft, windows, _numbers);
        _nodes = new(draft, windows);
    }

    public static void Read(string text, PlanDraft draft)
    {
        char separator = CsvLayout.FindSeparator(text, draft);
        var windows = CsvLayout.FindWindows(text, separator, draft);
        var reader = new CsvPlanReader(draft, windows, separator);
        foreach (var window in windows)
            reader.AddContact(window);
    }

    private void AddContact(CsvWindow window)
    {
        _draft.Line = window.Row.Line;
        NoteOddCells(window);
        double startS = _times.TimeS(window, Quantity.Start);
        double endS = ReadEndS(window, startS);
        NoteOtherDuration(window, endS - startS);

        long tx = _nodes.Find(window[Quantity.From]);
        long rx = _nodes.Find(window[Quantity.To]);
        var contact = new DraftContact(tx, rx, startS, endS, _draft.Line)
        {
            RateBitsPerS = ReadRateBitsPerS(window),
            RangeS = ReadRangeS(window),
            Confidence = ReadConfidence(window) ?? 1,
        };
        CheckLimits(contact);
        _draft.Add(contact);
    }

    private void NoteOddCells(CsvWindow window)
    {
        if (window.Header.Row.ReachesBeyond(window.Row))
            _draft.Note("the row has fewer cells than the header");
        if (window.Row.Cells.Any(cell => cell.Contains('\n')))
            _draft.Note("a cell in quotes runs over several lines, and no window is read from them");
    }

    private double ReadEndS(CsvWindow window, double startS)
    {
        if (!window.Header.Has(Quantity.End))
            return startS + _times.DurationS(window);

        double endS = _times.TimeS(window, Quantity.End);
        if (endS < startS && window.IsOnRowsDay(Quantity.End))
        {
            endS += TimeSpan.SecondsPerDay;
            _draft.Note("the end's time of day is before the start's, so it is taken to be on the next day");
        }

        return endS;
    }

    // A spreadsheet that shows times to the minute saves them so, and then only the duration tells.
    private void NoteOtherDuration(CsvWindow window, double spanS)
    {
        if (window.Header[Quantity.Duration] is not { } heading)
            return;
        bool isInSeconds = Units.Seconds(heading.Unit) == 1;
        if (!isInSeconds || window[Quantity.Duration].Length == 0)
            return;

        double durationS = _times.DurationS(window);
        if (Math.Abs(spanS - durationS) > DurationToleranceS)
            _draft.Note("the duration is not the time from start to end, and is ignored");
    }

    private double? ReadRateBitsPerS(CsvWindow window) =>
        _numbers.ReadOptional(window, Quantity.Rate, Units.BitsPerS, "rate_mbps, rate_bps or rate_bytes_per_s");

    private double? ReadRangeS(CsvWindow window) =>
        _numbers.ReadOptional(window, Quantity.Range, Units.LightSeconds, "range_km or range_s");

    private double? ReadConfidence(CsvWindow window) =>
        _numbers.ReadOptional(window, Quantity.Confidence, Units.Fraction, "confidence or confidence_%");

    private void CheckLimits(DraftContact contact)
    {
        if (contact.RangeS > PlanLimits.RangeS)
            throw _draft.Error($"the light time is {contact.RangeS} s, expected at most {PlanLimits.RangeS}");
        if (contact.Confidence > 1)
            throw _draft.Error($"the confidence is {contact.Confidence}, expected 0 to 1");
        if (contact.RateBitsPerS == 0)
        {
            throw _draft.Error(
                "the rate is 0, which ION takes for no contact and HDTN for no limit; "
                    + "expected more than 0, or an empty cell"
            );
        }
    }
}
