using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.ContactPlans.Zones;
using Fsw.UserInput;

namespace Fsw.Ground.ContactPlans.Csv;

/// <summary>
/// Reads a table's starts, ends and durations. The whole table settles the order of its dates, and what its times
/// count where they are plain numbers.
/// </summary>
internal sealed partial class CsvTimes
{
    // A serial is a spreadsheet's count of days from 1899-12-30. These are 1970, 2000 and 2100.
    private const double UnixEpochSerial = 25569;
    private const double MinSerial = 36526;
    private const double MaxSerial = 73051;

    // 1970 as a Julian date, as a modified one, and as GMAT's modified one, which counts from 1941. A count below the
    // second can only be GMAT's, whose own reach it in 2052.
    private const double UnixEpochJulian = 2_440_587.5;
    private const double UnixEpochModifiedJulian = 40_587;
    private const double UnixEpochOfGmat = 10_587.5;

    // Whole numbers that lie further apart than a year's days are taken for seconds.
    private const double SerialSpanLimitDays = 366;

    // 24:00, written as hhmm.
    private const double MaxHoursAndMinutes = 2400;

    // A Unix time whose exponent comes earlier in the cell, as in 1.8E+09, has lost digits.
    private const int MinLettersBeforeExponent = 9;

    private const double DurationToleranceS = 1;

    private readonly PlanDraft _draft;
    private readonly CsvNumbers _numbers;
    private readonly DateOrder? _dateOrder;

    // Of the starts and ends that are plain numbers.
    private readonly double _minNumber = double.MaxValue;
    private readonly double _maxNumber;
    private readonly bool _hasFraction;

    public CsvTimes(PlanDraft draft, List<CsvWindow> windows, CsvNumbers numbers)
    {
        _draft = draft;
        _numbers = numbers;
        var startsAndEnds = windows.SelectMany(TimeCells);
        string[] cells = [.. startsAndEnds.Where(cell => cell.Length > 0)];

        var yearLast = cells.Where(cell => !YearFirst().IsMatch(cell)).Select(cell => ZoneNames.SplitCell(cell).Bare);
        _dateOrder = Convention.Infer<DateOrder>(yearLast, (cell, order) => DateText.Parse(cell, order) is not null);

        foreach (string cell in cells)
        {
            if (NumberText.Parse(cell, numbers.Mark ?? DecimalMark.Point) is not { } number)
                continue;
            _minNumber = Math.Min(_minNumber, number);
            _maxNumber = Math.Max(_maxNumber, number);
            _hasFraction |= !double.IsInteger(number);
        }
    }

    private bool AllFitSerials => _minNumber is >= MinSerial and <= MaxSerial && _maxNumber <= MaxSerial;

    /// <summary>A start or an end, on the draft's axis.</summary>
    /// <param name="laterDays">For a date, by how many days it is later than it says.</param>
    public double TimeS(CsvWindow window, Quantity quantity, int laterDays = 0)
    {
        var heading = HeadingOf(window, quantity);
        string cell = window[quantity];
        if (!Units.IsClock(heading.Unit) && !DateText.HasOffset(cell))
            throw OtherClock(heading);

        if (CsvZones.ReadDate(window, quantity, _draft, _dateOrder, laterDays) is { } unixS)
        {
            return window.IgnoredTimeOfDay(quantity) is { } ignored
                ? throw OtherClock(ignored)
                : _draft.FromUnix(unixS);
        }

        double number = _numbers.Read(heading, cell, SizeOfClockUnit, "a date and time, or seconds");
        RefuseIfCutShort(heading, cell, number);
        if (CountsSerials(heading))
            return _draft.FromUnix(CsvZones.ToUnixS(SerialToUnixS(number), window, quantity, _draft));
        if (Units.IsJulian(heading.Unit))
            return _draft.FromUnix(JulianToUnixS(number));
        if (CountsUnixSeconds(heading, number))
            return _draft.FromUnix(number);

        RefuseIfItCouldBeASerial(heading, cell);
        if (window.Header.DayColumn is not null)
            RefuseIfItCouldBeATimeOfDay(heading, cell);
        return _draft.FromOffset(number);
    }

    /// <summary>A row's end, which its duration may give, on the draft's axis.</summary>
    public double EndS(CsvWindow window, double startS)
    {
        if (!window.Header.Has(Quantity.End))
            return startS + DurationS(window);

        double endS = TimeS(window, Quantity.End);
        if (endS < startS && window.IsOnRowsDay(Quantity.End))
        {
            endS = TimeS(window, Quantity.End, laterDays: 1);
            _draft.Note("the end's time of day is before the start's, so it is taken to be on the next day");
        }

        NoteOtherDuration(window, endS - startS);
        return endS;
    }

    public double DurationS(CsvWindow window)
    {
        var clock = HoursMinutesSeconds().Match(window[Quantity.Duration]);
        if (clock.Success)
        {
            double minutes = (TimeSpan.MinutesPerHour * Part(clock, "hours")) + Part(clock, "minutes");
            return (TimeSpan.SecondsPerMinute * minutes) + Part(clock, "seconds");
        }

        double? seconds = _numbers.ReadOptional(window, Quantity.Duration, Units.Seconds, "duration_s or duration_min");
        if (seconds is null)
            throw _draft.Error($"{HeadingOf(window, Quantity.Duration).Text} is empty, expected a number");
        return seconds.Value;
    }

    private static string[] TimeCells(CsvWindow window) =>
        window.IsOpenEnded ? [window[Quantity.Start]] : [window[Quantity.Start], window[Quantity.End]];

    private static Heading HeadingOf(CsvWindow window, Quantity quantity)
    {
        var heading = window.Header[quantity];
        Invariant.Check(heading is not null, "a time is read from a column that the header lacks");
        return heading;
    }

    private static double Part(Match clock, string name)
    {
        string digits = clock.Groups[name].Value.Replace(',', '.');
        return NumberText.Parse(digits, DecimalMark.Point)!.Value;
    }

    /// <summary>A number of any other clock stays as it is.</summary>
    private static double? SizeOfClockUnit(string unit)
    {
        if (!Units.IsClock(unit))
            return null;
        return Units.Seconds(unit) ?? 1;
    }

    /// <summary>To a tenth of a second.</summary>
    private static double SerialToUnixS(double serial)
    {
        double unixS = (serial - UnixEpochSerial) * TimeSpan.SecondsPerDay;
        return Math.Max(0, Math.Round(unixS, digits: 1));
    }

    /// <summary>To a millisecond, which is all that eight decimals of a day hold.</summary>
    private static double JulianToUnixS(double days)
    {
        double epoch = days switch
        {
            >= UnixEpochJulian => UnixEpochJulian,
            >= UnixEpochModifiedJulian => UnixEpochModifiedJulian,
            _ => UnixEpochOfGmat,
        };
        return Math.Max(0, Math.Round((days - epoch) * TimeSpan.SecondsPerDay, digits: 3));
    }

    /// <summary>Whether a heading promises dates.</summary>
    private static bool NamesAZone(Heading heading) => Units.IsUtc(heading.Unit) || heading.Zone is not null;

    [GeneratedRegex(@"^[0-9]{4}")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(?<hours>[0-9]{1,4}):(?<minutes>[0-5][0-9]):(?<seconds>[0-5][0-9](?:[.,][0-9]+)?)$")]
    private static partial Regex HoursMinutesSeconds();

    /// <summary>What would give a column a unit.</summary>
    private string ColumnOption(Heading heading, string unit) =>
        _draft.Kind.Naming(heading.Text, $"{heading.Quantity.ToString().ToLowerInvariant()}_{unit}");

    private InvalidDataException OtherClock(Heading heading) =>
        _draft.Error(
            $"{Spelling.Quote(heading.Text)} is in \"{heading.Zone?.Name ?? heading.Unit}\", expected UTC or seconds; "
                + $"give {ColumnOption(heading, "utc")} if it is UTC, or {ColumnOption(heading, "utc-7")} and the like"
        );

    // A spreadsheet that shows times to the minute saves them so, and then only the duration tells.
    private void NoteOtherDuration(CsvWindow window, double spanS)
    {
        if (window.Header[Quantity.Duration] is not { } heading)
            return;
        bool isInSeconds = Units.Seconds(heading.Unit) == 1;
        if (!isInSeconds || window[Quantity.Duration].Length == 0)
            return;

        if (Math.Abs(spanS - DurationS(window)) > DurationToleranceS)
            _draft.Note("the duration is not the time from start to end, and is ignored");
    }

    private bool CountsSerials(Heading heading) =>
        heading.Unit.Equals("serial", StringComparison.OrdinalIgnoreCase) || (NamesAZone(heading) && AllFitSerials);

    private bool CountsUnixSeconds(Heading heading, double number) =>
        Units.IsUnix(heading.Unit) || (_minNumber >= PlanDraft.MinUnixS && number >= PlanDraft.MinUnixS);

    private void RefuseIfCutShort(Heading heading, string cell, double number)
    {
        int exponentAt = cell.IndexOfAny(['e', 'E']);
        if (number >= PlanDraft.MinUnixS && exponentAt is > 0 and < MinLettersBeforeExponent)
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, a Unix time that a spreadsheet has cut short, expected all its digits"
            );
        }
    }

    private void RefuseIfItCouldBeASerial(Heading heading, string cell)
    {
        bool looksLikeDays = AllFitSerials && (_hasFraction || _maxNumber - _minNumber < SerialSpanLimitDays);
        if (NamesAZone(heading) || (heading.Unit.Length == 0 && looksLikeDays))
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, which could be seconds or a spreadsheet's count of days; "
                    + $"give {ColumnOption(heading, "s")} or {ColumnOption(heading, "serial")}"
            );
        }
    }

    private void RefuseIfItCouldBeATimeOfDay(Heading heading, string cell)
    {
        bool hasUnit = heading.Unit.Length > 0 || CsvNumbers.HasUnit(cell);
        if (!hasUnit && _maxNumber <= MaxHoursAndMinutes)
        {
            throw _draft.Error(
                $"{heading.Text} is {cell}, which could be seconds or a time on the row's date; "
                    + $"write it as hh:mm, or give {ColumnOption(heading, "s")}"
            );
        }
    }
}
