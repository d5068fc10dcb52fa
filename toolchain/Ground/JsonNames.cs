using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Fsw.BundleAgent.Bundles;
using Fsw.Ground.Networks;

namespace Fsw.Ground;

/// <summary>
/// Puts each node's name after its number in finished JSON, as "txName" after "tx", and leaves every other byte. A
/// daemon knows no names, and so what it sends gets them in the same way as what the ground computes.
/// </summary>
public static class JsonNames
{
    /// <summary>What a node's key is followed by, to make the key of its name.</summary>
    public const string Suffix = "Name";

    private static readonly string[] NodeKeys = ["tx", "rx", "node", "from", "to", "nextHop", "destination", "origin"];

    /// <summary>Leaves letters such as í legible.</summary>
    public static JavaScriptEncoder Encoder => JavaScriptEncoder.UnsafeRelaxedJsonEscaping;

    /// <exception cref="InvalidDataException">It is not JSON.</exception>
    public static byte[] AddedTo(byte[] json, NodeNames names)
    {
        if (names.All.Count == 0)
            return json;
        try
        {
            return Spliced(json, names);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"names cannot be added to what is not JSON: {error.Message}", error);
        }
    }

    private static byte[] Spliced(byte[] json, NodeNames names)
    {
        using var output = new MemoryStream();
        var reader = new Utf8JsonReader(json);
        int copiedBytes = 0;
        while (reader.Read())
        {
            if (reader.TokenType != JsonTokenType.PropertyName || reader.GetString() is not { } key)
                continue;
            if (!NodeKeys.Contains(key))
                continue;

            string lineStart = BlanksBefore(json, (int)reader.TokenStartIndex);
            reader.Read();
            if (NodeOf(ref reader) is not { } node || names.NameOf(node) is not { } name)
                continue;

            int valueEnd = (int)reader.BytesConsumed;
            output.Write(json.AsSpan(copiedBytes..valueEnd));
            copiedBytes = valueEnd;

            string gap = lineStart.Length > 0 ? " " : "";
            string member = $",{lineStart}\"{key}{Suffix}\":{gap}\"{JsonEncodedText.Encode(name, Encoder)}\"";
            output.Write(Encoding.UTF8.GetBytes(member));
        }

        output.Write(json.AsSpan(copiedBytes));
        return output.ToArray();
    }

    /// <summary>The line break and the indent of a member, or nothing if the JSON is on one line.</summary>
    private static string BlanksBefore(byte[] json, int at)
    {
        int start = json.AsSpan(..at).LastIndexOfAnyExcept(" \r\n"u8) + 1;
        return Encoding.ASCII.GetString(json, start, at - start);
    }

    /// <summary>The node of a number or of an ipn endpoint.</summary>
    private static long? NodeOf(ref Utf8JsonReader reader) =>
        reader.TokenType switch
        {
            JsonTokenType.Number when reader.TryGetInt64(out long node) => node,
            JsonTokenType.String when Endpoint.Parse(reader.GetString()!) is { Name: null } endpoint => endpoint.Node,
            _ => null,
        };
}
