using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>
/// Reads a CCSDS Orbit Ephemeris Message in its text form (502.0-B, versions 1 to 3). Accelerations and covariances
/// are passed over.
/// </summary>
public sealed class OemReader
{
    // A time, a position and a velocity, which an acceleration may follow.
    private const int StateFields = 7;
    private const int StateFieldsWithAcceleration = 10;

    private const int MinStatesPerSegment = 2;
    private const int MaxQuotedLetters = 40;

    private readonly string _path;
    private readonly List<StateSegment> _segments = [];

    // Of the segment being read.
    private readonly List<OrbitState> _states = [];
    private OemMetadata? _metadata;

    // Those of the first segment, which every other must share.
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

    private OemMetadata Metadata
    {
        get
        {
            Invariant.Check(_metadata is not null, "an OEM's segment is read before its META_START");
            return _metadata;
        }
    }

    /// <summary>Whether its states make an orbit is for <see cref="StateTable.Fault"/> to say.</summary>
    public static StateTable Read(string path)
    {
        string text = InputFile.ReadText(path);
        return Parse(text, path);
    }

    public static StateTable Parse(string text, string path)
    {
        if (text.TrimStart().StartsWith('<'))
            throw new InvalidDataException($"{path}:1: found XML, expected the text (KVN) form of an OEM");
        var reader = new OemReader(path);
        foreach (string line in text.Split('\n'))
        {
            reader._line++;
            string upper = line.Trim().ToUpperInvariant();
            if (upper.Length > 0 && !IsComment(upper))
                reader.ReadLine(upper);
        }

        return reader.Finish();
    }

    private static bool IsComment(string line) =>
        line.StartsWith("COMMENT", StringComparison.Ordinal) || line.StartsWith('#');

    private static string[] SplitState(string line)
    {
        const StringSplitOptions Trimmed = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

        // With semicolons between the fields, a comma can only be a decimal one.
        string[] fields = line.Contains(';')
            ? line.Replace(',', '.').Split(';', Trimmed)
            : line.Split((char[]?)null, Trimmed);

        bool hasOneFieldMore = fields.Length - 1 is StateFields or StateFieldsWithAcceleration;
        bool hasDateAndTimeApart = hasOneFieldMore && fields[1].Contains(':');
        return hasDateAndTimeApart ? [$"{fields[0]}T{fields[1]}", .. fields[2..]] : fields;
    }

    private void ReadLine(string line)
    {
        string[] keyAndValue = line.Split('=', 2, StringSplitOptions.TrimEntries);
        switch (_part, keyAndValue)
        {
            case (Part.Preamble or Part.States, ["CCSDS_OEM_VERS", var version]):
                BeginHeader(version);
                break;
            case (Part.Header or Part.States, ["META_START"]):
                BeginMetadata();
                break;
            case (Part.Metadata, ["META_STOP"]):
                BeginStates();
                break;
            case (Part.Metadata, [var key, var value]):
                Metadata.Add(key, value, _line);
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

            // Nothing in these is needed.
            case (Part.Preamble or Part.Covariance, _):
            case (Part.Header, [_, _]):
                break;
            default:
                throw Unexpected(line);
        }
    }

    private void BeginHeader(string version)
    {
        if (version is not ['1' or '2' or '3', ..])
            throw Error($"CCSDS_OEM_VERS is {version}, expected 1.0, 2.0 or 3.0");
        if (_part == Part.States)
            CloseSegment();
        _part = Part.Header;
    }

    private void BeginMetadata()
    {
        if (_part == Part.States)
            CloseSegment();
        _part = Part.Metadata;
        _metadata = new(_path, _line);
    }

    private void BeginStates()
    {
        Metadata.CheckFrameAndTimeSystem();
        var planet = Metadata.ReadPlanet();
        _planet ??= planet;
        if (planet != _planet)
            throw Error($"this segment is centred on {planet.Name}, and an earlier one on {_planet.Name}");

        _objectName ??= Metadata.ObjectName;
        if (Metadata.ObjectName != _objectName)
            throw Error($"this segment is of {Metadata.ObjectName}, and an earlier one of {_objectName}");
        _part = Part.States;
    }

    private void ReadState(string line)
    {
        string[] fields = SplitState(line);
        if (fields.Length is not (StateFields or StateFieldsWithAcceleration))
            throw Error($"found {fields.Length} fields, expected a time, a position and a velocity");
        double[] numbers = [.. fields[1..].Select(ReadNumber)];
        var time = Metadata.ToUtc(fields[0], _line);
        var km = new Vector3D(numbers[0], numbers[1], numbers[2]);
        var kmPerS = new Vector3D(numbers[3], numbers[4], numbers[5]);
        var state = new OrbitState(time, km, kmPerS);

        // A state that only repeats the one before is dropped.
        if (_states.Count == 0 || time > _states[^1].Time)
            _states.Add(state);
        else if (state != _states[^1])
            throw Error($"the time {fields[0]} is not after the one before");
    }

    private double ReadNumber(string field)
    {
        // Fortran writes an exponent with a D.
        bool isNumber = double.TryParse(field.Replace('D', 'E'), NumberStyles.Float, null, out double number);
        if (!isNumber || !double.IsFinite(number))
            throw Error($"found \"{field}\", expected a number with a decimal point");
        return number;
    }

    private void CloseSegment()
    {
        if (_states.Count < MinStatesPerSegment)
            throw Error($"a segment has {_states.Count} states, expected at least {MinStatesPerSegment}");
        var (method, degree) = Metadata.ReadInterpolation();

        var start = _states[0].Time;
        if (Metadata.ReadTime("USEABLE_START_TIME") is { } useableStart)
            start = Instant.Later(start, useableStart);
        var stop = _states[^1].Time;
        if (Metadata.ReadTime("USEABLE_STOP_TIME") is { } useableStop)
            stop = Instant.Earlier(stop, useableStop);

        _segments.Add(new(start, stop, method, degree, [.. _states]));
        _states.Clear();
    }

    private StateTable Finish()
    {
        if (_part == Part.Preamble)
            throw new InvalidDataException($"{_path}: no CCSDS_OEM_VERS line, expected an OEM");
        if (_part != Part.States)
            throw Error($"the file ends in its {_part.ToString().ToLowerInvariant()}, expected states");
        CloseSegment();
        Invariant.Check(_planet is not null, "an OEM has states but no centre");
        return new(_planet, [.. _segments]);
    }

    private InvalidDataException Unexpected(string line)
    {
        string found = line[..Math.Min(line.Length, MaxQuotedLetters)];
        string expected = _part switch
        {
            Part.States => "a state",
            Part.Header => "KEY = VALUE or META_START",
            _ => "KEY = VALUE or META_STOP",
        };
        return Error($"found \"{found}\", expected {expected}");
    }

    private InvalidDataException Error(string message) => new($"{_path}:{_line}: {message}");
}
