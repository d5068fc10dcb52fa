using Fsw.Ground.Metrics;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>One schedule as a page: the passes, the links that were chosen from them, and each station's sky.</summary>
public static class ScheduleReport
{
    /// <param name="nodeNames">The nodes that have a name besides their number.</param>
    public static string Of(string name, Schedule schedule, Score score, IReadOnlyDictionary<long, string> nodeNames)
    {
        var plan = new PlanTrials(name, schedule.Plan, BoundTbit: 0, DirectTbit: 0, Trials: [])
        {
            NodeNames = nodeNames,
        };
        string body = $"""
            <header><h1>{Escape(name)}</h1><small>{Summary(schedule, score)}</small></header>
            {PassChart.Of(plan, schedule)}
            {SkyCharts.Of(plan, schedule)}
            {TimelineChart.Of(plan, schedule)}
            {LinkList.Of(plan, schedule)}
            <footer>Passes and their links are on the sender's clock, and each terminal's row is on its own.</footer>
            """;
        return Page($"The schedule of {name}", body);
    }

    private static string Summary(Schedule schedule, Score score)
    {
        string start = schedule.Plan.Epoch is { } epoch ? $"From {epoch}: " : "";
        string links = ComparisonText.Counted(score.LinkCount, "link");
        string windows = ComparisonText.Counted(schedule.Plan.Windows.Count, "window");
        string summary = $"{start}{links} in {windows}, {score.DeliveredTbit:0.###} Tbit delivered";
        if (score.Traffic is not { } traffic)
            return summary;

        string bursts =
            traffic.Bursts.Count > 0 ? $", {traffic.BurstsOnTime} of {traffic.Bursts.Count} bursts on time" : "";
        return $"{summary}{bursts}, a mean wait of {traffic.MeanWaitHours:0.##} h, a value of {traffic.ValueTbit:0.###} Tbit";
    }
}
