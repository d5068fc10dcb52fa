using System.Text.RegularExpressions;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// Reads the ILRS's Consolidated Prediction Format, versions 1 and 2. It is made to be read from positions alone, so
/// its other records are passed over.
/// </summary>
internal sealed partial class CpfReader
{
    private const double KmPerMetre = 1e-3;

    // Version 2 has a sub-daily sequence number before the name.
    private static readonly Dictionary<string, int> NameFieldByVersion = new() { ["1"] = 9, ["2"] = 10 };

    private const int FrameField = 19;

    private static readonly Dictionary<string, Frame> Frames = new()
    {
        ["0"] = Frame.Itrf,
        ["1"] = Frame.TrueOfDate,
        ["2"] = Frame.Eme2000,
    };

    private readonly List<TableSegment> _segments = [];
    private string? _name;
    private List<TableRow>? _rows;

    // The last record before a leap second.
    private (double Day, double SecondOfDay, Moment Time)? _unflagged;

    public static bool Recognises(string text) => TextLines.AnyStartsWith(text, Heading().IsMatch);

    public static List<TableSegment> Read(string text, string path)
    {
        var reader = new CpfReader();
        TableLine[] lines = [.. TableLine.AllOf(text, path).SkipWhile(line => !Recognises(line.Text))];
        foreach (var line in lines)
            reader.ReadLine(line);
        if (lines is [.., { Text: not "99" } last])
            last.CheckIsWhole(text, "record 99");
        return reader._segments;
    }

    [GeneratedRegex(@"^[^\S\n]*H1[^\S\n]+CPF[^\S\n]", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();

    private void ReadLine(TableLine line)
    {
        string[] fields = line.Fields;
        switch (fields)
        {
            case ["H1", "CPF", var version, ..]:
                int nameField = line.Choose("CPF version", version.TrimStart('0'), NameFieldByVersion);
                _name = fields.ElementAtOrDefault(nameField);
                _rows = null;
                _unflagged = null;
                break;
            case ["H2", var cospar, var sic, var norad, ..] when fields.Length > FrameField:
                var frame = line.Choose("reference frame", fields[FrameField], Frames);
                _rows = [];
                _segments.Add(new([_name ?? norad, norad, cospar, sic], Body.Earth, frame, _rows));
                break;
            case ["10", "0", var day, var second, var leap, _, _, _]:
                if (_rows is null)
                    throw line.Error("found a position before the H2 record");
                var time = ReadTime(line, line.ReadNumber(day), line.ReadNumber(second), line.ReadNumber(leap) != 0);
                _rows.Add(new(time, line.ReadVector(fields.AsSpan(^3)) * KmPerMetre, null, line.Number));
                break;
            case ["10", "1" or "2", ..]:
                throw line.Error(
                    $"direction flag {fields[1]} is not supported, since it has light time in it; expected flag 0"
                );
            case ["H3" or "H4" or "H5" or "H9" or "20" or "30" or "40" or "50" or "60" or "70" or "99", ..]:
            case [['0', '0', ..], ..]:
                break;
            default:
                throw line.Error($"found {Spelling.Quote(line.Text)}, expected a whole CPF record");
        }
    }

    /// <summary>Records after a leap second are flagged, and their times run on as if there had been none.</summary>
    private Moment ReadTime(TableLine line, double day, double secondOfDay, bool isAfterLeap)
    {
        var time = line.ReadTime(TimeScale.Utc, day, secondOfDay);
        if (!isAfterLeap)
        {
            _unflagged = (day, secondOfDay, time);
            return time;
        }

        if (_unflagged is not { } before)
            throw line.Error("the leap second flag is set from the first record on, which is not supported");
        return before.Time + ((day - before.Day) * Moment.DayS) + (secondOfDay - before.SecondOfDay);
    }
}
