using System.Text.Json;
using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>The members that several kinds of the journal's lines have.</summary>
internal static class JournalFields
{
    public static void WriteHead(this Utf8JsonWriter json, string kind, long node, Instant time)
    {
        json.WriteString("kind", kind);
        json.WriteNumber("node", node);
        json.WriteNumber("unixMicroseconds", time.UnixMicroseconds);
    }

    /// <summary>The text is only for a person who reads the file.</summary>
    public static void WriteMessage(this Utf8JsonWriter json, Message message)
    {
        json.WriteString("text", $"{message}");
        json.WriteNumber("service", message.Type.Service);
        json.WriteNumber("subtype", message.Type.Subtype);
        json.WriteBase64String("data", message.Encode());
    }

    public static string? Kind(this JsonElement line) => line.GetProperty("kind").GetString();

    public static long Whole(this JsonElement line, string key) => line.GetProperty(key).GetInt64();

    public static Instant Time(this JsonElement line)
    {
        var time = new Instant(line.Whole("unixMicroseconds"));
        if (time.UnixSeconds is < 0 or > Instant.LastUnixSecond)
            throw new InvalidDataException("the time is out of range");
        return time;
    }

    public static Message Message(this JsonElement line, IEnumerable<MessageType> types)
    {
        byte service = line.GetProperty("service").GetByte();
        byte subtype = line.GetProperty("subtype").GetByte();
        return Ttc.Dictionary.Message.Decode(types, service, subtype, line.GetProperty("data").GetBytesFromBase64());
    }
}
