using Fsw.Ground.Metrics;
using Fsw.Scheduler.Schedules;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>
/// For each receiver, a row for each sender, with their passes and the links that were chosen from them.
/// </summary>
internal static class PassChart
{
    // Each is a label and a class of the style sheet.
    public const string Pass = "pass";
    public const string Link = "link";

    // With more pairs than this, only the first receiver is unfolded.
    private const int MaxUnfoldedRows = 60;

    public static string Legend => LegendEntry(Pass, Pass) + LegendEntry(Link, Link);

    public static string Of(PlanTrials plan, Schedule schedule)
    {
        var passes = plan.Plan.Windows.ToLookup(
            window => (window.Tx, window.Rx),
            window => new TimeRange(window.StartS, window.EndS)
        );
        var links = schedule
            .Links.Select(timed => timed.Link)
            .ToLookup(link => (link.Tx.Node, link.Rx.Node), link => new TimeRange(link.StartS, link.EndS));
        int endS = TimelineChart.EndS(schedule);

        string Row((long Tx, long Rx) pair)
        {
            string paths = Path(Pass, TimeRange.Union(passes[pair])) + Path(Link, [.. links[pair]]);
            return TimelineChart.Row(plan.NameOf(pair.Tx), paths, endS);
        }

        string Section(IGrouping<long, (long Tx, long Rx)> pairs, int number)
        {
            string open = number == 0 || passes.Count <= MaxUnfoldedRows ? " open" : "";
            string passCount = Passes(pairs.Sum(pair => TimeRange.Union(passes[pair]).Count));
            string linkCount = ComparisonText.Counted(pairs.Sum(pair => links[pair].Count()), Link);
            return $"""
                <details{open}><summary>To <b>{Escape(plan.NameOf(pairs.Key))}</b>: {linkCount} in {passCount}</summary>
                {Each(pairs, Row)}{TimelineChart.TimeRows(endS, plan.Plan.Epoch)}</details>

                """;
        }

        var byReceiver = passes
            .Select(pair => pair.Key)
            .GroupBy(pair => pair.Rx)
            .OrderByDescending(pairs => schedule.Index.FindNode(pairs.Key)!.Role)
            .ThenBy(pairs => pairs.Key);
        return $"""
            <figure class="timelines"><figcaption>Passes {Legend}{TimelineChart.ZoomSwitch}</figcaption>
            <div class="scroll"><div class="rows">{Each(byReceiver, Section)}</div></div></figure>
            """;
    }

    private static string Passes(int count) => count == 1 ? "1 pass" : $"{count:N0} passes";

    private static string Path(string style, List<TimeRange> times)
    {
        string strokes = Each(times, time => $"M{time.StartS} .5H{time.EndS}");
        int totalS = times.Sum(time => time.LengthS);
        return $"""<path class="{style}" d="{strokes}"><title>{style}: {times.Count}, {totalS} s in all</title></path>""";
    }
}
