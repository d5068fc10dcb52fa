using System.Text;
using System.Text.Json;
using Fsw.Ground.Networks;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>Shows housekeeping reports. It knows none of them by name, and takes all from the dictionary.</summary>
public static class StatusDisplay
{
    private const string Indent = "  ";

    /// <summary>A structure that comes once is a list of values, and one that repeats is a table.</summary>
    public static string Text(IEnumerable<Message> reports) => Text(reports, NodeNames.None);

    /// <summary>The same, with each node's name after its number.</summary>
    public static string Text(IEnumerable<Message> reports, NodeNames names)
    {
        var text = new StringBuilder();
        foreach (var ofType in reports.GroupBy(report => report.Type))
        {
            var type = ofType.Key;
            string[][] rows = type.Repeats ? TableRows(type, ofType, names) : NamesAndValues(ofType.Last(), names);
            text.Append(type.Name).Append('\n');
            text.Append(TextTable.Of(rows, Indent));
        }

        return text.ToString();
    }

    /// <summary>One line, with an object or an array for every structure in the dictionary.</summary>
    public static string Json(IReadOnlyList<Message> reports) => Json(reports, NodeNames.None);

    /// <summary>The same, where a field such as "partner" has a "partner_name" too if its node has a name.</summary>
    public static string Json(IReadOnlyList<Message> reports, NodeNames names)
    {
        var output = new MemoryStream();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            WriteStructures(
                json,
                reports,
                names,
                Reports.All.Where(type => type.Service == Reports.HousekeepingService)
            );
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(output.ToArray()) + "\n";
    }

    /// <summary>Writes some structures as members of the current object.</summary>
    internal static void WriteStructures(
        Utf8JsonWriter json,
        IReadOnlyList<Message> reports,
        NodeNames names,
        IEnumerable<MessageType> types
    )
    {
        foreach (var type in types)
            WriteStructure(json, type, [.. reports.Where(report => report.Type == type)], names);
    }

    private static string[][] TableRows(MessageType type, IEnumerable<Message> reports, NodeNames names)
    {
        string[] headings = [.. type.Fields.Select(field => field.Name)];
        return [headings, .. reports.Select(report => Cells(report, names))];
    }

    private static string[][] NamesAndValues(Message report, NodeNames names) =>
        [.. report.Type.Fields.Zip(Cells(report, names), (field, cell) => new[] { field.Name, cell })];

    private static string[] Cells(Message report, NodeNames names) =>
        [.. report.Values.Select(each => MessageText.Show(each.Field, each.Value, names))];

    /// <summary>All the reports of a structure that repeats, and the last of any other.</summary>
    private static void WriteStructure(Utf8JsonWriter json, MessageType type, Message[] reports, NodeNames names)
    {
        if (type.Repeats)
        {
            json.WriteStartArray(type.Name);
            foreach (var report in reports)
                WriteReport(json, report, names);
            json.WriteEndArray();
        }
        else if (reports.Length > 0)
        {
            json.WritePropertyName(type.Name);
            WriteReport(json, reports[^1], names);
        }
    }

    private static void WriteReport(Utf8JsonWriter json, Message report, NodeNames names)
    {
        json.WriteStartObject();
        MessageJson.WriteFields(json, report);
        foreach (var (field, value) in report.Values)
        {
            if (MessageText.NodeIn(field, value) is { } node && names.NameOf(node) is { } name)
                json.WriteString($"{field.Name}_name", name);
        }

        json.WriteEndObject();
    }
}
