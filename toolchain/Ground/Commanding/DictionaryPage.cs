using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>The dictionary as the manual's page.</summary>
public static class DictionaryPage
{
    public static string Markdown() =>
        $"""
        # Command dictionary

        `fsw dictionary` writes this page, and with `--xtce` the same dictionary as XTCE 1.2. [Formats](formats.md#the-command-link)
        has the packets around these fields. Numbers are big-endian, `time` is a u64 of microseconds since 1970, and `text` is a
        u16 length and then UTF-8. A choice is one byte that counts its labels from 0.

        ## Commands

        `fsw send NAME` sends any of them, with its fields as arguments.

        {Table("Name | Service | Fields | Meaning", Commands.All, type => [$"`{type.Name}`", Code(type), Fields(type), type.Meaning])}

        ## Reports

        A housekeeping report starts with its structure's number, a u16.

        {Table("Name | Service | Fields | Meaning", Reports.All, type => [$"`{type.Name}`", Code(type), Fields(type), type.Meaning])}

        ## Events

        An event is service 5, with its severity as the subtype from 1, and starts with its number, a u16.

        {Table(
            "Number | Name | Severity | Fields | Text | What to do",
            Events.All.OrderBy(type => type.Id),
            type => [$"{type.Id}", $"`{type.Name}`", Events.SeverityOf(type).ToString().ToLowerInvariant(), Fields(type), type.Meaning, type.Response])}

        """;

    private static string Table(string header, IEnumerable<MessageType> types, Func<MessageType, string[]> cells) =>
        string.Join(
            '\n',
            [
                $"| {header} |",
                string.Concat(header.Split('|').Select(_ => "|---")) + "|",
                .. types.Select(type => $"| {string.Join(" | ", cells(type))} |"),
            ]
        );

    private static string Code(MessageType type) =>
        $"{type.Service},{type.Subtype}{(type.Id is { } id ? $" no. {id}" : "")}";

    private static string Fields(MessageType type) =>
        string.Join(
            ", ",
            type.Fields.Select(field =>
                $"`{field.Name}` "
                + field.Kind switch
                {
                    FieldKind.Choice => $"({string.Join(", ", field.Labels)})",
                    FieldKind.Number => "f64",
                    FieldKind.Time => "time",
                    FieldKind.Text => "text",
                    FieldKind.Binary => $"{field.Bytes} bytes",
                    _ => $"u{8 * field.Bytes}",
                }
            )
        );
}
