using Fsw.Ground.ContactPlans.Reports;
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

    // The pairs that have no direction of their own, and a rate.
    private readonly HashSet<(string From, string To)> _ratedPairs;

    private CsvPlanReader(Table table, CsvNodes nodes)
    {
        _draft = table.Draft;
        _numbers = new(table.Draft, table.Windows, table.Separator);
        _times = new(table.Draft, table.Windows, _numbers);
        _nodes = nodes;
        var rated = table.Windows.Where(window => window.Ends!.HasNoDirection && window.Header.Has(Quantity.Rate));
        _ratedPairs = [.. rated.Select(window => (window.Ends!.From.Name, window.Ends.To.Name))];
    }

    /// <summary>An end of -1 is left infinite.</summary>
    public static void Read(Table table, CsvNodes nodes)
    {
        var reader = new CsvPlanReader(table, nodes);
        foreach (var window in table.Windows)
            reader.AddContact(window);
        SenderClock.NoteIfAssumed(table.Draft);
    }

    private void AddContact(CsvWindow window)
    {
        _draft.Line = window.Row.Line;
        window.NoteOddCells(_draft);
        double startS = _times.TimeS(window, Quantity.Start);
        double endS = window.IsOpenEnded ? double.PositiveInfinity : _times.EndS(window, startS);

        var ends = Directed(window.Ends!);
        long tx = _nodes.Find(ends.From, _draft);
        long rx = _nodes.Find(ends.To, _draft);
        var contact = new DraftContact(tx, rx, startS, endS, _draft.Line)
        {
            RateBitsPerS = ReadRateBitsPerS(window),
            RangeS = ReadRangeS(window),
            Confidence = ReadConfidence(window) ?? 1,
            LinkType = window.LinkType,
            HasNoDirection = ends.HasNoDirection,
        };
        CheckLimits(contact);
        _draft.Add(contact);
    }

    /// <summary>Until roles say otherwise, a station receives.</summary>
    private WindowEnds Directed(WindowEnds ends)
    {
        var (from, to, hasNoDirection) = ends;
        if (!hasNoDirection)
            return ends;

        // Tables that give each way its own rate mean their titles as they stand.
        if (_ratedPairs.Contains((from.Name, to.Name)) && _ratedPairs.Contains((to.Name, from.Name)))
            return ends with { HasNoDirection = false };
        if (from.IsStation == to.IsStation)
        {
            _draft.NoteOnce(
                "an access has no direction, so its first node sends "
                    + "unless a network file's roles or --both-ways say otherwise"
            );
        }

        return from.IsStation && !to.IsStation ? ends with { From = to, To = from } : ends;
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
