using System.Text;
using System.Text.Json;

namespace Fsw.UserInput;

/// <summary>
/// Checks a whole JSON text, and then makes <see cref="JsonItem"/>s of only the parts that are asked for. A tree of all
/// its values would take fifty times the file's size.
/// </summary>
internal sealed class JsonParser
{
    // The reader's own refusal of the depth would not name the limit.
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = InputLimits.MarkupDepth + 1,
    };

    private readonly byte[] _bytes;

    // How far the check has come.
    private int _checkedBytes;

    // A reader asks an object for one key after another, so its members are kept until it turns to the next.
    private Opened? _lastObject;

    private JsonParser(string text, string path)
    {
        Path = path;
        _bytes = Encoding.UTF8.GetBytes(text);
    }

    public string Path { get; }

    private int CheckedLine => 1 + _bytes.AsSpan(0, _checkedBytes).Count((byte)'\n');

    /// <inheritdoc cref="JsonItem.Parse"/>
    public static JsonItem Parse(string text, string path, string expected)
    {
        CheckValueCount(text, path);
        var parser = new JsonParser(text, path);
        try
        {
            parser.Check();
            return parser.ReadValues(offset: 0, line: 1, depth: 0)[0];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second kind is half of a surrogate pair in an escape.
            int lineIndex = error is JsonException { LineNumber: { } reported }
                ? (int)reported
                : parser.CheckedLine - 1;
            string content = TextLines.Excerpt(text, lineIndex);
            string place = content.Length == 0 ? "where the file ends" : $"at {Spelling.Quote(content)}";
            throw new InvalidDataException(
                $"{path}:{lineIndex + 1}: not valid JSON {place}, expected {expected}",
                error
            );
        }
    }

    /// <param name="offset">Of the list's opening bracket.</param>
    public List<JsonItem> ItemsAt(int offset, int line) => ReadValues(offset, line, depth: 1);

    /// <param name="offset">Of the object's opening brace.</param>
    public List<JsonItem> MembersAt(int offset, int line)
    {
        var opened = _lastObject;
        if (opened?.Offset != offset)
        {
            opened = new(offset, ReadValues(offset, line, depth: 1));
            _lastObject = opened;
        }

        return opened.Members;
    }

    /// <summary>Every value but the first follows a comma or an opening bracket.</summary>
    private static void CheckValueCount(ReadOnlySpan<char> text, string path)
    {
        if (text.Count(',') + text.Count('[') + text.Count('{') > InputLimits.JsonValues)
            throw InputLimits.Refusal(path, InputLimits.JsonValues, "JSON values");
    }

    private void Check()
    {
        // For each depth, the values so far of the list or object that is open there, and whether they have keys.
        int[] counts = new int[InputLimits.MarkupDepth + 1];
        bool hasKey = false;
        var reader = new Utf8JsonReader(_bytes, Lenient);
        while (reader.Read())
        {
            _checkedBytes = (int)reader.TokenStartIndex;
            if (reader.ValueIsEscaped)
                _ = reader.GetString();
            var kind = reader.TokenType;
            if (kind is not (JsonTokenType.PropertyName or JsonTokenType.EndArray or JsonTokenType.EndObject))
                CountValue(counts, reader.CurrentDepth, kind, hasKey);
            hasKey = kind == JsonTokenType.PropertyName;
        }
    }

    private void CountValue(int[] counts, int depth, JsonTokenType kind, bool hasKey)
    {
        counts[depth]++;
        if (hasKey && counts[depth] > InputLimits.JsonKeysOfAnObject)
            throw TooMany(InputLimits.JsonKeysOfAnObject, "keys in an object");
        if (counts[depth] > InputLimits.JsonItemsOfAList)
            throw TooMany(InputLimits.JsonItemsOfAList, "items in a list");
        if (kind is not (JsonTokenType.StartArray or JsonTokenType.StartObject))
            return;
        if (depth == InputLimits.MarkupDepth)
            throw TooMany(InputLimits.MarkupDepth, "levels of nested lists and objects");
        counts[depth + 1] = 0;
    }

    private InvalidDataException TooMany(int limit, string what) =>
        InputLimits.Refusal($"{Path}:{CheckedLine}", limit, what);

    /// <summary>The value at an offset if the depth is 0, and the values within it if that is 1.</summary>
    private List<JsonItem> ReadValues(int offset, int line, int depth)
    {
        var reader = new Utf8JsonReader(_bytes.AsSpan(offset), Lenient);
        if (depth > 0)
            reader.Read();

        List<JsonItem> values = [];
        int countedAt = offset;
        while (reader.Read() && reader.CurrentDepth == depth)
        {
            string key = "";
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                key = reader.GetString()!.Trim();
                reader.Read();
            }

            int valueAt = offset + (int)reader.TokenStartIndex;
            line += _bytes.AsSpan(countedAt..valueAt).Count((byte)'\n');
            countedAt = valueAt;
            var kind = reader.TokenType;
            string text =
                kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan);
            values.Add(new(this, valueAt, line, key, kind, text));
            if (depth == 0)
                break;
            reader.Skip();
        }

        return values;
    }

    private sealed record Opened(int Offset, List<JsonItem> Members);
}
