using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Schedules;

/// <summary>Reads the links of a schedule in JSON. Other keys may stand beside the ones that it needs.</summary>
public static class ScheduleReader
{
    public static Link[] Read(string path)
    {
        string text = InputFile.ReadText(path);
        return Parse(text, path);
    }

    public static Link[] Parse(string text, string path = "schedule")
    {
        var links = JsonItem.Parse(text, path, "a schedule").Required("links");
        if (links.Items is not { } items)
            throw links.Wrong("a list");
        return [.. items.Select(ReadLink)];
    }

    private static Link ReadLink(JsonItem link)
    {
        var tx = ReadTerminal(link, "tx", "txTerminal");
        var rx = ReadTerminal(link, "rx", "rxTerminal");
        int startS = ReadSeconds(link, "start");
        int endS = ReadSeconds(link, "end");
        return new(tx, rx, startS, endS);
    }

    private static TerminalId ReadTerminal(JsonItem link, string nodeKey, string terminalKey)
    {
        long node = link.Required(nodeKey).Whole(0, long.MaxValue);
        int index = (int)link.Required(terminalKey).Whole(0, PlanLimits.TerminalsPerNode - 1);
        return new(node, index);
    }

    private static int ReadSeconds(JsonItem link, string key) => (int)link.Required(key).Whole(0, PlanLimits.HorizonS);
}
