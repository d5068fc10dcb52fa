using Fsw.Ground.Metrics;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>A comparison as one page. It has no script and refers to nothing outside itself, and its policy forbids both.</summary>
public static class HtmlReport
{
    /// <param name="plans">At least one, each with the same algorithms in the same order.</param>
    public static string Of(IEnumerable<PlanTrials> plans)
    {
        PlanTrials[] bySize = [.. plans.OrderBy(plan => plan.SourceCount)];
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Link schedulers compared</title>
            <style>{ReportStyle.Css}</style></head>
            <body><header><h1>Link schedulers compared</h1><nav>{Each(bySize.Index(), plan =>
                $"""<a href="#plan{plan.Index}">{Text(plan.Item.Name)}</a>"""
            )}</nav></header>
            {MetricCharts.Of(bySize)}
            {Each(bySize.Index(), plan => Section(plan.Item, plan.Index))}
            <footer>Capacity lets a relay send before it receives, and delivered data does not. Zero-delay capacity is that of the same links with no time
            lost to retargeting. A link's wait for its slower terminal shows as a slew at both ends. In a plan with ephemerides, a slew in idle time does not show.</footer>
            </body></html>

            """;
    }

    private static string Section(PlanTrials plan, int number) =>
        $"""
            <section id="plan{number}"><h2>{Text(plan.Name)} <small>{ComparisonText.Summary(plan)}</small></h2>
            <div class="scroll"><table><thead><tr><th>Algorithm</th>{Each(Metric.All, metric =>
                $"<th>{Text(metric.Title)}</th>"
            )}</tr></thead><tbody>
            {Each(plan.Trials.Index(), trial =>
                $"<tr><th>{Key(Series(trial.Index), trial.Item.Algorithm)}</th>{Each(Metric.All, metric => $"<td>{metric.TextOf(trial.Item)}</td>")}</tr>\n"
            )}</tbody></table></div>
            {Each(plan.Trials.Index(), trial =>
                Details(plan, trial.Item, isOpen: (number, trial.Index) == (0, 0))
            )}</section>

            """;

    private static string Details(PlanTrials plan, Trial trial, bool isOpen)
    {
        var misses = trial.Score.Shortfalls.CountBy(shortfall => shortfall.Constraint);
        return $"""
            <details{(isOpen ? " open" : "")}><summary>The schedule of <b>{Text(trial.Algorithm)}</b>{Each(
                misses,
                miss => $"<em>misses {miss.Key} at {miss.Value} node{(miss.Value == 1 ? "" : "s")}</em>"
            )}</summary>
            {Timelines.Of(plan, trial.Schedule)}<div class="two">{TrialCharts.Buffers(plan, trial)}{TrialCharts.Shares(
                plan,
                trial
            )}</div></details>

            """;
    }
}
