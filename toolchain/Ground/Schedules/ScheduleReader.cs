using Fsw.Scheduler.Plans;
using Fsw.UserInput;

namespace Fsw.Ground.Schedules;

/// <summary>Reads the links of a schedule in JSON. Other keys may stand beside the ones that it needs.</summary>
public static class ScheduleReader
{
    public static Link[] Read(string path) => Parse(InputFile.ReadText(path), path);

    public static Link[] Parse(string text, string path = "schedule")
    {
        var links = JsonItem.Parse(text, path, "a schedule").Required("links");
        return
        [
            .. (links.Items ?? throw links.Wrong("a list")).Select(link => new Link(
                Terminal(link, "tx"),
                Terminal(link, "rx"),
                Seconds(link, "start"),
                Seconds(link, "end")
            )),
        ];
    }

    private static TerminalId Terminal(JsonItem link, string side) =>
        new(
            link.Required(side).Whole(0, long.MaxValue),
            (int)link.Required(side + "Terminal").Whole(0, PlanLimits.TerminalsPerNode - 1)
        );

    private static int Seconds(JsonItem link, string key) => (int)link.Required(key).Whole(0, PlanLimits.HorizonS);
}
