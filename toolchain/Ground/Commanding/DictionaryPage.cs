using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>The dictionary as the manual's page.</summary>
public static class DictionaryPage
{
    private const string Introduction =
        "`fsw dictionary` writes this page, and with `--xtce` the same dictionary as [XTCE](xtce.md).\n"
        + "[Formats](formats.md#the-command-link) has the packets around these fields. "
        + "Numbers are big-endian, `time` is a u64\n"
        + "of microseconds since 1970, and `text` is a u16 length and then at most 600 bytes of UTF-8. "
        + "A choice is one byte that\n"
        + "counts its labels from 0. An amount's name ends in its unit, unless it is a count.";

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

            ## Alarms

            The XTCE has a ground system raise these. It also raises a warning for an event of medium severity, and a
            critical alarm for one of high severity.

            {Table(["Report", "Field", "Level", "When it is"], Reports.All.SelectMany(AlarmRows))}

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

    private static IEnumerable<string[]> AlarmRows(MessageType type)
    {
        foreach (var field in type.Fields)
        {
            var byLimit = field.LimitAlarms.Select(alarm => (alarm.Level, When: Breach(alarm)));
            var byLabel = field.LabelAlarms.Select(alarm => (alarm.Level, When: alarm.Label));
            foreach (var level in byLimit.Concat(byLabel).GroupBy(alarm => alarm.Level, alarm => alarm.When))
            {
                string levelName = level.Key.ToString().ToLowerInvariant();
                yield return [$"`{type.Name}`", $"`{field.Name}`", levelName, string.Join(", ", level)];
            }
        }
    }

    private static string Breach(LimitAlarm alarm) => alarm.Max is { } max ? $"above {max}" : $"below {alarm.Min}";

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
