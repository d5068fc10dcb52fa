namespace Fsw.Ttc.Dictionary;

/// <summary>The messages of one part of the product, in the order in which they are declared.</summary>
internal sealed class Declarations
{
    private readonly List<MessageType> _types = [];

    public MessageType Add(MessageType type)
    {
        _types.Add(type);
        return type;
    }

    public MessageType Event(
        ushort id,
        Severity severity,
        string name,
        string text,
        string response,
        params Field[] fields
    ) => Add(Events.Event(id, severity, name, text, response, fields));

    public IEnumerable<MessageType> InService(byte service) => _types.Where(type => type.Service == service);
}
