using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Fsw.UserInput;

/// <summary>A JSON value that remembers its line. Keys are read in any letter case, and comments and trailing commas are allowed.</summary>
public sealed class JsonItem
{
    private readonly string _path;
    private readonly JsonTokenType _kind;
    private readonly string _text;
    private List<JsonItem>? _children;

    private JsonItem(string path, int line, string key, JsonTokenType kind, string text) =>
        (_path, Line, Key, _kind, _text) = (path, line, key, kind, text);

    public int Line { get; }

    /// <summary>Its name in the object that holds it, or else empty.</summary>
    public string Key { get; }

    /// <summary>Null unless it is an array.</summary>
    public IReadOnlyList<JsonItem>? Items => _kind == JsonTokenType.StartArray ? _children : null;

    /// <summary>Empty unless it is an object.</summary>
    public IReadOnlyList<JsonItem> Members => _kind == JsonTokenType.StartObject ? _children! : [];

    /// <param name="expected">What the file should be, for the error if it is not JSON.</param>
    public static JsonItem Parse(string text, string path, string expected)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(
            bytes,
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        );
        var top = new JsonItem(path, 1, "", JsonTokenType.StartArray, "") { _children = [] };
        Stack<JsonItem> open = new([top]);
        var (line, counted, key) = (1, 0, "");
        try
        {
            while (reader.Read())
            {
                line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                if (reader.TokenType == JsonTokenType.PropertyName)
                {
                    key = reader.GetString()!.Trim();
                }
                else if (reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
                {
                    open.Pop();
                }
                else
                {
                    var item = new JsonItem(
                        path,
                        line,
                        key,
                        reader.TokenType,
                        reader.TokenType == JsonTokenType.String
                            ? reader.GetString()!
                            : Encoding.UTF8.GetString(reader.ValueSpan)
                    );
                    open.Peek()._children!.Add(item);
                    key = "";
                    if (reader.TokenType is not (JsonTokenType.StartArray or JsonTokenType.StartObject))
                        continue;
                    item._children = [];
                    open.Push(item);
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second kind is half of a surrogate pair in an escape.
            int at = (int?)(error as JsonException)?.LineNumber ?? line - 1;
            string found = text.Split('\n').ElementAtOrDefault(at)?.Trim() is { Length: > 0 } content
                ? $"at {Spelling.Quote(content)}"
                : "where the file ends";
            throw new InvalidDataException($"{path}:{at + 1}: not valid JSON {found}, expected {expected}", error);
        }

        return top._children[0];
    }

    public JsonItem? Member(string key)
    {
        JsonItem? found = null;
        foreach (var member in Members)
        {
            if (!member.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
                continue;
            found = found is null ? member : throw member.Error($"\"{key}\" is already set on line {found.Line}");
        }

        return found;
    }

    public JsonItem Required(string key) =>
        Member(key)
        ?? throw (
            _kind == JsonTokenType.StartObject
                ? Error(
                    $"\"{key}\" is missing from an object with {(Members.Count == 0 ? "no key" : string.Join(", ", Members.Take(12).Select(member => member.Key)))}"
                )
                : Wrong($"an object with \"{key}\"")
        );

    /// <summary>A number may be in quotes.</summary>
    public double Number(double least, double most) =>
        double.TryParse(_text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && number >= least
        && number <= most
            ? number
            : throw Wrong($"a number from {least} to {most}");

    /// <inheritdoc cref="Number"/>
    public long Whole(long least, long most) =>
        decimal.TryParse(_text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal whole)
        && decimal.IsInteger(whole)
        && whole >= least
        && whole <= most
            ? (long)whole
            : throw Wrong($"a whole number from {least} to {most}");

    public InvalidDataException Wrong(string expected)
    {
        string found = _kind switch
        {
            JsonTokenType.StartArray => "a list",
            JsonTokenType.StartObject => "an object",
            JsonTokenType.String => Spelling.Quote(_text),
            _ => _text,
        };
        return Error($"{(Key.Length > 0 ? $"{Key} is" : "found")} {found}, expected {expected}");
    }

    public InvalidDataException Error(string message) => new($"{_path}:{Line}: {message}");
}
