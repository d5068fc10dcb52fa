using Fsw.Ground.ContactPlans;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.UserInput;

namespace Fsw.Ground.Schedules;

/// <summary>
/// Reads the links of a schedule in JSON. Other keys may stand beside the ones that it needs. A node may be a name and
/// a time a date, in the number's place or under a key of its own, such as "txName" or "startUtc".
/// </summary>
public static class ScheduleReader
{
    public static Link[] Read(string path) => Read(path, PlanLegend.None, note: _ => { });

    /// <param name="note">It is told of names and dates that the numbers beside them overrule.</param>
    public static Link[] Read(string path, PlanLegend legend, Action<string> note)
    {
        string text = InputFile.ReadText(path);
        return Parse(text, path, legend, note);
    }

    public static Link[] Parse(string text, string path = "schedule") =>
        Parse(text, path, PlanLegend.None, note: _ => { });

    internal static Link[] Parse(string text, string path, PlanLegend legend, Action<string> note)
    {
        var links = JsonItem.Parse(text, path, "a schedule").Required("links");
        if (links.Items is not { } items)
            throw links.Wrong("a list");

        var reader = new LinkReader(legend);
        Link[] read = [.. items.Select(reader.Read)];
        if (reader.Overruled is [var (line, message), ..] all)
            note(LineNote.Of(path, line, message, all.Count));
        return read;
    }

    private sealed class LinkReader(PlanLegend legend)
    {
        /// <summary>A program that knows only the numbers may have edited them, so they are what counts.</summary>
        public List<(int Line, string Message)> Overruled { get; } = [];

        public Link Read(JsonItem link)
        {
            var tx = ReadTerminal(link, "tx", "txTerminal");
            var rx = ReadTerminal(link, "rx", "rxTerminal");
            int startS = ReadSeconds(link, "start");
            int endS = ReadSeconds(link, "end");
            return new(tx, rx, startS, endS);
        }

        private TerminalId ReadTerminal(JsonItem link, string nodeKey, string terminalKey)
        {
            long node = ReadNode(link, nodeKey);
            int index = (int)link.Required(terminalKey).Whole(0, PlanLimits.TerminalsPerNode - 1);
            return new(node, index);
        }

        private long ReadNode(JsonItem link, string key)
        {
            string nameKey = key + JsonNames.Suffix;
            var name = link.Member(nameKey);
            if (link.Member(key) is null && name is not null)
                return NodeNamed(name);

            var item = link.Required(key);
            bool isName = item.Text is { } text && PlanTime.Parse(text) is not { Date: null };
            long node = isName ? NodeNamed(item) : item.Whole(0, long.MaxValue);
            if (name?.Text is { } written && legend.Names.IdNamed(written) is { } named && named != node)
                Overrule(name, $"{nameKey} is {Spelling.Quote(written)}, but {key} is node {node}", key);
            return node;
        }

        private long NodeNamed(JsonItem name)
        {
            string text = name.Text ?? throw name.Wrong("a node's name");
            return legend.Names.IdNamed(text)
                ?? throw name.Error($"no node is called {Spelling.Quote(text)}; {legend.Names.Hint(text)}");
        }

        private int ReadSeconds(JsonItem link, string key)
        {
            string dateKey = key + ScheduleJson.DateSuffix;
            var date = link.Member(dateKey);
            if (link.Member(key) is null && date is not null)
                return SecondsOfDate(date, dateKey);

            var item = link.Required(key);
            int seconds = DateIn(item) is null ? (int)item.Whole(0, PlanLimits.HorizonS) : SecondsOfDate(item, key);
            if (date is null || DateIn(date) is not { } written)
                return seconds;

            double? laterS = written.SecondsFrom(legend.Epoch) - seconds;
            if (laterS is >= 1 or <= -1)
                Overrule(date, $"{dateKey} is {written}, but {key} is second {seconds}", key);
            return seconds;
        }

        private int SecondsOfDate(JsonItem item, string key)
        {
            var date = DateIn(item) ?? throw item.Wrong(UtcText.Expected);
            double seconds = Math.Round(date.SecondsFrom(legend.Epoch) ?? throw item.Error(PlanTime.LacksStart(key)));
            if (seconds is < 0 or > PlanLimits.HorizonS)
                throw item.Wrong($"a time in the plan, which starts at {legend.Epoch}");
            return (int)seconds;
        }

        private static PlanTime? DateIn(JsonItem item) =>
            PlanTime.Parse(item.Text ?? "") is { Date: not null } date ? date : null;

        private void Overrule(JsonItem item, string difference, string key) =>
            Overruled.Add((item.Line, $"{difference}, and that counts; take {key} out to go by the other"));
    }
}
