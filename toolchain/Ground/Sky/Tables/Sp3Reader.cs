using System.Text.RegularExpressions;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>Reads the IGS's Standard Product 3, versions a to d. Clocks and correlations are passed over.</summary>
internal sealed partial class Sp3Reader
{
    private const double KmPerDecimetre = 1e-4;

    // A record is its letter, its object's three letters, and then its numbers.
    private const int IdEnd = 4;

    private const int SecondsPerMinute = 60;
    private const int SecondsPerHour = 3600;

    // One missing position is bridged. More are a gap, since they often hide a manoeuvre.
    private const int MaxMissingEpochs = 1;

    // Versions a and b leave the field as "ccc", and are on GPS time.
    private static readonly Dictionary<string, TimeScale> TimeSystems = new()
    {
        ["GPS"] = TimeScale.Gps,
        ["GAL"] = TimeScale.Galileo,
        ["QZS"] = TimeScale.Qzss,
        ["IRN"] = TimeScale.Navic,
        ["BDT"] = TimeScale.BeiDou,
        ["GLO"] = TimeScale.Glonass,
        ["TAI"] = TimeScale.Tai,
        ["UTC"] = TimeScale.Utc,
        ["CCC"] = TimeScale.Gps,
    };

    private readonly List<TableSegment> _segments = [];
    private readonly Dictionary<string, (List<TableRow> Rows, int Epoch)> _latest = [];
    private TimeScale? _timeSystem;
    private Frame _frame;
    private Moment? _time;
    private int _epoch;

    public static bool Recognises(string text) => TextLines.AnyStartsWith(text, Heading().IsMatch);

    public static List<TableSegment> Read(string text, string path)
    {
        var reader = new Sp3Reader();
        TableLine[] lines = [.. TableLine.AllOf(text, path).SkipWhile(line => !Recognises(line.Text))];
        foreach (var line in lines)
            reader.ReadLine(line);
        if (lines is [.., { Text: not "EOF" } last])
            last.CheckIsWhole(text, "EOF");
        return reader._segments;
    }

    [GeneratedRegex(@"^[^\S\n]*#[A-Z][PV ][0-9]{4}[^\S\n]", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    // Numbers that fill their columns have no space between them.
    [GeneratedRegex(@"\s+|(?<=[0-9])(?=-)")]
    private static partial Regex BetweenNumbers();

    /// <summary>The format's frames are Earth-fixed, under many names. A few writers use inertial ones.</summary>
    private static Frame FrameOf(TableLine heading)
    {
        foreach (string word in heading.Fields)
        {
            if (word is "GCRF" or "ICRF" or "GCRS")
                return Frame.Gcrf;
            if (word is "J2000" or "EME00" or "EME2K" or "EME2000")
                return Frame.Eme2000;
            if (word is "ECI" or "INERT" or "TOD" or "MOD" or "TEME")
                throw heading.Error($"the coordinate system {word} is not supported, expected an Earth-fixed one");
        }

        return Frame.Itrf;
    }

    /// <summary>Version a has only GPS satellites, and gives only their numbers.</summary>
    private static string IdOf(TableLine record)
    {
        string id = record.Text[1..IdEnd];
        return (char.IsWhiteSpace(id[0]) ? 'G' : id[0]) + id[1..].Replace(' ', '0');
    }

    private void ReadLine(TableLine line)
    {
        switch (line.Text)
        {
            case ['#', >= 'A' and <= 'D', ..]:
                _frame = FrameOf(line);
                _timeSystem = null;
                _time = null;
                _latest.Clear();
                break;
            case ['#', not '#' and var version, ..]:
                throw line.Error($"SP3 version {char.ToLowerInvariant(version)} is not supported, expected a to d");
            case ['%', 'C', ..] when _timeSystem is null:
                _timeSystem = line.Choose("the time system", line.Fields.ElementAtOrDefault(3) ?? "", TimeSystems);
                break;
            case ['*', ..]:
                _time = ReadEpoch(line);
                _epoch++;
                break;
            case ['P' or 'V', _, _, _, _, ..]:
                ReadRecord(line);
                break;
            case "EOF" or ['#' or '+' or '%' or '/', ..] or ['E', 'P' or 'V', ..]:
                break;
            default:
                throw line.Error($"found {Spelling.Quote(line.Text)}, expected an SP3 record");
        }
    }

    private Moment ReadEpoch(TableLine line)
    {
        if (line.Fields is not ["*", var year, var month, var day, var hour, var minute, var second])
            throw line.Error($"found {Spelling.Quote(line.Text)}, expected a date and a time");
        if (_timeSystem is not { } scale)
            throw line.Error("the header has no %c line, which gives the time system");
        if (!DateOnly.TryParseExact($"{year} {month} {day}", "yyyy M d", out var date))
            throw line.Error($"found {Spelling.Quote(line.Text)}, expected a date");

        // Some writers round to second 60, minute 60 or hour 24.
        double minuteS = (line.ReadNumber(hour) * SecondsPerHour) + (line.ReadNumber(minute) * SecondsPerMinute);
        return line.ReadTime(scale, TableLine.ModifiedJulianDayOf(date), minuteS + line.ReadNumber(second));
    }

    private void ReadRecord(TableLine line)
    {
        if (_time is not { } time)
            throw line.Error("found a record before the first epoch");
        string id = IdOf(line);
        var vector = line.ReadVector(BetweenNumbers().Split(line.Text[IdEnd..].TrimStart()));

        // A value that is bad or absent is written as zeros.
        if (vector.IsZero)
            return;
        bool isKnown = _latest.TryGetValue(id, out var latest);
        if (line.Text[0] == 'V')
        {
            if (isKnown && latest.Epoch == _epoch)
                latest.Rows[^1] = latest.Rows[^1] with { KmPerS = vector * KmPerDecimetre };
            return;
        }

        bool continues = isKnown && _epoch - latest.Epoch <= MaxMissingEpochs + 1;
        var rows = continues ? latest.Rows : [];
        if (!continues)
            _segments.Add(new([id], Body.Earth, _frame, rows));
        rows.Add(new(time, vector, null, line.Number));
        _latest[id] = (rows, _epoch);
    }
}
