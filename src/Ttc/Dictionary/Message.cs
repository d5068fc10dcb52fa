using Fsw.Astro;
using Fsw.Ttc.Packets;

namespace Fsw.Ttc.Dictionary;

/// <summary>The one declaration of a command, report or event. The codec, the displays and the dictionaries all follow from it.</summary>
/// <param name="Meaning">For an event, its text, with field names in braces.</param>
public sealed record MessageType(string Name, byte Service, byte Subtype, string Meaning, params Field[] Fields)
{
    public const int IdBytes = 2;

    /// <summary>Leads the data where types share a service and subtype: a housekeeping structure's number, or an event's.</summary>
    public ushort? Id { get; init; }

    /// <summary>Whether a status has any number of this structure, and not just one.</summary>
    public bool Repeats { get; init; }

    /// <summary>What an operator should do on seeing the event.</summary>
    public string Response { get; init; } = "";

    /// <param name="values">One for each field, in order.</param>
    public Message With(params object[] values) =>
        values.Length == Fields.Length
            ? new(this, [.. Fields.Zip(values, (field, value) => field.Normalise(value))])
            : throw new ArgumentException($"{Name} takes {Fields.Length} values.", nameof(values));
}

/// <summary>A command, report or event with its values.</summary>
public sealed class Message
{
    private readonly object[] _values;

    internal Message(MessageType type, object[] values) => (Type, _values) = (type, values);

    public MessageType Type { get; }

    public IEnumerable<(Field Field, object Value)> Values => Type.Fields.Zip(_values);

    /// <exception cref="InvalidDataException">None of the types matches, or the data does not fit the one that does.</exception>
    public static Message Decode(IEnumerable<MessageType> types, byte service, byte subtype, ReadOnlySpan<byte> data)
    {
        foreach (var type in types.Where(type => (type.Service, type.Subtype) == (service, subtype)))
        {
            var reader = new OctetReader(data, type.Name);
            if (type.Id is { } id && reader.Whole(MessageType.IdBytes) != id)
                continue;
            object[] values = new object[type.Fields.Length];
            for (int at = 0; at < values.Length; at++)
                values[at] = type.Fields[at].Read(ref reader);
            return reader.Rest.IsEmpty
                ? new(type, values)
                : throw new InvalidDataException($"{type.Name} has {reader.Rest.Length} bytes more than its fields");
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
            writer.Whole(id, MessageType.IdBytes);
        foreach (var (field, value) in Values)
            field.Write(writer, value);
        return writer.ToArray();
    }

    /// <summary>An event's text, or else the name and the values.</summary>
    public override string ToString() =>
        Type.Service == Events.Service
            ? Values.Aggregate(Type.Meaning, (text, pair) =>
                text.Replace($"{{{pair.Field.Name}}}", pair.Field.Show(pair.Value))
            )
            : string.Join(
                ' ',
                Values.Select(pair => $"{pair.Field.Name}={pair.Field.Show(pair.Value)}").Prepend(Type.Name)
            );

    private object Value(string field) => _values[IndexOf(field)];

    private int IndexOf(string field) =>
        Array.FindIndex(Type.Fields, known => known.Name == field) is >= 0 and var at
            ? at
            : throw new ArgumentException($"{Type.Name} has no field {field}.", nameof(field));
}
