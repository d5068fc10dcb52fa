namespace Fsw.Ttc.Dictionary;

/// <summary>
/// The one declaration of a command, report or event. The codec, the displays and the dictionaries all follow from it.
/// </summary>
/// <param name="Meaning">For an event, its text, with field names in braces.</param>
public sealed record MessageType(string Name, byte Service, byte Subtype, string Meaning, params Field[] Fields)
{
    public const int IdBytes = 2;

    /// <summary>
    /// Leads the data where types share a service and subtype: a housekeeping structure's number, or an event's.
    /// </summary>
    public ushort? Id { get; init; }

    /// <summary>Whether a status has any number of this structure, and not just one.</summary>
    public bool Repeats { get; init; }

    /// <summary>What an operator should do on seeing the event.</summary>
    public string Response { get; init; } = "";

    /// <param name="values">One for each field, in order.</param>
    public Message With(params object[] values)
    {
        if (values.Length != Fields.Length)
            throw new ArgumentException($"{Name} takes {Fields.Length} values.", nameof(values));

        // Housekeeping and events must go out whatever the node holds. A command must not be changed into another.
        bool saturates = Id is not null;
        object[] normalised = new object[values.Length];
        for (int at = 0; at < values.Length; at++)
        {
            object value = saturates ? Fields[at].Saturate(values[at]) : values[at];
            normalised[at] = Fields[at].Normalise(value);
        }

        return new(this, normalised);
    }
}
