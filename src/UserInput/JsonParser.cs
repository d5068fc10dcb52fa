using System.Text;
using System.Text.Json;

namespace Fsw.UserInput;

/// <summary>Builds the tree of <see cref="JsonItem"/>s from a text's tokens, and counts its lines on the way.</summary>
internal sealed class JsonParser
{
    // Keys and small numbers come again and again, so each is kept once.
    private const int MaxSharedTexts = 1 << 16;
    private const int MaxSharedLetters = 32;

    private readonly string _path;
    private readonly byte[] _bytes;
    private readonly HashSet<string> _sharedTexts = [];

    // The children of each array and object that has begun and not yet ended, the innermost on top.
    private readonly Stack<List<JsonItem>> _open = new();

    private int _line = 1;
    private int _countedBytes;
    private string _nextKey = "";

    private JsonParser(string text, string path)
    {
        _path = path;
        _bytes = Encoding.UTF8.GetBytes(text);
    }

    /// <inheritdoc cref="JsonItem.Parse"/>
    public static JsonItem Parse(string text, string path, string expected)
    {
        CheckValueCount(text, path);
        var parser = new JsonParser(text, path);
        try
        {
            return parser.ReadRoot();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second kind is half of a surrogate pair in an escape.
            int lineIndex = error is JsonException { LineNumber: { } reported } ? (int)reported : parser._line - 1;
            string content = TextLines.Excerpt(text, lineIndex);
            string place = content.Length == 0 ? "where the file ends" : $"at {Spelling.Quote(content)}";
            throw new InvalidDataException(
                $"{path}:{lineIndex + 1}: not valid JSON {place}, expected {expected}",
                error
            );
        }
    }

    /// <summary>Every value but the first follows a comma or an opening bracket.</summary>
    private static void CheckValueCount(ReadOnlySpan<char> text, string path)
    {
        if (text.Count(',') + text.Count('[') + text.Count('{') > InputLimits.JsonValues)
            throw InputLimits.Refusal(path, InputLimits.JsonValues, "JSON values");
    }

    private JsonItem ReadRoot()
    {
        // The reader's own refusal of the depth would not name the limit.
        var lenient = new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = InputLimits.MarkupDepth + 1,
        };
        var reader = new Utf8JsonReader(_bytes, lenient);
        List<JsonItem> topLevel = [];
        _open.Push(topLevel);
        while (reader.Read())
        {
            CountLinesUpTo((int)reader.TokenStartIndex);
            if (reader.TokenType == JsonTokenType.PropertyName)
                TakeKey(reader.GetString()!.Trim());
            else if (reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
                _open.Pop();
            else
                AddValue(ref reader);
        }

        return topLevel[0];
    }

    private void CountLinesUpTo(int offset)
    {
        _line += _bytes.AsSpan(_countedBytes..offset).Count((byte)'\n');
        _countedBytes = offset;
    }

    private void TakeKey(string key)
    {
        if (_open.Peek().Count == InputLimits.JsonKeysOfAnObject)
            throw InputLimits.Refusal($"{_path}:{_line}", InputLimits.JsonKeysOfAnObject, "keys in an object");
        _nextKey = Shared(key);
    }

    private string Shared(string text)
    {
        if (text.Length > MaxSharedLetters)
            return text;
        if (_sharedTexts.TryGetValue(text, out string? earlier))
            return earlier;
        if (_sharedTexts.Count < MaxSharedTexts)
            _sharedTexts.Add(text);
        return text;
    }

    private void AddValue(ref Utf8JsonReader reader)
    {
        var kind = reader.TokenType;
        string text = kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan);
        List<JsonItem>? children = kind is JsonTokenType.StartArray or JsonTokenType.StartObject ? [] : null;
        _open.Peek().Add(new(_path, _line, _nextKey, kind, Shared(text), children));
        _nextKey = "";
        if (children is null)
            return;
        if (_open.Count > InputLimits.MarkupDepth)
            throw InputLimits.Refusal(
                $"{_path}:{_line}",
                InputLimits.MarkupDepth,
                "levels of nested lists and objects"
            );
        _open.Push(children);
    }
}
