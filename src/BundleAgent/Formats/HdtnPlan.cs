using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Fsw.BundleAgent.Formats;

/// <summary>A contact plan in HDTN's JSON. One in Unix times needs an HDTN started with --use-unix-timestamp.</summary>
/// <param name="Notes">What had to change on the way, other than rounding.</param>
public sealed record HdtnPlan(string Json, IReadOnlyList<string> Notes)
{
    /// <summary>Rounds times inward, rates down and ranges up.</summary>
    /// <exception cref="InvalidDataException">A node, a rate or a time is one that HDTN would misread.</exception>
    public static HdtnPlan Of(IEnumerable<AgentContact> contacts, TimeBase timeBase)
    {
        List<string> notes = [];
        var arranged = Timeline.Arrange(contacts, timeBase, "HDTN", notes);
        Timeline.Note(
            notes,
            arranged.Where(contact => contact.Confidence < 1),
            "HDTN has no confidence, and will count on it as certain"
        );
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteStartArray("contacts");

            // Contacts that touch work only when listed in time order.
            foreach (var (label, contact) in arranged.OrderBy(contact => contact.StartS).Index())
                Write(json, label, contact);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return new(Encoding.UTF8.GetString(bytes.WrittenSpan) + "\n", notes);
    }

    private static void Write(Utf8JsonWriter json, int label, AgentContact contact)
    {
        if (contact.From is < 0 or > int.MaxValue || contact.To is < 0 or > int.MaxValue)
            throw new InvalidDataException($"{contact} has a node outside HDTN's 0 to {int.MaxValue}");
        bool isUnlimited = double.IsPositiveInfinity(contact.RateBitsPerS);
        if (!isUnlimited && !(contact.RateBitsPerS is >= 1 and < long.MaxValue))
        {
            throw new InvalidDataException(
                $"{contact} has a rate of {contact.RateBitsPerS} bit/s, but HDTN holds 1 to {long.MaxValue}, and takes 0 for unlimited"
            );
        }

        json.WriteStartObject();
        json.WriteNumber("contact", label);
        json.WriteNumber("source", contact.From);
        json.WriteNumber("dest", contact.To);
        json.WriteNumber("startTime", (long)contact.StartS);
        json.WriteNumber("endTime", (long)contact.EndS);
        json.WriteNumber("rateBitsPerSec", isUnlimited ? 0 : (long)contact.RateBitsPerS);
        json.WriteNumber("owlt", (long)Math.Ceiling(contact.RangeS ?? 0));
        json.WriteEndObject();
    }
}
