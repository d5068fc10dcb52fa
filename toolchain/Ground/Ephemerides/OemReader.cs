using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>Reads a CCSDS Orbit Ephemeris Message in its text form (502.0-B, versions 1 to 3). Accelerations and covariances are passed over.</summary>
public sealed class OemReader
{
    private readonly string _path;
    private readonly List<StateSegment> _segments = [];
    private readonly List<OrbitState> _states = [];
    private OemMetadata? _metadata;
    private Planet? _planet;
    private string? _objectName;
    private Part _part;
    private int _line;

    private OemReader(string path) => _path = path;

    private enum Part
    {
        Preamble,
        Header,
        Metadata,
        States,
        Covariance,
    }

    /// <summary>Whether its states make an orbit is for <see cref="StateTable.Fault"/> to say.</summary>
    public static StateTable Read(string path) => Parse(InputFile.ReadText(path), path);

    public static StateTable Parse(string text, string path)
    {
        if (text.TrimStart().StartsWith('<'))
            throw new InvalidDataException($"{path}:1: found XML, expected the text (KVN) form of an OEM");
        var reader = new OemReader(path);
        foreach (string line in text.Split('\n'))
        {
            reader._line++;
            string upper = line.Trim().ToUpperInvariant();
            if (upper.Length > 0 && !upper.StartsWith("COMMENT", StringComparison.Ordinal) && upper[0] != '#')
                reader.ReadLine(upper);
        }

        if (reader._part == Part.Preamble)
            throw new InvalidDataException($"{path}: no CCSDS_OEM_VERS line, expected an OEM");
        if (reader._part != Part.States)
            throw reader.Error($"the file ends in its {reader._part.ToString().ToLowerInvariant()}, expected states");
        reader.CloseSegment();
        return new(reader._planet!, [.. reader._segments]);
    }

    private void ReadLine(string line)
    {
        string[] pair = line.Split('=', 2, StringSplitOptions.TrimEntries);
        switch (_part, pair)
        {
            case (Part.Preamble or Part.States, ["CCSDS_OEM_VERS", var version]):
                if (version is not ['1' or '2' or '3', ..])
                    throw Error($"CCSDS_OEM_VERS is {version}, expected 1.0, 2.0 or 3.0");
                CloseSegment();
                _part = Part.Header;
                break;
            case (Part.Header or Part.States, ["META_START"]):
                CloseSegment();
                (_part, _metadata) = (Part.Metadata, new(_path, _line));
                break;
            case (Part.Metadata, ["META_STOP"]):
                OpenSegment(_metadata!);
                break;
            case (Part.Metadata, [var key, var value]):
                _metadata!.Add(key, value, _line);
                break;
            case (Part.States, ["COVARIANCE_START"]):
                _part = Part.Covariance;
                break;
            case (Part.Covariance, ["COVARIANCE_STOP"]):
                _part = Part.States;
                break;
            case (Part.States, [_]):
                ReadState(line);
                break;
            case (Part.Preamble or Part.Covariance, _) or (Part.Header, [_, _]):
                break;
            default:
                throw Error(
                    $"found \"{line[..Math.Min(line.Length, 40)]}\", expected {(_part == Part.States ? "a state" : _part == Part.Header ? "KEY = VALUE or META_START" : "KEY = VALUE or META_STOP")}"
                );
        }
    }

    private void OpenSegment(OemMetadata metadata)
    {
        metadata.CheckFrame();
        if ((_planet ??= metadata.Planet) != metadata.Planet)
            throw Error($"this segment is centred on {metadata.Planet.Name}, and an earlier one on {_planet.Name}");
        if ((_objectName ??= metadata.ObjectName) != metadata.ObjectName)
            throw Error($"this segment is of {metadata.ObjectName}, and an earlier one of {_objectName}");
        _part = Part.States;
    }

    private void ReadState(string line)
    {
        // With semicolons between the fields, a comma can only be a decimal one.
        string[] fields = line.Contains(';')
            ? line.Replace(',', '.').Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length is 8 or 11 && fields[1].Contains(':'))
            fields = [$"{fields[0]}T{fields[1]}", .. fields[2..]];
        if (fields.Length is not (7 or 10))
            throw Error($"found {fields.Length} fields, expected a time, a position and a velocity");
        double[] numbers =
        [
            .. fields[1..]
                .Select(field =>
                    double.TryParse(field.Replace('D', 'E'), NumberStyles.Float, null, out double number)
                    && double.IsFinite(number)
                        ? number
                        : throw Error($"found \"{field}\", expected a number with a decimal point")
                ),
        ];
        var time = _metadata!.ToUtc(fields[0], _line);
        var state = new OrbitState(
            time,
            new(numbers[0], numbers[1], numbers[2]),
            new(numbers[3], numbers[4], numbers[5])
        );
        if (_states is not [.., var last] || time > last.Time)
            _states.Add(state);
        else if (state != last)
            throw Error($"the time {fields[0]} is not after the one before");
    }

    private void CloseSegment()
    {
        if (_part != Part.States)
            return;
        if (_states.Count < 2)
            throw Error($"a segment has {_states.Count} states, expected at least 2");
        var (method, degree) = _metadata!.Interpolation;
        var start = Instant.Later(_states[0].Time, _metadata.Time("USEABLE_START_TIME") ?? _states[0].Time);
        _segments.Add(
            new(
                start,
                Instant.Earlier(_states[^1].Time, _metadata.Time("USEABLE_STOP_TIME") ?? _states[^1].Time),
                method,
                degree,
                [.. _states]
            )
        );
        _states.Clear();
    }

    private InvalidDataException Error(string message) => new($"{_path}:{_line}: {message}");
}
