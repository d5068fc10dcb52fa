using System.Text;
using System.Text.Json;

namespace Fsw.UserInput;

/// <summary>Builds the tree of <see cref="JsonItem"/>s from a text's tokens, and counts its lines on the way.</summary>
internal sealed class JsonParser
{
    private readonly string _path;
    private readonly byte[] _bytes;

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
        var parser = new JsonParser(text, path);
        try
        {
            return parser.ReadRoot();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second kind is half of a surrogate pair in an escape.
            int lineIndex = error is JsonException { LineNumber: { } reported } ? (int)reported : parser._line - 1;
            string? content = text.Split('\n').ElementAtOrDefault(lineIndex)?.Trim();
            string place = string.IsNullOrEmpty(content) ? "where the file ends" : $"at {Spelling.Quote(content)}";
            throw new InvalidDataException(
                $"{path}:{lineIndex + 1}: not valid JSON {place}, expected {expected}",
                error
            );
        }
    }

    private JsonItem ReadRoot()
    {
        var lenient = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var reader = new Utf8JsonReader(_bytes, lenient);
        List<JsonItem> topLevel = [];
        _open.Push(topLevel);
        while (reader.Read())
        {
            CountLinesUpTo((int)reader.TokenStartIndex);
            if (reader.TokenType == JsonTokenType.PropertyName)
                _nextKey = reader.GetString()!.Trim();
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

    private void AddValue(ref Utf8JsonReader reader)
    {
        var kind = reader.TokenType;
        string text = kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan);
        List<JsonItem>? children = kind is JsonTokenType.StartArray or JsonTokenType.StartObject ? [] : null;
        _open.Peek().Add(new(_path, _line, _nextKey, kind, text, children));
        _nextKey = "";
        if (children is not null)
            _open.Push(children);
    }
}
