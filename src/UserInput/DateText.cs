using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>
/// The order of day, month and year in a date that is all numbers and does not start with a whole year.
/// </summary>
public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>Reads a date and time as people, spreadsheets and orbit tools spell it. With no zone it is UTC.</summary>
public static partial class DateText
{
    // No date is longer, and the pattern is slow to give up on a text that is.
    private const int MaxLetters = 200;

    private const int MinYear = 1970;
    private const int MaxYear = 9998;
    private const int CenturyOfShortYears = 2000;
    private const int FullYearDigits = 4;
    private const int MonthsPerYear = 12;
    private const int HoursPerDay = 24;
    private const int HoursPerHalfDay = 12;
    private const int MinutesPerHour = 60;
    private const int SecondsPerMinute = 60;
    private const int MaxZoneMinutes = 14 * MinutesPerHour;

    private const string DayPattern = """
        (?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,?\s+)?
        (?: (?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)        # 2027-02-20
          | (?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=T)                           # 20270220, before a T
          | (?<year>\d{4})[-/](?<dayOfYear>\d{3})                                   # 2027-051
          | (?<year>\d{4})[-/\s](?<name>[A-Z]{3,9})[-/\s](?<day>\d\d?)              # 2027 FEB 20
          | (?<day>\d\d?)\.?[-/\s]*(?<name>[A-Z]{3,9})[.,]?[-/\s]*(?<year>\d{4})    # 20 FEB 2027
          | (?<name>[A-Z]{3,9})\.?[-\s]+(?<day>\d\d?),?[-\s]+(?<year>\d{4})         # FEB 20, 2027
          | (?<first>\d\d?)(?<mark>[-/.])                                           # 03/04/27, in any order
            (?:(?<middle>\d\d?)|(?<name>[A-Z]{3,9}))\k<mark>(?<last>\d{4}|\d\d) )
        """;

    private const string ClockPattern = """
        (?: (?:T|[-_:,/]|,?\s+(?:AT\s+)?)
            (?<hour>\d\d?):(?<minute>\d\d?)(?::(?<second>\d\d?(?:[.,]\d+)?))?       # 06:30 or 06:30:00.5
          | T(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d(?:\.\d+)?)                  # T063000
        )
        """;

    private const string ZonePattern =
        @"(?:Z|UTCG?|UT|GMT|(?:UTC|GMT)?(?<sign>[-+])(?<zoneHour>\d\d?)(?::?(?<zoneMinute>\d\d))?)";

    /// <summary>
    /// The moment that the text means in one order, or null. The order counts only where the text leaves it open.
    /// </summary>
    public static Instant? Parse(string text, DateOrder order)
    {
        var match = MatchOf(text);
        if (!match.Success)
            return null;
        if (DateOf(match, order) is not { } date)
            return null;
        if (UtcSecondsFromMidnight(match) is not { } sinceMidnightS)
            return null;

        var midnight = Instant.From(new(date, TimeOnly.MinValue, TimeSpan.Zero));
        var time = midnight.PlusSeconds(sinceMidnightS);
        bool isInRange = time.UnixMicroseconds >= 0 && time.UnixSeconds <= Instant.LastUnixSecond;
        return isInRange ? time : null;
    }

    /// <summary>Each different moment that the text could mean.</summary>
    public static Instant[] Readings(string text)
    {
        var inEachOrder = Enum.GetValues<DateOrder>().Select(order => Parse(text, order));
        return [.. inEachOrder.OfType<Instant>().Distinct()];
    }

    /// <summary>Whether the text says its offset from UTC, other than by leaving it out.</summary>
    public static bool HasOffset(string text) => MatchOf(text).Groups["sign"].Success;

    private static Match MatchOf(string text) =>
        text.Length > MaxLetters ? Match.Empty : Pattern().Match(text.Trim().ToUpperInvariant());

    private static DateOnly? DateOf(Match match, DateOrder order)
    {
        var (year, month, day) = match.Groups["first"].Success ? FieldsInOrder(match, order) : PlainFields(match);
        if (year is < MinYear or > MaxYear)
            return null;
        if (match.Groups["dayOfYear"].Success)
            return OrdinalDate(year, Whole(match, "dayOfYear"));
        if (month is < 1 or > MonthsPerYear)
            return null;
        if (day < 1 || day > DateTime.DaysInMonth(year, month))
            return null;
        return new(year, month, day);
    }

    /// <summary>The fields of a date whose form tells which is which.</summary>
    private static (int Year, int Month, int Day) PlainFields(Match match)
    {
        int month = NamedMonth(match) ?? Whole(match, "month");
        return (Whole(match, "year"), month, Whole(match, "day"));
    }

    /// <summary>The fields of a date such as 03/04/27, whose form does not.</summary>
    private static (int Year, int Month, int Day) FieldsInOrder(Match match, DateOrder order)
    {
        int? namedMonth = NamedMonth(match);
        int first = Whole(match, "first");
        int middle = namedMonth ?? Whole(match, "middle");
        int last = Whole(match, "last");
        bool hasCentury = match.Groups["last"].Length == FullYearDigits;
        int century = hasCentury ? 0 : CenturyOfShortYears;

        // Nobody puts the month first between dots, or the year first around a month's name.
        if (namedMonth is not null || (hasCentury && match.Groups["mark"].Value == "."))
            order = DateOrder.Dmy;
        return order switch
        {
            DateOrder.Dmy => (century + last, middle, first),
            DateOrder.Mdy => (century + last, first, middle),
            _ => (century + first, middle, last),
        };
    }

    /// <summary>Null where the date has no month's name, and 0 for a word that starts no month's name.</summary>
    private static int? NamedMonth(Match match)
    {
        var word = match.Groups["name"];
        if (!word.Success)
            return null;
        string[] months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
        return 1 + Array.FindIndex(months, month => month.StartsWith(word.Value, StringComparison.OrdinalIgnoreCase));
    }

    private static DateOnly? OrdinalDate(int year, int dayOfYear)
    {
        int daysInYear = new DateOnly(year, 12, 31).DayOfYear;
        if (dayOfYear < 1 || dayOfYear > daysInYear)
            return null;
        return new DateOnly(year, 1, 1).AddDays(dayOfYear - 1);
    }

    /// <summary>The time of day less the zone's offset, so it may lie in another day. Null if it is no time.</summary>
    private static double? UtcSecondsFromMidnight(Match match)
    {
        if (HourOf(match) is not { } hour)
            return null;
        int minute = Whole(match, "minute");
        double second = SecondOf(match);
        if (!IsTimeOfDay(hour, minute, second))
            return null;

        int zoneMinutes = (MinutesPerHour * Whole(match, "zoneHour")) + Whole(match, "zoneMinute");
        if (zoneMinutes > MaxZoneMinutes)
            return null;
        int aheadOfUtcMinutes = match.Groups["sign"].Value == "-" ? -zoneMinutes : zoneMinutes;
        int minutes = (MinutesPerHour * hour) + minute - aheadOfUtcMinutes;
        return (SecondsPerMinute * minutes) + second;
    }

    /// <summary>The hour on a 24-hour clock. Null for one that cannot go with its AM or PM.</summary>
    private static int? HourOf(Match match)
    {
        int hour = Whole(match, "hour");
        var half = match.Groups["half"];
        if (!half.Success)
            return hour;
        if (hour is < 1 or > HoursPerHalfDay)
            return null;
        int hourInHalf = hour % HoursPerHalfDay;
        return half.Value == "P" ? HoursPerHalfDay + hourInHalf : hourInHalf;
    }

    private static double SecondOf(Match match)
    {
        var second = match.Groups["second"];
        return second.Success ? double.Parse(second.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
    }

    private static bool IsTimeOfDay(int hour, int minute, double second)
    {
        // 24:00 ends a day.
        if (hour >= HoursPerDay)
            return hour == HoursPerDay && minute == 0 && second == 0;
        if (minute >= MinutesPerHour)
            return false;

        // Only a last minute has a leap second.
        int leapSeconds = minute == MinutesPerHour - 1 ? 1 : 0;
        return second < SecondsPerMinute + leapSeconds;
    }

    /// <summary>0 for a group that the text does not have.</summary>
    private static int Whole(Match match, string group)
    {
        var digits = match.Groups[group];
        return digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    // The look-ahead keeps out the digits of other scripts, which \d would match.
    [GeneratedRegex(
        $@"^(?=[\x20-\x7E\s]+$){DayPattern}(?:{ClockPattern}\s*(?:(?<half>[AP])\.?M\.?)?\s*{ZonePattern}?)?$",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
