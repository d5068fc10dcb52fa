using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A comparison as one page.</summary>
public static class HtmlReport
{
    private const string PaperNote =
        "Capacity lets a relay send before it receives, and delivered data does not. "
        + "Zero-delay capacity is that of the same links with no time\nlost to retargeting.";

    private const string TrafficNote =
        "Value is the data that arrives, plus each burst that is on time by its weight, less the price of waiting. "
        + "The bounds are on value.";

    private const string SlewNote =
        "A link's wait for its slower terminal shows as a slew at both ends. "
        + "In a plan with ephemerides, a slew in idle time does not show.";

    /// <param name="plans">At least one, each with the same model, and the same algorithms in the same order.</param>
    public static string Of(IEnumerable<PlanTrials> plans)
    {
        PlanTrials[] bySize = [.. plans.OrderBy(plan => plan.SourceCount)];
        string modelNote = bySize[0].Plan.Model == PlanModel.Paper ? PaperNote : TrafficNote;
        string body = $"""
            <header><h1>Link schedulers compared</h1><nav>{Each(bySize, LinkToSection)}</nav></header>
            {MetricCharts.Of(bySize)}
            {Each(bySize, Section)}
            <footer>{modelNote} {SlewNote}</footer>
            """;
        return Page("Link schedulers compared", body);
    }

    private static string LinkToSection(PlanTrials plan, int number) =>
        $"""<a href="#plan{number}">{Escape(plan.Name)}</a>""";

    private static string Section(PlanTrials plan, int number)
    {
        string headings = Each(plan.Metrics, metric => $"<th>{Escape(metric.Title)}</th>");
        string rows = Each(plan.Trials, (trial, series) => TableRow(plan, trial, series));

        // Only the page's first schedule is unfolded.
        string schedules = Each(plan.Trials, (trial, at) => Details(plan, trial, isOpen: number == 0 && at == 0));
        return $"""
            <section id="plan{number}"><h2>{Escape(plan.Name)} <small>{ComparisonText.Summary(plan)}</small></h2>
            <div class="scroll"><table><thead><tr><th>Algorithm</th>{headings}</tr></thead><tbody>
            {rows}</tbody></table></div>
            {schedules}</section>

            """;
    }

    private static string TableRow(PlanTrials plan, Trial trial, int series)
    {
        string cells = Each(plan.Metrics, metric => $"<td>{metric.TextOf(trial)}</td>");
        return $"<tr><th>{LegendEntry(SeriesStyle(series), trial.Algorithm)}</th>{cells}</tr>\n";
    }

    private static string Details(PlanTrials plan, Trial trial, bool isOpen)
    {
        string open = isOpen ? " open" : "";
        var nodesByConstraint = trial.Score.Shortfalls.CountBy(shortfall => shortfall.Constraint);
        string misses = Each(nodesByConstraint, each => Miss(each.Key, each.Value));
        string charts = TrialCharts.Buffers(plan, trial) + TrialCharts.Shares(plan, trial);
        return $"""
            <details{open}><summary>The schedule of <b>{Escape(trial.Algorithm)}</b>{misses}</summary>
            {TimelineChart.Of(plan, trial.Schedule)}<div class="two">{charts}</div></details>

            """;
    }

    private static string Miss(string constraint, int nodes) =>
        $"<em>misses {constraint} at {ComparisonText.Counted(nodes, "node")}</em>";
}
