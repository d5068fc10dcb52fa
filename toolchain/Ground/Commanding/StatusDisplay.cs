using System.Text;
using System.Text.Json;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>Shows housekeeping reports. It knows none of them by name, and takes all from the dictionary.</summary>
public static class StatusDisplay
{
    private const string Indent = "  ";

    /// <summary>A structure that comes once is a list of values, and one that repeats is a table.</summary>
    public static string Text(IEnumerable<Message> reports)
    {
        var text = new StringBuilder();
        foreach (var ofType in reports.GroupBy(report => report.Type))
        {
            var type = ofType.Key;
            string[][] rows = type.Repeats ? TableRows(type, ofType) : NamesAndValues(ofType.Last());
            text.Append(type.Name).Append('\n');
            text.Append(TextTable.Of(rows, Indent));
        }

        return text.ToString();
    }

    /// <summary>One line, with an object or an array for every structure in the dictionary.</summary>
    public static string Json(IReadOnlyList<Message> reports)
    {
        var output = new MemoryStream();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            foreach (var type in Reports.All.Where(type => type.Service == Reports.HousekeepingService))
                WriteStructure(json, type, [.. reports.Where(report => report.Type == type)]);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(output.ToArray()) + "\n";
    }

    private static string[][] TableRows(MessageType type, IEnumerable<Message> reports)
    {
        string[] names = [.. type.Fields.Select(field => field.Name)];
        var rows = reports.Select(report => names.Select(name => report.Show(name)).ToArray());
        return [names, .. rows];
    }

    private static string[][] NamesAndValues(Message report) =>
        [.. report.Type.Fields.Select(field => new[] { field.Name, report.Show(field.Name) })];

    /// <summary>All the reports of a structure that repeats, and the last of any other.</summary>
    private static void WriteStructure(Utf8JsonWriter json, MessageType type, Message[] reports)
    {
        if (type.Repeats)
        {
            json.WriteStartArray(type.Name);
            foreach (var report in reports)
                WriteReport(json, report);
            json.WriteEndArray();
        }
        else if (reports.Length > 0)
        {
            json.WritePropertyName(type.Name);
            WriteReport(json, reports[^1]);
        }
    }

    private static void WriteReport(Utf8JsonWriter json, Message report)
    {
        json.WriteStartObject();
        MessageJson.WriteFields(json, report);
        json.WriteEndObject();
    }
}
