using System.Text;
using System.Text.Json;
using Fsw.Ttc.Dictionary;

namespace Fsw.Ground.Commanding;

/// <summary>Shows housekeeping reports. It knows none of them by name, and takes all from the dictionary.</summary>
public static class StatusDisplay
{
    /// <summary>A structure that comes once is a list of values, and one that repeats is a table.</summary>
    public static string Text(IEnumerable<Message> reports)
    {
        var text = new StringBuilder();
        foreach (var group in reports.GroupBy(report => report.Type))
        {
            var fields = group.Key.Fields;
            string[][] rows = group.Key.Repeats
                ?
                [
                    [.. fields.Select(field => field.Name)],
                    .. group.Select(report => fields.Select(field => report.Show(field.Name)).ToArray()),
                ]
                : [.. fields.Select(field => new[] { field.Name, group.Last().Show(field.Name) })];
            text.Append(group.Key.Name).Append('\n').Append(TextTable.Of(rows, "  "));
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
            foreach (
                var type in Reports.All.Where(type =>
                    type.Service == Reports.HousekeepingService
                    && (type.Repeats || reports.Any(report => report.Type == type))
                )
            )
            {
                json.WritePropertyName(type.Name);
                if (type.Repeats)
                    json.WriteStartArray();
                foreach (
                    var report in reports.Where(report => report.Type == type).TakeLast(type.Repeats ? int.MaxValue : 1)
                )
                {
                    json.WriteStartObject();
                    MessageJson.WriteFields(json, report);
                    json.WriteEndObject();
                }

                if (type.Repeats)
                    json.WriteEndArray();
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(output.ToArray()) + "\n";
    }
}
