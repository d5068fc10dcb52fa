using System.Text.RegularExpressions;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>A daemon's reports and events, with the name of each node that has one after its number.</summary>
public static partial class MessageText
{
    /// <summary>With no names, it is the message's own text.</summary>
    public static string Of(Message message, NodeNames names)
    {
        if (message.Type.Service != Events.Service)
        {
            var values = message.Values.Select(each => $"{each.Field.Name}={Show(each.Field, each.Value, names)}");
            return string.Join(' ', values.Prepend(message.Type.Name));
        }

        // In one pass, since a name may itself look like a field in braces.
        var shown = message.Values.ToDictionary(
            each => $"{{{each.Field.Name}}}",
            each => Show(each.Field, each.Value, names)
        );
        return Placeholder().Replace(message.Type.Meaning, found => shown.GetValueOrDefault(found.Value, found.Value));
    }

    /// <summary>One value. A text, such as a cause or a link, may speak of nodes too.</summary>
    public static string Show(Field field, object value, NodeNames names)
    {
        if (NodeIn(field, value) is { } node)
            return names.Label(node);
        return value is string text ? new PlanLegend(names, Epoch: null).Explain(text) : field.Show(value);
    }

    /// <summary>Null for a field that holds no node.</summary>
    internal static long? NodeIn(Field field, object value) =>
        field.IsNode && value is ulong and <= long.MaxValue ? (long)(ulong)value : null;

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();
}
