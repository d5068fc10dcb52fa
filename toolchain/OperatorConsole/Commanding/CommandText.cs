using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.OperatorConsole.Commanding;

internal static class CommandText
{
    /// <summary>Its name and each field's value. A time of 0, which a node takes for now, is shown as that.</summary>
    public static string Of(Message command)
    {
        var fields = command.Values.Select(pair => $"{pair.Field.Name}={Show(pair.Field, pair.Value)}");
        return string.Join(' ', [command.Type.Name, .. fields]);
    }

    private static string Show(Field field, object value) =>
        value is Instant { UnixMicroseconds: 0 } ? "now" : field.Show(value);
}
