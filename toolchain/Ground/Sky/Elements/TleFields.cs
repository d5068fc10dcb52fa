using System.Globalization;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>Reads the elements from the columns of a TLE's two lines.</summary>
internal static class TleFields
{
    // The two digits of a year run from the first launch.
    private const int FirstYear = 1957;

    private static readonly Range Year = 18..20;
    private static readonly Range DayOfYear = 20..32;
    private static readonly Range Bstar = 53..61;
    private static readonly Range EphemerisType = 62..63;
    private static readonly Range Eccentricity = 26..33;

    private static readonly Dictionary<string, Range> PlainNumbers = new()
    {
        ["INCLINATION"] = 8..16,
        ["RA_OF_ASC_NODE"] = 17..25,
        ["ARG_OF_PERICENTER"] = 34..42,
        ["MEAN_ANOMALY"] = 43..51,
        ["MEAN_MOTION"] = 52..63,
    };

    public static ElementSet Read(TleLine first, TleLine second)
    {
        first.RequireWhole();
        second.RequireWhole();
        if (first.CatalogueNumber != second.CatalogueNumber)
            throw second.Error($"line 2 is of object {second.CatalogueNumber}, expected {first.CatalogueNumber}");
        if (ElementSet.FaultOfEphemerisType(first.Text[EphemerisType].Trim()) is { } fault)
            throw first.Error(fault);

        double Field(string key, double least, double most)
        {
            var (line, text) = key switch
            {
                "BSTAR" => (first, WithExponent(first.Text[Bstar])),
                "ECCENTRICITY" => (second, "0." + second.Text[Eccentricity].Replace(' ', '0')),
                _ => (second, second.Text[PlainNumbers[key]]),
            };
            return Number(line, key, text, least, most);
        }

        return ElementSet.Read(EpochOf(first), Field);
    }

    private static Moment EpochOf(TleLine first)
    {
        int year = 1900 + (int)Number(first, "the epoch's year", first.Text[Year], 0, 99);
        if (year < FirstYear)
            year += 100;
        double day = Number(first, "the epoch's day", first.Text[DayOfYear], 0, 367);
        var date = new DateOnly(year, 1, 1).AddDays((int)day - 1);
        return TimeScales.ToMoment(TimeScale.Utc, date, (day - (int)day) * Moment.DayS);
    }

    /// <summary>"-12345-6" stands for -0.12345e-6. A two-digit exponent may push the digits left.</summary>
    private static string WithExponent(string field)
    {
        if (string.IsNullOrWhiteSpace(field))
            return "0";
        string sign = field[0] == '-' ? "-" : "";
        string rest = field[0] is '-' or '+' or ' ' ? field[1..] : field;
        string exponent = rest[5..].Replace(' ', '0');
        return $"{sign}0.{rest[..5].Replace(' ', '0')}e{exponent}";
    }

    private static double Number(TleLine line, string name, string text, double least, double most)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number >= least && number <= most)
            return number;
        throw line.Error($"{name} is {Spelling.Quote(text.Trim())}, expected a number from {least} to {most}");
    }
}
