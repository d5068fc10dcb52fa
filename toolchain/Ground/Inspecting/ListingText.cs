using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Fsw.Ground.Inspecting;

/// <summary>
/// Lays out a listing's JSON for a person, so that the two always say the same. An object's plain values come first,
/// and then each of its lists as a table.
/// </summary>
public static partial class ListingText
{
    private const string Indent = "  ";
    private const string NoValue = "-";

    // The last word of a key, and the unit that it stands for.
    private static readonly Dictionary<string, string> Units = new()
    {
        ["utc"] = "(UTC)",
        ["mbps"] = "(Mbit/s)",
        ["tbit"] = "(Tbit)",
        ["seconds"] = "(s)",
    };

    private static readonly string[] KeysOfSeconds = ["start", "end", "at", "due", "dataStart", "frozenUntil"];

    public static string Of(byte[] json)
    {
        using var document = JsonDocument.Parse(json);
        var text = new StringBuilder();
        AppendObject(text, document.RootElement, indent: "");
        return text.ToString();
    }

    private static void AppendObject(StringBuilder text, JsonElement listing, string indent)
    {
        var values = Members(listing).Where(member => !IsSection(member.Value));
        string[][] rows = [.. values.Select(member => new[] { Heading(member.Name), Cell(listing, member.Name) })];
        text.Append(TextTable.Of(rows, indent));
        foreach (var section in Members(listing).Where(member => IsSection(member.Value)))
        {
            text.Append('\n').Append(indent).Append(Heading(section.Name));
            if (section.Value.ValueKind == JsonValueKind.Object)
                AppendObject(text.Append('\n'), section.Value, indent + Indent);
            else
                AppendList(text, [.. section.Value.EnumerateArray()], indent + Indent);
        }
    }

    private static void AppendList(StringBuilder text, JsonElement[] items, string indent)
    {
        text.Append(": ").Append(items.Length).Append('\n');
        if (!Members(items[0]).Any(member => member.Value.ValueKind == JsonValueKind.Array))
        {
            string[] keys = [.. items.SelectMany(Members).Select(member => member.Name).Distinct()];
            var rows = items.Select(item => Array.ConvertAll(keys, key => Cell(item, key)));
            text.Append(TextTable.Of([Array.ConvertAll(keys, Heading), .. rows], indent));
            return;
        }

        foreach (var item in items)
            AppendObject(text.Append('\n'), item, indent);
    }

    private static bool IsSection(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => true,
            JsonValueKind.Array => value.GetArrayLength() > 0 && value[0].ValueKind == JsonValueKind.Object,
            _ => false,
        };

    /// <summary>Without the names, each of which shares its number's cell.</summary>
    private static IEnumerable<JsonProperty> Members(JsonElement item) =>
        item.EnumerateObject().Where(member => !member.Name.EndsWith(JsonNames.Suffix, StringComparison.Ordinal));

    private static string Heading(string key)
    {
        string[] words = [.. Word().Matches(key).Select(word => word.Value.ToLowerInvariant())];
        words[^1] = Units.GetValueOrDefault(words[^1], words[^1]);
        return string.Join(' ', words) + (KeysOfSeconds.Contains(key) ? " (s)" : "");
    }

    private static string Cell(JsonElement item, string key)
    {
        if (!item.TryGetProperty(key, out var value))
            return NoValue;
        return item.TryGetProperty(key + JsonNames.Suffix, out var name)
            ? $"{Show(value)} ({Show(name)})"
            : Show(value);
    }

    private static string Show(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => NoValue,
            JsonValueKind.True => "yes",
            JsonValueKind.False => "no",
            JsonValueKind.Array => string.Join(", ", value.EnumerateArray().Select(Show).DefaultIfEmpty("none")),
            JsonValueKind.Object => string.Join(
                ", ",
                Members(value).Select(member => $"{Heading(member.Name)} {Cell(value, member.Name)}")
            ),
            _ => NameText.Printable(value.ToString()),
        };

    [GeneratedRegex("[A-Z]?[a-z]+")]
    private static partial Regex Word();
}
