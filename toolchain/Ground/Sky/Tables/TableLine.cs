using System.Globalization;
using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>A line of an orbit file, which reads its own values so that a refusal can say where they are.</summary>
internal readonly record struct TableLine(string Path, int Number, string Text)
{
    private const double MinModifiedJulianDay = 40_587;
    private const double MaxModifiedJulianDay = 124_593;
    private const double MaxSecondOfDay = Moment.DayS + 1;

    private static readonly DateOnly ModifiedJulianDayZero = new(1858, 11, 17);

    public string[] Fields => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The lines that are not blank, trimmed and in upper case.</summary>
    public static IEnumerable<TableLine> AllOf(string text, string path)
    {
        OrbitLimits.CheckLines(text, path);
        return TextLines.Filled(text).Select(line => new TableLine(path, line.Number, line.Text.ToUpperInvariant()));
    }

    public static double ModifiedJulianDayOf(DateOnly day) => day.DayNumber - ModifiedJulianDayZero.DayNumber;

    public bool StartsWith(string start) => Text.StartsWith(start, StringComparison.Ordinal);

    public double ReadNumber(string field)
    {
        // Fortran writes an exponent with a D.
        string plain = field.Replace('D', 'E');
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (!isNumber || !double.IsFinite(number))
            throw Error($"found {Spelling.Quote(field)}, expected a number with a decimal point");
        return number;
    }

    public Vector3D ReadVector(ReadOnlySpan<string> fields)
    {
        if (fields is not [var x, var y, var z, ..])
            throw Error($"found {Spelling.Quote(Text)}, expected x, y and z");
        return new(ReadNumber(x), ReadNumber(y), ReadNumber(z));
    }

    public Moment ReadTime(TimeScale scale, double modifiedJulianDay, double secondOfDay)
    {
        bool isDay = double.IsInteger(modifiedJulianDay);
        if (!isDay || modifiedJulianDay is < MinModifiedJulianDay or > MaxModifiedJulianDay)
            throw Error($"the modified Julian day is {modifiedJulianDay}, expected a whole day from 1970 to 2199");
        if (secondOfDay is < 0 or >= MaxSecondOfDay)
            throw Error($"the second of the day is {secondOfDay}, expected 0 to {Moment.DayS}");
        var day = ModifiedJulianDayZero.AddDays((int)modifiedJulianDay);
        return InputFile.Named($"{Path}:{Number}", () => TimeScales.ToMoment(scale, day, secondOfDay));
    }

    /// <summary>The seconds are apart from the rest, since in a leap second they pass 60.</summary>
    public Moment ReadTime(TimeScale scale, string dateToTheMinute, string seconds)
    {
        const int MaxSeconds = 61;
        double secondOfMinute = ReadNumber(seconds);
        if (!UtcText.TryParse(dateToTheMinute, out var minute) || secondOfMinute is < 0 or >= MaxSeconds)
            throw Error($"found {Spelling.Quote($"{dateToTheMinute}:{seconds}")}, expected a date and a time");
        var clock = DateTime.UnixEpoch.AddSeconds(minute.UnixSeconds);
        double day = ModifiedJulianDayOf(DateOnly.FromDateTime(clock));
        return ReadTime(scale, day, clock.TimeOfDay.TotalSeconds + secondOfMinute);
    }

    /// <summary>Reads a date and a time that ends in its seconds, such as 12 Jan 2007 00:00:00.5.</summary>
    public Moment ReadTime(TimeScale scale, string text)
    {
        if (text.Split(':') is not [var dateAndHour, var minute, var seconds])
            throw Error($"found {Spelling.Quote(text)}, expected a date and a time with seconds");
        return ReadTime(scale, $"{dateAndHour}:{minute}", seconds.TrimEnd('Z'));
    }

    /// <summary>What a word stands for. Any other word is refused by name.</summary>
    public T Choose<T>(string key, string word, IReadOnlyDictionary<string, T> supported)
    {
        if (supported.TryGetValue(word, out var meaning))
            return meaning;
        throw Unsupported(key, word, supported.Keys);
    }

    public InvalidDataException Unsupported(string key, string word, IEnumerable<string> supported)
    {
        string shown = Spelling.Quote(word)[1..^1];
        return Error($"{key} {shown} is not supported, expected one of {string.Join(", ", supported)}");
    }

    /// <summary>For a file without its end mark. If it stops within a line, its last number may lack digits.</summary>
    public void CheckIsWhole(string text, string endMark)
    {
        if (!text.TrimEnd(' ', '\t').EndsWith('\n'))
            throw Error($"the file stops within this line, with no {endMark}; it may be cut short");
    }

    public InvalidDataException Error(string message) => new($"{Path}:{Number}: {message}");
}
