using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Networks;

/// <summary>The part of the calendar that one plan covers.</summary>
/// <param name="PreviousEpoch">The start of the plan that it follows on from, if there is one.</param>
internal sealed record PlanPeriod(Instant Epoch, int HorizonS, Instant? PreviousEpoch = null);

/// <summary>
/// Reads the times of a network file's pins, outages, bursts and production. Dates let one file serve many plans, so
/// what has dates is cut to the plan at hand. A null span is one that the plan does not have.
/// </summary>
/// <param name="period">Null while the plan is not known. What has a date is then only checked.</param>
internal sealed class SpanKeys(PlanPeriod? period)
{
    private readonly List<(string Message, int Line)> _notes = [];

    /// <summary>The refusal of the first date that was met, for a plan that turns out to have no start.</summary>
    public string? RefusalWithoutStart { get; private set; }

    /// <summary>One for each kind of thing that was cut or left out.</summary>
    public IEnumerable<string> NotesOn(string path) =>
        _notes
            .GroupBy(note => note.Message, note => note.Line)
            .Select(lines => LineNote.Of(path, lines.First(), lines.Key, lines.Count()));

    /// <summary>Rounded inward, so that it stays within the window that it was copied from.</summary>
    public TimeRange? OfPin(TomlSection table)
    {
        var span = Read(table, "start", "end", Math.Ceiling, Math.Floor);
        return Cut(table, "a pin", span, period?.HorizonS);
    }

    /// <summary>Rounded outward. One after the plan's end is kept, since light may still be on its way then.</summary>
    public TimeRange? OfOutage(TomlSection table)
    {
        var span = Read(table, "start", "end", Math.Floor, Math.Ceiling);
        return Cut(table, "an outage", span, PlanLimits.HorizonS);
    }

    /// <summary>With its length before any cut, over which a volume is made.</summary>
    public (TimeRange Time, double WholeLengthS)? OfProduction(TomlSection table)
    {
        if (Read(table, "start", "end", Math.Floor, Math.Ceiling) is not { } span)
            return null;
        var time = Cut(table, "a span of produces", span, PlanLimits.HorizonS);
        return time is null ? null : (time.Value, span.EndS - span.StartS);
    }

    /// <summary>From when it appears until it is due.</summary>
    public TimeRange? OfBurst(TomlSection table)
    {
        var span = Read(table, "at", "due", Math.Ceiling, Math.Floor, minEndS: 0);
        if (span is { HasDate: false } && span.EndS <= span.StartS)
        {
            throw table.Error(
                "due",
                $"the burst is due at second {span.EndS}, expected a second after it appears, at {span.StartS}; "
                    + "both count from the plan's start"
            );
        }

        // The plans before have delivered such a burst or carried it, and it must not count twice.
        bool isOfEarlierPlans = span?.StartS < period?.PreviousEpoch?.SecondsSince(period.Epoch);
        return isOfEarlierPlans ? null : Cut(table, "a burst", span, period?.HorizonS);
    }

    /// <param name="minEndS">For an end in seconds. By default it is a second after the start.</param>
    private GivenSpan? Read(
        TomlSection table,
        string startKey,
        string endKey,
        Func<double, double> roundStart,
        Func<double, double> roundEnd,
        long? minEndS = null
    )
    {
        var start = TimeKey.Read(table, startKey, 0, PlanLimits.HorizonS);
        var end = TimeKey.Read(table, endKey, minEndS ?? (long)start.Seconds + 1, PlanLimits.LatestS);
        if ((start.Date ?? end.Date) is not { } date)
            return new(start.Seconds, end.Seconds, HasDate: false);

        string datedKey = start.Date is null ? endKey : startKey;
        RefusalWithoutStart ??= table.Error(datedKey, PlanTime.LacksStart(datedKey)).Message;

        // Any start will do to put two dates in order.
        bool hasOrder = period is not null || (start.Date is not null && end.Date is not null);
        var origin = period?.Epoch ?? Instant.FromUnixSeconds(date.UnixSeconds);
        double startS = roundStart(start.SecondsFrom(origin)!.Value);
        double endS = roundEnd(end.SecondsFrom(origin)!.Value);
        if (hasOrder && endS <= startS)
            throw table.Error(endKey, $"{endKey} is {end}, expected a time after {startKey}, which is {start}");
        return period is null ? null : new(startS, endS, HasDate: true);
    }

    /// <param name="untilS">What has a date and starts at this second or later is left out.</param>
    private TimeRange? Cut(TomlSection table, string what, GivenSpan? span, int? untilS)
    {
        if (span is null)
            return null;
        if (span.HasDate && (span.EndS <= 0 || span.StartS >= untilS))
        {
            string when = span.EndS <= 0 ? "before the plan's start" : "after the plan's end";
            int edgeS = span.EndS <= 0 ? 0 : period!.HorizonS;
            _notes.Add(($"{what} {when}, {period!.Epoch.PlusSeconds(edgeS)}, is left out", table.Line));
            return null;
        }

        if (span.StartS < 0)
            _notes.Add(($"{what} that has begun counts from the plan's start, {period!.Epoch}", table.Line));
        return new((int)Math.Max(0, span.StartS), (int)Math.Min(PlanLimits.LatestS, span.EndS));
    }

    /// <summary>In whole seconds from the plan's start, which dates can put far outside the plan.</summary>
    private sealed record GivenSpan(double StartS, double EndS, bool HasDate);
}
