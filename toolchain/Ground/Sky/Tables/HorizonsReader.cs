using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>Reads JPL Horizons' tables of vectors: labelled, bare or CSV, as text or in its API's JSON.</summary>
internal sealed partial class HorizonsReader
{
    private const string StartMark = "$$SOE";
    private const string EndMark = "$$EOE";
    private const double AuKm = 149_597_870.7;
    private const double JulianDayOfModifiedZero = 2_400_000.5;

    // A Julian day is printed to 86 µs, and the calendar's time is exact if it has its seconds.
    private const double SameTimeS = 1e-3;

    private static readonly Dictionary<string, (double Km, double Seconds)> Units = new()
    {
        ["KM-S"] = (1, 1),
        ["KM-D"] = (1, Moment.DayS),
        ["AU-D"] = (AuKm, Moment.DayS),
    };

    private static readonly Dictionary<string, Body> Centres = new()
    {
        ["EARTH (399)"] = Body.Earth,
        ["MOON (301)"] = Body.Moon,
        ["MARS (499)"] = Body.Mars,
        ["MARS BARYCENTER (4)"] = Body.Mars,
        ["SUN (10)"] = Body.Sun,
    };

    // Older tables give the frame on one line, and the plane on another.
    private static readonly Dictionary<string, Frame> Frames = new()
    {
        ["ICRF"] = Frame.Gcrf,
        ["ICRF/J2000.0"] = Frame.Gcrf,
        ["ECLIPTIC OF J2000.0"] = Frame.Ecliptic,
    };

    private static readonly Dictionary<string, Frame> Planes = new()
    {
        ["EARTH MEAN EQUATOR AND EQUINOX OF REFERENCE EPOCH"] = Frame.Gcrf,
        ["ECLIPTIC AND MEAN EQUINOX OF REFERENCE EPOCH"] = Frame.Ecliptic,
    };

    private static readonly Dictionary<string, TimeScale> Scales = new()
    {
        ["JDTDB"] = TimeScale.Tdb,
        ["JDCT"] = TimeScale.Tdb,
        ["JDTT"] = TimeScale.Tt,
        ["JDUT"] = TimeScale.Utc,
    };

    private readonly TableLine[] _heading;
    private readonly TableLine _start;
    private readonly (double Km, double Seconds) _units;
    private readonly TimeScale _scale;
    private readonly bool _isCsv;

    // Where X is among a record's values.
    private readonly int _xField;
    private readonly bool _hasVelocities;

    private HorizonsReader(TableLine[] heading, TableLine start)
    {
        _heading = heading;
        _start = start;

        var columnLines = heading.Reverse().SkipWhile(IsRule).TakeWhile(line => !IsRule(line)).Reverse();
        string columnText = string.Join(' ', columnLines.Select(line => line.Text));
        _isCsv = columnText.Contains(',');
        string[] columns = _isCsv ? SplitCsv(columnText) : (start with { Text = columnText }).Fields;
        int x = Array.IndexOf(columns, "X");
        if (x < 1 || columns[x..] is not ["X", "Y", "Z", .. var rest])
            throw start.Error("the table has no columns X, Y and Z; ask Horizons for a vector table with positions");
        _hasVelocities = rest is ["VX", "VY", "VZ", ..];
        _xField = _isCsv ? x : 0;
        _scale = start.Choose("the time column", columns[0], Scales);

        var units = Get("Output units");
        _units = units.Choose("Output units", units.Text.Split(',')[0], Units);
    }

    public static bool Recognises(string text) => text.Contains(StartMark, StringComparison.OrdinalIgnoreCase);

    public static List<TableSegment> Read(string text, string path)
    {
        TableLine[] lines = [.. TableLine.AllOf(Unwrapped(text, path), path)];
        List<TableSegment> segments = [];
        int from = 0;
        while (Array.FindIndex(lines, from, line => line.StartsWith(StartMark)) is >= 0 and var start)
        {
            int end = Array.FindIndex(lines, start, line => line.StartsWith(EndMark));
            if (end < 0)
                throw lines[^1].Error($"the table has no {EndMark}; it may be cut short");
            segments.Add(new HorizonsReader(lines[from..start], lines[start]).ReadTable(lines[(start + 1)..end]));
            from = end;
        }

        return segments;
    }

    private static string Unwrapped(string text, string path)
    {
        if (!text.AsSpan().TrimStart().StartsWith('{'))
            return text;
        const string Expected = "JSON with Horizons' table as its \"result\"";
        return JsonItem.Parse(text, path, Expected).Member("result")?.Text
            ?? throw new InvalidDataException($"{path}: expected {Expected}");
    }

    private static bool IsRule(TableLine line) => line.StartsWith("***");

    private static string[] SplitCsv(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    [GeneratedRegex(@"[A-Z_]+\s*=")]
    private static partial Regex Label();

    [GeneratedRegex(@"A\.D\.\s+([0-9]{4}-[A-Z]{3}-[0-9]{2}\s+[0-9]{2}:[0-9]{2}:[0-9.]+)")]
    private static partial Regex CalendarTime();

    [GeneratedRegex(@"^[0-9]+\.[0-9]*\s*=")]
    private static partial Regex RecordStart();

    private TableSegment ReadTable(TableLine[] lines)
    {
        var type = Get("Output type");
        if (!type.StartsWith("GEOMETRIC"))
            throw type.Unsupported("Output type", type.Text, ["GEOMETRIC cartesian states"]);
        if (Find("Center-site name") is { Text: not ("BODY CENTER" or "GEOCENTRIC") } site)
            throw site.Unsupported("Center-site name", site.Text, ["BODY CENTER"]);

        var centre = Get("Center body name");
        var frameLine = Get("Reference frame");
        var frame = frameLine.Choose("Reference frame", frameLine.Text, Frames);
        if ((Find("Coordinate systm") ?? Find("Coordinate system")) is { } plane)
            frame = plane.Choose("Coordinate system", plane.Text, Planes);
        var rows = _isCsv ? lines.Select(ReadCsvRow) : ReadRecords(lines);
        return new(ReadNames(), centre.Choose("Center body name", centre.Text, Centres), frame, [.. rows]);
    }

    /// <summary>"Artemis II (spacecraft) (-1024)" answers to all of that, to "Artemis II" and to "-1024".</summary>
    private string[] ReadNames()
    {
        if (Find("Target body name") is not { Text: var name })
            return [];
        string[] parts = name.Split(['(', ')'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return [name, .. parts];
    }

    private TableRow ReadCsvRow(TableLine line)
    {
        string[] fields = SplitCsv(line.Text);
        return ReadRow(line, fields[0], [.. fields.Skip(_xField)]);
    }

    /// <summary>A record is a line with its time, and then lines of three values.</summary>
    private IEnumerable<TableRow> ReadRecords(TableLine[] lines)
    {
        for (int at = 0; at < lines.Length; )
        {
            var first = lines[at];
            if (!RecordStart().IsMatch(first.Text))
                throw first.Error($"found {Spelling.Quote(first.Text)}, expected a Julian day and its date");
            List<string> values = [];
            for (at++; at < lines.Length && !RecordStart().IsMatch(lines[at].Text); at++)
            {
                bool isNeeded = values.Count == 0 || lines[at].StartsWith("VX") || !Label().IsMatch(lines[at].Text);
                if (isNeeded)
                    values.AddRange((lines[at] with { Text = Label().Replace(lines[at].Text, " ") }).Fields);
            }

            yield return ReadRow(first, first.Text.Split('=')[0], [.. values]);
        }
    }

    private TableRow ReadRow(TableLine line, string julianDay, string[] values)
    {
        var km = line.ReadVector(values) * _units.Km;
        Vector3D? kmPerS = _hasVelocities ? line.ReadVector(values.AsSpan(3)) * (_units.Km / _units.Seconds) : null;
        return new(ReadTime(line, julianDay), km, kmPerS, line.Number);
    }

    private Moment ReadTime(TableLine line, string julianDay)
    {
        double days = line.ReadNumber(julianDay) - JulianDayOfModifiedZero;
        double day = Math.Floor(days);
        var time = line.ReadTime(_scale, day, (days - day) * Moment.DayS);
        var calendar = CalendarTime().Match(line.Text);
        if (!calendar.Success)
            return time;
        var exact = line.ReadTime(_scale, calendar.Groups[1].Value);
        return Math.Abs(exact - time) < SameTimeS ? exact : time;
    }

    /// <summary>The last value that the heading gives a key, less any remark in braces.</summary>
    private TableLine? Find(string key)
    {
        foreach (var line in _heading.Reverse())
        {
            string[] parts = string.Join(' ', line.Fields).Split(':', 2, StringSplitOptions.TrimEntries);
            if (parts is [var found, var value] && found.Equals(key, StringComparison.OrdinalIgnoreCase))
                return line with { Text = value.Split('{')[0].Trim() };
        }

        return null;
    }

    private TableLine Get(string key) => Find(key) ?? throw _start.Error($"the table's heading has no \"{key}\"");
}
