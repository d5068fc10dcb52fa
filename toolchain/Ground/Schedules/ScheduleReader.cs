using System.Text.Json;
using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Schedules;

/// <summary>Reads the links of a schedule in JSON. Other keys may stand beside the ones that it needs.</summary>
public static class ScheduleReader
{
    public static Link[] Read(string path) => InputFile.Parse(path, Parse);

    public static Link[] Parse(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return Member(document.RootElement, "links") is { ValueKind: JsonValueKind.Array } links
                ? [.. links.EnumerateArray().Select((link, at) => ReadLink(link, at + 1))]
                : throw new InvalidDataException("no \"links\" array, expected a schedule");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"line {error.LineNumber + 1} is not valid JSON, expected a schedule", error);
        }
    }

    private static Link ReadLink(JsonElement link, int number)
    {
        long Whole(string key, long most) => Member(link, key) switch
        {
            { ValueKind: JsonValueKind.Number } value when value.TryGetDecimal(out decimal whole) && decimal.IsInteger(whole) && whole >= 0 && whole <= most => (long)whole,
            { } value => throw new InvalidDataException($"link {number}: {key} is {value.GetRawText()}, expected a whole number from 0 to {most}"),
            null => throw new InvalidDataException($"link {number}: \"{key}\" is missing"),
        };

        TerminalId Terminal(string side) => new(Whole(side, long.MaxValue), (int)Whole(side + "Terminal", PlanLimits.TerminalsPerNode - 1));
        return new(Terminal("tx"), Terminal("rx"), (int)Whole("start", PlanLimits.HorizonS), (int)Whole("end", PlanLimits.HorizonS));
    }

    private static JsonElement? Member(JsonElement element, string key) => element.ValueKind == JsonValueKind.Object
        ? element.EnumerateObject().Where(member => member.Name.Equals(key, StringComparison.OrdinalIgnoreCase)).Select(member => (JsonElement?)member.Value).LastOrDefault()
        : null;
}
