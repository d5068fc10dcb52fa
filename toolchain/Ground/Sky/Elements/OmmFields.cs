using System.Globalization;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Tables;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Elements;

/// <summary>The keys and values of one Orbit Mean-Elements Message (CCSDS 502.0-B), in whatever form it came.</summary>
internal sealed class OmmFields(string path, int firstLine)
{
    private static readonly HashSet<string> UsedKeys = new(
        [
            "OBJECT_NAME",
            "OBJECT_ID",
            "NORAD_CAT_ID",
            "CENTER_NAME",
            "REF_FRAME",
            "TIME_SYSTEM",
            "MEAN_ELEMENT_THEORY",
            "EPHEMERIS_TYPE",
            "EPOCH",
            "MEAN_MOTION",
            "ECCENTRICITY",
            "INCLINATION",
            "RA_OF_ASC_NODE",
            "ARG_OF_PERICENTER",
            "MEAN_ANOMALY",
            "BSTAR",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Dictionary<string, (string Text, int Line)> _values = [];
    private (string Message, int Line)? _damage;

    public void Add(string key, string value, int line)
    {
        if (!UsedKeys.TryGetValue(key, out string? known) || string.IsNullOrWhiteSpace(value))
            return;
        if (!_values.TryAdd(known, (value.Trim(), line)))
            MarkDamaged(line, $"{known} is already set on line {_values[known].Line}");
    }

    public void MarkDamaged(int line, string message) => _damage ??= (message, line);

    public CatalogueEntry ToEntry() =>
        new(firstLine, TextOf("OBJECT_NAME"), ObjectNames.NumberOf(WholeOf("NORAD_CAT_ID")), TextOf("OBJECT_ID"), Read);

    private ElementSet Read()
    {
        if (_damage is var (message, line))
            throw Error(line, message);

        // CelesTrak's JSON and CSV leave these out.
        RequireIfSet("MEAN_ELEMENT_THEORY", "SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE");
        RequireIfSet("CENTER_NAME", "EARTH");
        RequireIfSet("REF_FRAME", "TEME");
        RequireIfSet("TIME_SYSTEM", "UTC");
        if (ElementSet.FaultOfEphemerisType(WholeOf("EPHEMERIS_TYPE")) is { } fault)
            throw Error(_values["EPHEMERIS_TYPE"].Line, fault);
        return ElementSet.Read(Epoch(), Number);
    }

    private Moment Epoch()
    {
        string text = Required("EPOCH");
        return new TableLine(path, _values["EPOCH"].Line, text).ReadTime(TimeScale.Utc, text);
    }

    // KVN may give the unit in brackets. The standard allows only one for each key.
    private double Number(string key, double least, double most)
    {
        string text = Required(key).Split('[')[0];
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number >= least && number <= most)
            return number;
        throw Wrong(key, $"a number from {least} to {most}");
    }

    private void RequireIfSet(string key, params string[] allowed)
    {
        if (_values.ContainsKey(key) && !allowed.Contains(TextOf(key), StringComparer.OrdinalIgnoreCase))
            throw Wrong(key, allowed[0]);
    }

    private string TextOf(string key) => _values.TryGetValue(key, out var value) ? value.Text : "";

    // A table that has been through a data frame may have 5.0 for 5.
    private string WholeOf(string key) => TextOf(key) is [.. var digits, '.', '0'] ? digits : TextOf(key);

    private string Required(string key) =>
        _values.ContainsKey(key) ? TextOf(key) : throw Error(firstLine, $"the OMM has no {key}");

    private InvalidDataException Wrong(string key, string expected) =>
        Error(_values[key].Line, $"{key} is {Spelling.Quote(TextOf(key))}, expected {expected}");

    private InvalidDataException Error(int line, string message) => new($"{path}:{line}: {message}");
}
