using Fsw.Astro;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Dictionary;

/// <summary>A command, report or event with its values.</summary>
public sealed class Message
{
    private readonly object[] _values;

    internal Message(MessageType type, object[] values)
    {
        Type = type;
        _values = values;
    }

    public MessageType Type { get; }

    public IEnumerable<(Field Field, object Value)> Values => Type.Fields.Zip(_values);

    /// <exception cref="InvalidDataException">
    /// None of the types matches, or the data does not fit the one that does.
    /// </exception>
    public static Message Decode(IEnumerable<MessageType> types, byte service, byte subtype, ReadOnlySpan<byte> data)
    {
        foreach (var type in types)
        {
            if (type.Service != service || type.Subtype != subtype)
                continue;
            var reader = new OctetReader(data, type.Name);
            if (type.Id is { } id)
            {
                ulong foundId = reader.ReadUnsigned(MessageType.IdBytes);
                if (foundId != id)
                    continue;
            }

            return ReadValues(type, ref reader);
        }

        throw new InvalidDataException($"service {service}, subtype {subtype} is not in the dictionary");
    }

    public ulong Whole(string field) => (ulong)Value(field);

    public bool Flag(string field) => Whole(field) != 0;

    public double Number(string field) => (double)Value(field);

    public Instant Time(string field) => (Instant)Value(field);

    public byte[] Binary(string field) => (byte[])Value(field);

    public string Show(string field) => Type.Fields[IndexOf(field)].Show(Value(field));

    public byte[] Encode()
    {
        var writer = new OctetWriter();
        if (Type.Id is { } id)
            writer.WriteUnsigned(id, MessageType.IdBytes);
        foreach (var (field, value) in Values)
            field.Write(writer, value);
        return writer.ToArray();
    }

    /// <summary>An event's text, or else the name and the values.</summary>
    public override string ToString() => Type.Service == Events.Service ? EventText() : NameAndValues();

    private static Message ReadValues(MessageType type, ref OctetReader reader)
    {
        object[] values = new object[type.Fields.Length];
        for (int at = 0; at < values.Length; at++)
            values[at] = type.Fields[at].Read(ref reader);
        if (!reader.Rest.IsEmpty)
            throw new InvalidDataException($"{type.Name} has {reader.Rest.Length} bytes more than its fields");
        return new(type, values);
    }

    private string EventText()
    {
        string text = Type.Meaning;
        foreach (var (field, value) in Values)
            text = text.Replace("{" + field.Name + "}", field.Show(value));
        return text;
    }

    private string NameAndValues()
    {
        List<string> words = [Type.Name];
        foreach (var (field, value) in Values)
            words.Add($"{field.Name}={field.Show(value)}");
        return string.Join(' ', words);
    }

    private object Value(string field) => _values[IndexOf(field)];

    private int IndexOf(string field)
    {
        int at = Array.FindIndex(Type.Fields, known => known.Name == field);
        if (at < 0)
            throw new ArgumentException($"{Type.Name} has no field {field}.", nameof(field));
        return at;
    }
}
