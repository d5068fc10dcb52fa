namespace Fsw.Ground.Sky.Frames;

/// <summary>Earth orientation parameters for a run of days, linear between them and held beyond them.</summary>
internal sealed class EopTable
{
    /// <summary>Leap seconds keep UT1 this close to UTC.</summary>
    public const double MostUt1FromUtcS = 0.9;

    // A day's length has never been measured 5 ms from 86,400 s.
    private const double MostDailyChangeS = 0.05;

    private readonly EopDay[] _days;

    /// <param name="days">At least one.</param>
    public EopTable(IEnumerable<EopDay> days, string path)
    {
        _days = [.. days];
        Path = path;
        List<EopDay> afterStrangeLeaps = [];
        for (int at = 1; at < _days.Length; at++)
        {
            RequireToFollow(_days[at - 1], _days[at]);
            if (StrangeLeapS(_days[at - 1], _days[at]) != 0)
                afterStrangeLeaps.Add(_days[at]);
        }

        AfterStrangeLeaps = afterStrangeLeaps;
        LastMeasured = _days.LastOrDefault(day => !day.IsPredicted, First);
    }

    public string Path { get; }

    public EopDay First => _days[0];

    public EopDay Last => _days[^1];

    /// <summary>The first day, if all are predicted.</summary>
    public EopDay LastMeasured { get; }

    /// <summary>The days that follow a leap second on which the file and <see cref="LeapSeconds"/> disagree.</summary>
    public IReadOnlyList<EopDay> AfterStrangeLeaps { get; }

    public EopValues At(Moment time)
    {
        if (time <= First.Midnight)
            return Held(First.Values, time);
        if (time >= Last.Midnight)
            return Held(Last.Values, time);

        // Leap seconds can only make the guess late.
        int at = Math.Min((int)((time - First.Midnight) / Moment.DayS), _days.Length - 2);
        if (time < _days[at].Midnight)
            at--;

        var from = _days[at].Values;
        var to = _days[at + 1].Values;
        double fraction = (time - _days[at].Midnight) / (_days[at + 1].Midnight - _days[at].Midnight);
        double driftS = to.Ut1LeadOnTtS - from.Ut1LeadOnTtS - StrangeLeapS(_days[at], _days[at + 1]);
        return new(
            from.PoleXRad + ((to.PoleXRad - from.PoleXRad) * fraction),
            from.PoleYRad + ((to.PoleYRad - from.PoleYRad) * fraction),
            from.Ut1LeadOnTtS + (driftS * fraction)
        );
    }

    // Such a second is left as a step at midnight, so that the Earth is turned rightly at each time of UTC.
    private static double StrangeLeapS(in EopDay day, in EopDay next) =>
        Math.Round(next.Values.Ut1LeadOnTtS - day.Values.Ut1LeadOnTtS);

    private static EopValues Held(EopValues values, Moment time)
    {
        double utcLeadS = EopValues.UtcLeadOnTtS(time);
        double leadS = Math.Clamp(values.Ut1LeadOnTtS, utcLeadS - MostUt1FromUtcS, utcLeadS + MostUt1FromUtcS);
        return values with { Ut1LeadOnTtS = leadS };
    }

    private void RequireToFollow(EopDay day, EopDay next)
    {
        if (next.Date.DayNumber != day.Date.DayNumber + 1)
        {
            throw new InvalidDataException(
                $"{Path}:{next.Line}: {next.Date:yyyy-MM-dd} follows {day.Date:yyyy-MM-dd}, "
                    + "expected a row for each day, in order"
            );
        }

        double changeS = next.Values.Ut1LeadOnTtS - day.Values.Ut1LeadOnTtS;
        double leapS = next.Date.Day == 1 ? StrangeLeapS(day, next) : 0;
        if (Math.Abs(changeS - leapS) > MostDailyChangeS)
        {
            throw new InvalidDataException(
                $"{Path}:{next.Line}: UT1-UTC changes by {changeS:0.###} s in a day, "
                    + "expected a few ms, or a leap second at the end of a month"
            );
        }
    }
}
