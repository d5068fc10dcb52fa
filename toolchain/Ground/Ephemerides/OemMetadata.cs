using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>What an OEM says of one segment. Keys and values are in upper case.</summary>
internal sealed partial class OemMetadata(string path, int firstLine)
{
    private const int DefaultDegree = 7;

    // Two positions and two velocities fix a cubic.
    private const int MinHermiteDegree = 3;

    // These differ by less than 0.1 µrad.
    private static readonly string[] Frames = ["EME2000", "J2000", "ICRF", "GCRF"];

    // The barycentre of Mars lies within a metre of its centre.
    private static readonly string[] Centres = ["EARTH", "MARS", "MARS BARYCENTER"];

    private static readonly string[] Methods = ["HERMITE", "LAGRANGE", "LINEAR"];

    // How far each is ahead of UTC since the leap second that began 2017. TDB keeps within 2 ms of TT.
    private static readonly Dictionary<string, double> LeadsS = new()
    {
        ["UTC"] = 0,
        ["GPS"] = 18,
        ["TAI"] = 37,
        ["TT"] = 69.184,
        ["TDB"] = 69.184,
    };

    private static readonly Instant LastLeapSecond = Instant.From(new(2017, 1, 1, 0, 0, 0, TimeSpan.Zero));

    private static readonly string[] Keys =
    [
        "OBJECT_NAME",
        "OBJECT_ID",
        "CENTER_NAME",
        "REF_FRAME",
        "REF_FRAME_EPOCH",
        "TIME_SYSTEM",
        "START_TIME",
        "USEABLE_START_TIME",
        "USEABLE_STOP_TIME",
        "STOP_TIME",
        "INTERPOLATION",
        "INTERPOLATION_DEGREE",
    ];

    private readonly Dictionary<string, (string Value, int Line)> _entries = [];

    public string ObjectName => _entries.TryGetValue("OBJECT_NAME", out var entry) ? entry.Value : "";

    public void Add(string key, string value, int line)
    {
        if (!Keys.Contains(key))
            throw Error(line, $"unknown key {key}; {Spelling.Hint(key, Keys)}");
        if (_entries.TryGetValue(key, out var earlier))
            throw Error(line, $"{key} is already set on line {earlier.Line}");
        string plainValue = value.Trim('"').Replace('_', ' ');
        _entries.Add(key, (plainValue, line));
    }

    public void CheckFrameAndTimeSystem()
    {
        OneOf("REF_FRAME", Frames);
        OneOf("TIME_SYSTEM", LeadsS.Keys);
    }

    public Planet ReadPlanet()
    {
        string centre = OneOf("CENTER_NAME", Centres);
        return centre == "EARTH" ? Planet.Earth : Planet.Mars;
    }

    /// <summary>Where the file names none, Hermite makes the most of its velocities.</summary>
    public (Interpolation Method, int Degree) ReadInterpolation()
    {
        string method = _entries.ContainsKey("INTERPOLATION") ? OneOf("INTERPOLATION", Methods) : "HERMITE";
        int degree = ReadDegree();
        return method switch
        {
            "HERMITE" => (Interpolation.Hermite, Math.Max(MinHermiteDegree, degree)),
            "LINEAR" => (Interpolation.Lagrange, 1),
            _ => (Interpolation.Lagrange, degree),
        };
    }

    /// <summary>Null if the segment lacks the key.</summary>
    public Instant? ReadTime(string key) =>
        _entries.TryGetValue(key, out var entry) ? ToUtc(entry.Value, entry.Line) : null;

    /// <summary>Reads a time that is in the segment's time system.</summary>
    public Instant ToUtc(string text, int line)
    {
        if (ParseTime(text) is not { } time)
            throw Error(line, $"the time is \"{text}\", expected YYYY-MM-DDThh:mm:ss or YYYY-DDDThh:mm:ss");

        var (system, systemLine) = _entries["TIME_SYSTEM"];
        if (system != "UTC" && time < LastLeapSecond)
            throw Error(systemLine, $"TIME_SYSTEM {system} is supported from 2017 on, and the file has {text}");
        return time.PlusSeconds(-LeadsS[system]);
    }

    // The standard allows a day of the year, and any number of decimals.
    private static Instant? ParseTime(string text)
    {
        var parts = TimeForm().Match(text);
        if (!parts.Success)
            return null;
        string date = parts.Groups["date"].Value.Replace('/', '-');
        if (!UtcText.TryParse($"{parts.Groups["year"]}-{date}T{parts.Groups["clock"]}", out var wholeSecond))
            return null;
        double fractionS = double.Parse($"0.{parts.Groups["fraction"]}0", CultureInfo.InvariantCulture);
        return wholeSecond.PlusSeconds(fractionS);
    }

    [GeneratedRegex(
        "^(?<year>[0-9]{4})[-/](?<date>[0-9]{3}|[0-9]{1,2}[-/][0-9]{1,2})"
            + "[T ](?<clock>[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?)([.,](?<fraction>[0-9]*))?"
            + @"(Z|\+00:00)?$"
    )]
    private static partial Regex TimeForm();

    private int ReadDegree()
    {
        if (!_entries.TryGetValue("INTERPOLATION_DEGREE", out var entry))
            return DefaultDegree;
        if (int.TryParse(entry.Value, out int degree) && degree is >= 1 and <= StateSegment.MaxDegree)
            return degree;
        throw Error(entry.Line, $"INTERPOLATION_DEGREE is {entry.Value}, expected 1 to {StateSegment.MaxDegree}");
    }

    private string OneOf(string key, IReadOnlyCollection<string> supported)
    {
        if (!_entries.TryGetValue(key, out var entry))
            throw Error(firstLine, $"the segment has no {key}");
        if (supported.Contains(entry.Value))
            return entry.Value;
        string choices = string.Join(", ", supported);
        throw Error(entry.Line, $"{key} {entry.Value} is not supported, expected one of {choices}");
    }

    private InvalidDataException Error(int line, string message) => new($"{path}:{line}: {message}");
}
