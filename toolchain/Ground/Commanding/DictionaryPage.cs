using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>The dictionary as the manual's page.</summary>
public static class DictionaryPage
{
    private const string Introduction =
        "`fsw dictionary` writes this page, and with `--xtce` the same dictionary as XTCE 1.2. "
        + "[Formats](formats.md#the-command-link)\n"
        + "has the packets around these fields. "
        + "Numbers are big-endian, `time` is a u64 of microseconds since 1970, and `text` is a\n"
        + "u16 length and then UTF-8. A choice is one byte that counts its labels from 0.";

    public static string Markdown() =>
        $"""
            # Command dictionary

            {Introduction}

            ## Commands

            `fsw send NAME` sends any of them, with its fields as arguments.

            {MessageTable(Commands.All)}

            ## Reports

            A housekeeping report starts with its structure's number, a u16.

            {MessageTable(Reports.All)}

            ## Events

            An event is service 5, with its severity as the subtype from 1, and starts with its number, a u16.

            {EventTable()}

            """;

    private static string MessageTable(IEnumerable<MessageType> types) =>
        Table(["Name", "Service", "Fields", "Meaning"], types.Select(MessageCells));

    private static string[] MessageCells(MessageType type) =>
        [$"`{type.Name}`", Code(type), Fields(type), type.Meaning];

    private static string EventTable()
    {
        var rows = Events.All.OrderBy(type => type.Id).Select(EventCells);
        return Table(["Number", "Name", "Severity", "Fields", "Text", "What to do"], rows);
    }

    private static string[] EventCells(MessageType type)
    {
        string severity = Events.SeverityOf(type).ToString().ToLowerInvariant();
        return [$"{type.Id}", $"`{type.Name}`", severity, Fields(type), type.Meaning, type.Response];
    }

    private static string Table(string[] headings, IEnumerable<string[]> rows)
    {
        string rule = string.Concat(Enumerable.Repeat("|---", headings.Length)) + "|";
        return string.Join('\n', [Row(headings), rule, .. rows.Select(Row)]);
    }

    private static string Row(string[] cells) => $"| {string.Join(" | ", cells)} |";

    private static string Code(MessageType type)
    {
        string code = $"{type.Service},{type.Subtype}";
        return type.Id is null ? code : $"{code} no. {type.Id}";
    }

    private static string Fields(MessageType type) =>
        string.Join(", ", type.Fields.Select(field => $"`{field.Name}` {TypeOf(field)}"));

    private static string TypeOf(Field field) =>
        field.Kind switch
        {
            FieldKind.Choice => $"({string.Join(", ", field.Labels)})",
            FieldKind.Number => "f64",
            FieldKind.Time => "time",
            FieldKind.Text => "text",
            FieldKind.Binary => $"{field.Bytes} bytes",
            _ => $"u{DataUnits.BitsPerByte * field.Bytes}",
        };
}
