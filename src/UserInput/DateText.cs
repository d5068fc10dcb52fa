using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;

namespace Fsw.UserInput;

/// <summary>The order of day, month and year in a date that is all numbers and does not start with a whole year.</summary>
public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>Reads a date and time as people, spreadsheets and orbit tools spell it. One without a zone is UTC.</summary>
public static partial class DateText
{
    private const string Clock =
        @"(?:(?:T|[-_:,/]|,?\s+(?:AT\s+)?)(?<hour>\d\d?):(?<minute>\d\d?)(?::(?<second>\d\d?(?:[.,]\d+)?))?|T(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d(?:\.\d+)?))";
    private const string Zone =
        @"(?:Z|UTCG?|UT|GMT|(?:UTC|GMT)?(?<sign>[-+])(?<zoneHour>\d\d?)(?::?(?<zoneMinute>\d\d))?)";
    private const string Day = """
        (?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,?\s+)?
        (?: (?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)
          | (?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?=T)
          | (?<year>\d{4})[-/](?<dayOfYear>\d{3})
          | (?<year>\d{4})[-/\s](?<name>[A-Z]{3,9})[-/\s](?<day>\d\d?)
          | (?<day>\d\d?)\.?[-/\s]*(?<name>[A-Z]{3,9})[.,]?[-/\s]*(?<year>\d{4})
          | (?<name>[A-Z]{3,9})\.?[-\s]+(?<day>\d\d?),?[-\s]+(?<year>\d{4})
          | (?<first>\d\d?)(?<mark>[-/.])(?:(?<middle>\d\d?)|(?<name>[A-Z]{3,9}))\k<mark>(?<last>\d{4}|\d\d) )
        """;

    /// <summary>The moment that the text means in one order, or null. The order counts only where the text leaves it open.</summary>
    public static Instant? Parse(string text, DateOrder order)
    {
        var match = Pattern().Match(text.Trim().ToUpperInvariant());
        if (!match.Success || Date(match, order) is not { } date)
            return null;
        int hour = Whole(match, "hour"),
            minute = Whole(match, "minute"),
            zoneMinutes = (60 * Whole(match, "zoneHour")) + Whole(match, "zoneMinute");
        double second = match.Groups["second"].Success
            ? double.Parse(match.Groups["second"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        if (match.Groups["half"].Success)
        {
            if (hour is < 1 or > 12)
                return null;
            hour = (hour % 12) + (match.Groups["half"].Value == "P" ? 12 : 0);
        }

        // 24:00 ends a day, and only a last minute has a leap second.
        if (
            (hour > 23 && (hour, minute, second) != (24, 0, 0))
            || minute > 59
            || second >= (minute == 59 ? 61 : 60)
            || zoneMinutes > 14 * 60
        )
        {
            return null;
        }

        int minutes = (60 * hour) + minute + (match.Groups["sign"].Value == "-" ? zoneMinutes : -zoneMinutes);
        var time = Instant.From(new(date, TimeOnly.MinValue, TimeSpan.Zero)).PlusSeconds((60.0 * minutes) + second);
        return time.UnixMicroseconds >= 0 && time.UnixSeconds <= Instant.LastUnixSecond ? time : null;
    }

    /// <summary>Each different moment that the text could mean.</summary>
    public static Instant[] Readings(string text) =>
        [.. Enum.GetValues<DateOrder>().Select(order => Parse(text, order)).OfType<Instant>().Distinct()];

    /// <summary>Whether the text says its offset from UTC, other than by leaving it out.</summary>
    public static bool HasOffset(string text) => Pattern().Match(text.Trim().ToUpperInvariant()).Groups["sign"].Success;

    private static DateOnly? Date(Match match, DateOrder order)
    {
        var (year, month, day) = (Whole(match, "year"), Whole(match, "month"), Whole(match, "day"));
        bool isNamed = match.Groups["name"].Success;
        if (isNamed)
        {
            month =
                1
                + Array.FindIndex(CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, name =>
                    name.StartsWith(match.Groups["name"].Value, StringComparison.OrdinalIgnoreCase)
                );
        }

        if (match.Groups["first"].Success)
        {
            var (first, middle, last) = (
                Whole(match, "first"),
                isNamed ? month : Whole(match, "middle"),
                Whole(match, "last")
            );
            bool hasCentury = match.Groups["last"].Length == 4;

            // Nobody puts the month first between dots, or the year first around a month's name.
            if (isNamed || (hasCentury && match.Groups["mark"].Value == "."))
                order = DateOrder.Dmy;
            (year, month, day) = order switch
            {
                DateOrder.Dmy => (last, middle, first),
                DateOrder.Mdy => (last, first, middle),
                _ => (first, middle, last),
            };
            if (!hasCentury)
                year += 2000;
        }

        if (year is < 1970 or > 9998)
            return null;
        if (match.Groups["dayOfYear"].Success)
        {
            return
                new DateOnly(year, 1, 1).AddDays(Math.Min(Whole(match, "dayOfYear"), 367) - 1) is var date
                && date.Year == year
                ? date
                : null;
        }

        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new(year, month, day)
            : null;
    }

    private static int Whole(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    // The look-ahead keeps out the digits of other scripts, which \d would match.
    [GeneratedRegex(
        $@"^(?=[\x20-\x7E\s]+$){Day}(?:{Clock}\s*(?:(?<half>[AP])\.?M\.?)?\s*{Zone}?)?$",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
