using System.Globalization;
using System.Text.Json;

namespace Fsw.UserInput;

/// <summary>
/// A JSON value that remembers its line. Keys are read in any letter case, and comments and trailing commas are
/// allowed.
/// </summary>
public sealed class JsonItem
{
    private const int MaxKeysInError = 12;
    private const int MaxNumberLettersInError = 60;

    private readonly JsonParser _file;
    private readonly int _offset;
    private readonly JsonTokenType _kind;
    private readonly string _text;
    private List<JsonItem>? _items;

    /// <param name="offset">Where it starts in the file's UTF-8.</param>
    internal JsonItem(JsonParser file, int offset, int line, string key, JsonTokenType kind, string text)
    {
        _file = file;
        _offset = offset;
        Line = line;
        Key = key;
        _kind = kind;
        _text = text;
    }

    public int Line { get; }

    /// <summary>Its name in the object that holds it, or else empty.</summary>
    public string Key { get; }

    /// <summary>A string's content, or a number as it is written. Null for any other value.</summary>
    public string? Text => _kind is JsonTokenType.String or JsonTokenType.Number ? _text : null;

    /// <summary>Whether it is null, or a string with nothing but spaces.</summary>
    public bool IsBlank => _kind == JsonTokenType.Null || Text?.Trim() is "";

    /// <summary>Null unless it is an array.</summary>
    public IReadOnlyList<JsonItem>? Items =>
        _kind == JsonTokenType.StartArray ? _items ??= _file.ItemsAt(_offset, Line) : null;

    /// <summary>Empty unless it is an object.</summary>
    public IReadOnlyList<JsonItem> Members => _kind == JsonTokenType.StartObject ? _file.MembersAt(_offset, Line) : [];

    /// <param name="expected">What the file should be, for the error if it is not JSON.</param>
    public static JsonItem Parse(string text, string path, string expected) => JsonParser.Parse(text, path, expected);

    /// <summary>Null if it has no such key. A key that is set twice is refused.</summary>
    public JsonItem? Member(string key)
    {
        JsonItem? found = null;
        foreach (var member in Members)
        {
            if (!member.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
                continue;
            if (found is not null)
                throw member.Error($"\"{key}\" is already set on line {found.Line}");
            found = member;
        }

        return found;
    }

    public JsonItem Required(string key)
    {
        if (Member(key) is { } member)
            return member;
        if (_kind != JsonTokenType.StartObject)
            throw Wrong($"an object with \"{key}\"");

        var shownKeys = Members.Take(MaxKeysInError).Select(other => other.Key);
        string present = Members.Count == 0 ? "no key" : string.Join(", ", shownKeys);
        throw Error($"\"{key}\" is missing from an object with {present}");
    }

    /// <summary>A number may be in quotes.</summary>
    public double Number(double least, double most)
    {
        bool isNumber = double.TryParse(_text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number >= least && number <= most)
            return number;
        throw Wrong($"a number from {least} to {most}");
    }

    /// <inheritdoc cref="Number"/>
    public long Whole(long least, long most)
    {
        bool isNumber = decimal.TryParse(_text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number);
        if (isNumber && decimal.IsInteger(number) && number >= least && number <= most)
            return (long)number;
        throw Wrong($"a whole number from {least} to {most}");
    }

    /// <summary>A refusal that says what this value is, and what it should have been.</summary>
    public InvalidDataException Wrong(string expected)
    {
        string lead = Key.Length > 0 ? $"{Key} is" : "found";
        string found = _kind switch
        {
            JsonTokenType.StartArray => "a list",
            JsonTokenType.StartObject => "an object",
            JsonTokenType.String => Spelling.Quote(_text),
            _ => _text.Length > MaxNumberLettersInError ? Spelling.Quote(_text) : _text,
        };
        return Error($"{lead} {found}, expected {expected}");
    }

    /// <summary>A refusal at this value's line.</summary>
    public InvalidDataException Error(string message) => new($"{_file.Path}:{Line}: {message}");
}
