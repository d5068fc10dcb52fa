using Fsw.UserInput;

namespace Fsw.Ground.Sky.Tables;

/// <summary>What an OEM says of one segment. Keys and values are in upper case.</summary>
internal sealed class OemMetadata(TableLine firstLine)
{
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

    private readonly Dictionary<string, TableLine> _values = [];

    public TableLine FirstLine => firstLine;

    public string ObjectName => Find("OBJECT_NAME")?.Text ?? "";

    public void Add(string key, TableLine value)
    {
        if (!Keys.Contains(key))
            throw value.Error($"unknown key {key}; {Spelling.Hint(key, Keys)}");
        if (_values.TryGetValue(key, out var earlier))
            throw value.Error($"{key} is already set on line {earlier.Number}");
        _values.Add(key, value with { Text = value.Text.Trim('"').Replace('_', ' ') });
    }

    /// <summary>A key's value, as the text of its line.</summary>
    public TableLine? Find(string key) => _values.TryGetValue(key, out var value) ? value : null;

    public TableLine Get(string key) => Find(key) ?? throw firstLine.Error($"the segment has no {key}");

    public T Choose<T>(string key, IReadOnlyDictionary<string, T> supported)
    {
        var value = Get(key);
        return value.Choose(key, value.Text, supported);
    }
}
