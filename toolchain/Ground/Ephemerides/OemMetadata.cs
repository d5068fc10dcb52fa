using System.Globalization;
using System.Text.RegularExpressions;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.UserInput;

namespace Fsw.Ground.Ephemerides;

/// <summary>What an OEM says of one segment. Keys and values are in upper case.</summary>
internal sealed partial class OemMetadata(string path, int firstLine)
{
    // These differ by less than 0.1 µrad.
    private static readonly string[] Frames = ["EME2000", "J2000", "ICRF", "GCRF"];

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

    public string ObjectName => _entries.GetValueOrDefault("OBJECT_NAME").Value ?? "";

    // The barycentre of Mars lies within a metre of its centre.
    public Planet Planet =>
        OneOf("CENTER_NAME", ["EARTH", "MARS", "MARS BARYCENTER"]) == "EARTH" ? Planet.Earth : Planet.Mars;

    /// <summary>Where the file names none, Hermite makes the most of its velocities.</summary>
    public (Interpolation Method, int Degree) Interpolation
    {
        get
        {
            string method = _entries.ContainsKey("INTERPOLATION")
                ? OneOf("INTERPOLATION", ["HERMITE", "LAGRANGE", "LINEAR"])
                : "HERMITE";
            int degree =
                !_entries.TryGetValue("INTERPOLATION_DEGREE", out var given) ? 7
                : int.TryParse(given.Value, out int parsed) && parsed is >= 1 and <= StateSegment.MostDegree ? parsed
                : throw Error(
                    given.Line,
                    $"INTERPOLATION_DEGREE is {given.Value}, expected 1 to {StateSegment.MostDegree}"
                );
            return method == "HERMITE"
                ? (Astro.Ephemerides.Interpolation.Hermite, Math.Max(3, degree))
                : (Astro.Ephemerides.Interpolation.Lagrange, method == "LINEAR" ? 1 : degree);
        }
    }

    public void Add(string key, string value, int line)
    {
        if (!Keys.Contains(key))
            throw Error(line, $"unknown key {key}; {Spelling.Hint(key, Keys)}");
        if (!_entries.TryAdd(key, (value.Trim('"').Replace('_', ' '), line)))
            throw Error(line, $"{key} is already set on line {_entries[key].Line}");
    }

    public void CheckFrame() => _ = (OneOf("REF_FRAME", Frames), OneOf("TIME_SYSTEM", LeadsS.Keys));

    public Instant? Time(string key) =>
        _entries.TryGetValue(key, out var entry) ? ToUtc(entry.Value, entry.Line) : null;

    public Instant ToUtc(string text, int line)
    {
        // The standard allows a day of the year, and any number of decimals.
        var parts = TimeForm().Match(text);
        if (
            !parts.Success
            || !UtcText.TryParse(
                $"{parts.Groups["year"]}-{parts.Groups["date"].Value.Replace('/', '-')}T{parts.Groups["clock"]}",
                out var time
            )
        )
        {
            throw Error(line, $"the time is \"{text}\", expected YYYY-MM-DDThh:mm:ss or YYYY-DDDThh:mm:ss");
        }

        time = time.PlusSeconds(double.Parse($"0.{parts.Groups["fraction"]}0", CultureInfo.InvariantCulture));
        var (system, systemLine) = _entries["TIME_SYSTEM"];
        return system == "UTC" || time >= LastLeapSecond
            ? time.PlusSeconds(-LeadsS[system])
            : throw Error(systemLine, $"TIME_SYSTEM {system} is supported from 2017 on, and the file has {text}");
    }

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})[-/](?<date>[0-9]{3}|[0-9]{1,2}[-/][0-9]{1,2})[T ](?<clock>[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?)([.,](?<fraction>[0-9]*))?(Z|\+00:00)?$"
    )]
    private static partial Regex TimeForm();

    private string OneOf(string key, IReadOnlyCollection<string> supported) =>
        !_entries.TryGetValue(key, out var entry) ? throw Error(firstLine, $"the segment has no {key}")
        : supported.Contains(entry.Value) ? entry.Value
        : throw Error(
            entry.Line,
            $"{key} {entry.Value} is not supported, expected one of {string.Join(", ", supported)}"
        );

    private InvalidDataException Error(int line, string message) => new($"{path}:{line}: {message}");
}
