using System.Text.RegularExpressions;
using Fsw.Astro;

namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// Splits a CCSDS Orbit Ephemeris Message (502.0-B, versions 1 to 3) into its segments. Accelerations and covariances
/// are passed over.
/// </summary>
internal sealed partial class OemParser
{
    // A time, a position and a velocity, which an acceleration may follow.
    private const int StateFields = 7;
    private const int StateFieldsWithAcceleration = 10;

    private const int MaxQuotedLetters = 40;

    private readonly List<OemSegment> _segments = [];
    private Part _part;

    private enum Part
    {
        Preamble,
        Header,
        Metadata,
        States,
        Covariance,
    }

    public static bool Recognises(string text) => Mark().IsMatch(text);

    public static List<OemSegment> Parse(string text, string path)
    {
        if (text.AsSpan().TrimStart().StartsWith('<'))
            return OemXml.Parse(text, path);
        var parser = new OemParser();
        foreach (var line in TableLine.AllOf(text, path).Where(line => !IsComment(line)))
            parser.ReadLine(line);

        if (parser._part == Part.Preamble)
            throw new InvalidDataException($"{path}: no CCSDS_OEM_VERS line, expected an OEM");
        if (parser._part == Part.States)
            return parser._segments;
        var last = new TableLine(path, text.AsSpan().Count('\n') + 1, "");
        throw last.Error($"the file ends in its {parser._part.ToString().ToLowerInvariant()}, expected states");
    }

    public static void CheckVersion(TableLine line, string version)
    {
        if (version is not ['1' or '2' or '3', ..])
            throw line.Error($"CCSDS_OEM_VERS is {version}, expected 1.0, 2.0 or 3.0");
    }

    [GeneratedRegex(@"CCSDS_OEM_VERS|<(\w+:)?oem[\s>]", RegexOptions.IgnoreCase)]
    private static partial Regex Mark();

    private static bool IsComment(TableLine line) => line.StartsWith("COMMENT") || line.StartsWith("#");

    private static string[] SplitState(TableLine line)
    {
        const StringSplitOptions Trimmed = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

        // With semicolons between the fields, a comma can only be a decimal one.
        string[] fields = line.Text.Contains(';') ? line.Text.Replace(',', '.').Split(';', Trimmed) : line.Fields;

        bool hasOneFieldMore = fields.Length - 1 is StateFields or StateFieldsWithAcceleration;
        bool hasDateAndTimeApart = hasOneFieldMore && fields[1].Contains(':');
        return hasDateAndTimeApart ? [$"{fields[0]}T{fields[1]}", .. fields[2..]] : fields;
    }

    private static OemState ReadState(TableLine line)
    {
        string[] fields = SplitState(line);
        if (fields.Length is not (StateFields or StateFieldsWithAcceleration))
            throw line.Error($"found {fields.Length} fields, expected a time, a position and a velocity");
        double[] numbers = [.. fields[1..].Select(line.ReadNumber)];
        var km = new Vector3D(numbers[0], numbers[1], numbers[2]);
        var kmPerS = new Vector3D(numbers[3], numbers[4], numbers[5]);
        return new(line with { Text = fields[0] }, km, kmPerS);
    }

    private void ReadLine(TableLine line)
    {
        string[] keyAndValue = line.Text.Split('=', 2, StringSplitOptions.TrimEntries);
        switch (_part, keyAndValue)
        {
            case (Part.Preamble or Part.States, ["CCSDS_OEM_VERS", var version]):
                CheckVersion(line, version);
                _part = Part.Header;
                break;
            case (Part.Header or Part.States, ["META_START"]):
                _segments.Add(new(new(line), []));
                OrbitLimits.CheckEntries(_segments.Count, line.Path);
                _part = Part.Metadata;
                break;
            case (Part.Metadata, ["META_STOP"]):
            case (Part.Covariance, ["COVARIANCE_STOP"]):
                _part = Part.States;
                break;
            case (Part.Metadata, [var key, var value]):
                _segments[^1].Metadata.Add(key, line with { Text = value });
                break;
            case (Part.States, ["COVARIANCE_START"]):
                _part = Part.Covariance;
                break;
            case (Part.States, [_]):
                _segments[^1].States.Add(ReadState(line));
                break;

            // Nothing in these is needed.
            case (Part.Preamble or Part.Covariance, _):
            case (Part.Header, [_, _]):
                break;
            default:
                throw Unexpected(line);
        }
    }

    private InvalidDataException Unexpected(TableLine line)
    {
        string found = line.Text[..Math.Min(line.Text.Length, MaxQuotedLetters)];
        string expected = _part switch
        {
            Part.States => "a state",
            Part.Header => "KEY = VALUE or META_START",
            _ => "KEY = VALUE or META_STOP",
        };
        return line.Error($"found \"{found}\", expected {expected}");
    }
}
