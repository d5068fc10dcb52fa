using Fsw.Scheduler.Plans;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// Reads a table with a window in each row, or an access report with such a table for each pair of nodes.
/// </summary>
internal sealed class CsvPlanReader
{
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
        reader.CloseOpenEnds();
        SenderClock.NoteIfAssumed(draft);
    }

    private void AddContact(CsvWindow window)
    {
        _draft.Line = window.Row.Line;
        window.NoteOddCells(_draft);
        double startS = _times.TimeS(window, Quantity.Start);
        double endS = window.IsOpenEnded ? double.PositiveInfinity : _times.EndS(window, startS);

        long tx = _nodes.Find(window[Quantity.From]);
        long rx = _nodes.Find(window[Quantity.To]);
        var contact = new DraftContact(tx, rx, startS, endS, _draft.Line)
        {
            RateBitsPerS = ReadRateBitsPerS(window),
            RangeS = ReadRangeS(window),
            Confidence = ReadConfidence(window) ?? 1,
            LinkType = window.LinkType,
        };
        CheckLimits(contact);
        _draft.Add(contact);
    }

    private void CloseOpenEnds()
    {
        var contacts = _draft.Contacts;
        double? planEndS = null;
        for (int at = 0; at < contacts.Count; at++)
        {
            if (double.IsFinite(contacts[at].EndS))
                continue;
            _draft.Line = contacts[at].Line;
            planEndS ??= PlanEndS();
            contacts[at] = contacts[at] with { EndS = planEndS.Value };
            _draft.Note($"an end of -1 is taken as the plan's latest end, {_draft.ShowTime(planEndS.Value)}");
        }
    }

    private double PlanEndS()
    {
        if (_draft.Settings.OpenEndS is { } givenS)
            return _draft.FromOffset(givenS);
        double[] endsS = [.. _draft.Contacts.Select(contact => contact.EndS).Where(double.IsFinite)];
        if (endsS.Length == 0)
            throw _draft.Error("every end is -1, which stands for the plan's latest end; expected one that is a time");
        return Math.Floor(endsS.Max());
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
