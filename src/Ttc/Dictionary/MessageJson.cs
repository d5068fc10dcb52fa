using System.Text.Json;

namespace Fsw.Ttc.Dictionary;

public static class MessageJson
{
    /// <summary>
    /// Writes a message's fields as members of the current object: amounts as numbers, and all else as it is shown.
    /// </summary>
    public static void WriteFields(Utf8JsonWriter json, Message message)
    {
        foreach (var (field, value) in message.Values)
        {
            if (field.Kind == FieldKind.Whole)
                json.WriteNumber(field.Name, (ulong)value);
            else if (value is double number && double.IsFinite(number))
                json.WriteNumber(field.Name, number);
            else
                json.WriteString(field.Name, field.Show(value));
        }
    }
}
