using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Fsw.BundleAgent.Formats;

/// <summary>A contact plan in HDTN's JSON. One in Unix times needs an HDTN started with --use-unix-timestamp.</summary>
/// <param name="Notes">What had to change on the way, other than rounding.</param>
public sealed record HdtnPlan(string Json, IReadOnlyList<string> Notes)
{
    private const long UnlimitedRate = 0;

    /// <summary>Rounds times inward, rates down and ranges up.</summary>
    /// <exception cref="InvalidDataException">A node, a rate or a time is one that HDTN would misread.</exception>
    public static HdtnPlan Of(IEnumerable<AgentContact> contacts, TimeBase timeBase)
    {
        List<string> notes = [];
        var arranged = Timeline.Arrange(contacts, timeBase, "HDTN", notes);
        var uncertain = arranged.Where(contact => contact.Confidence < 1);
        Timeline.Note(notes, uncertain, "HDTN has no confidence, and will count on it as certain");

        // Contacts that touch work only when listed in time order.
        var inOrder = arranged.OrderBy(contact => contact.StartS);
        return new(ToJson(inOrder), notes);
    }

    private static string ToJson(IEnumerable<AgentContact> contacts)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteStartArray("contacts");
            foreach (var (label, contact) in contacts.Index())
                Write(json, label, contact);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan) + "\n";
    }

    private static void Write(Utf8JsonWriter json, int label, AgentContact contact)
    {
        if (contact.From is < 0 or > int.MaxValue || contact.To is < 0 or > int.MaxValue)
            throw new InvalidDataException($"{contact} has a node outside HDTN's 0 to {int.MaxValue}");
        long rateBitsPerS = WholeRateBitsPerS(contact);

        json.WriteStartObject();
        json.WriteNumber("contact", label);
        json.WriteNumber("source", contact.From);
        json.WriteNumber("dest", contact.To);
        json.WriteNumber("startTime", (long)contact.StartS);
        json.WriteNumber("endTime", (long)contact.EndS);
        json.WriteNumber("rateBitsPerSec", rateBitsPerS);
        json.WriteNumber("owlt", contact.WholeRangeS);
        json.WriteEndObject();
    }

    private static long WholeRateBitsPerS(AgentContact contact)
    {
        if (contact.IsUnlimited)
            return UnlimitedRate;

        bool fits = contact.RateBitsPerS is >= 1 and < long.MaxValue;
        if (!fits)
        {
            throw new InvalidDataException(
                $"{contact} has a rate of {contact.RateBitsPerS} bit/s, "
                    + $"but HDTN holds 1 to {long.MaxValue}, and takes 0 for unlimited"
            );
        }

        return (long)contact.RateBitsPerS;
    }
}
