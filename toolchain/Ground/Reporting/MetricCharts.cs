using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>Six metrics of the plans' model, each across the algorithms and the network sizes.</summary>
internal static class MetricCharts
{
    private const int WidthPx = 380;

    // Between the dots of a lone plan, as a fraction of the chart's width.
    private const double DotSpacing = 0.08;

    /// <param name="plans">In order of size, each with the same algorithms.</param>
    public static string Of(IReadOnlyList<PlanTrials> plans)
    {
        string algorithms = Each(plans[0].Trials, (trial, at) => LegendEntry(SeriesStyle(at), trial.Algorithm));
        string bounds = Each(BoundsOf(plans), bound => LegendEntry(bound.Style, bound.Label));
        var metrics = plans[0].Plan.Model == PlanModel.Paper ? Metric.OfThePaper : Metric.ChartedForTraffic;
        return $"""
            <p>{algorithms}{bounds}</p>
            <div class="three">{Each(metrics, metric => Chart(plans, metric))}</div>
            """;
    }

    private static IEnumerable<BoundLine> BoundsOf(IReadOnlyList<PlanTrials> plans)
    {
        string objective = plans[0].Plan.Model == PlanModel.Paper ? "delivered data" : "value";
        yield return new("bound", $"upper bound on {objective}", plan => plan.BoundTbit);
        if (plans.All(plan => plan.TightBoundTbit is not null))
            yield return new("tight", "the same with acquisition", plan => plan.TightBoundTbit!.Value);
        yield return new("direct", "direct to Earth", plan => plan.DirectTbit);
    }

    private static bool ShowsBounds(Metric metric) => metric == Metric.Capacity || metric == Metric.Value;

    private static string Chart(IReadOnlyList<PlanTrials> plans, Metric metric)
    {
        var plot = new Plot(AxisOf(plans, metric), WidthPx);
        foreach (var (at, plan) in plans.Index())
            plot.Label(Plot.MiddleOfColumn(at, plans.Count), $"{plan.SourceCount}");
        foreach (var bound in ShowsBounds(metric) ? BoundsOf(plans) : [])
            plot.Line(bound.Style, bound.Label, ReferenceLine(plans, bound.TbitOf));

        for (int series = 0; series < plans[0].Trials.Count; series++)
            DrawSeries(plot, plans, metric, series);
        return plot.Figure("metric", metric.Title, "sources");
    }

    private static Axis AxisOf(IReadOnlyList<PlanTrials> plans, Metric metric)
    {
        double[] values = [.. plans.SelectMany(plan => plan.Trials).Select(trial => metric.Of(trial) ?? 0)];
        if (metric == Metric.RunTime)
            return Axis.Logarithmic(values.Min(), values.Max());
        if (ShowsBounds(metric))
        {
            // The price of waiting can make a value negative.
            double[] shown = [0, .. values, .. BoundsOf(plans).SelectMany(bound => plans.Select(bound.TbitOf))];
            return Axis.Linear(shown.Min(), shown.Max());
        }

        bool isRatio = metric.Unit is "%" or "" && metric.Decimals > 0;
        return Axis.Linear(isRatio ? values.Min() : 0, values.Max());
    }

    /// <summary>A line through a figure of each plan. That of a lone plan runs across the chart.</summary>
    private static IEnumerable<(double Place, double Value)> ReferenceLine(
        IReadOnlyList<PlanTrials> plans,
        Func<PlanTrials, double> valueOf
    )
    {
        if (plans.Count == 1)
            return Plot.Level(valueOf(plans[0]));
        return plans.Select((plan, at) => (Plot.MiddleOfColumn(at, plans.Count), valueOf(plan)));
    }

    /// <summary>One algorithm's line, with a dot for each plan.</summary>
    private static void DrawSeries(Plot plot, IReadOnlyList<PlanTrials> plans, Metric metric, int series)
    {
        // The dots of a lone plan stand apart. Lines are not moved, or one would seem to cross the bound.
        double middleSeries = (plans[0].Trials.Count - 1) / 2.0;
        double aside = plans.Count == 1 ? (series - middleSeries) * DotSpacing : 0;

        var points = new (double Place, double Value)[plans.Count];
        foreach (var (at, plan) in plans.Index())
            points[at] = (Plot.MiddleOfColumn(at, plans.Count) + aside, metric.Of(plan.Trials[series]) ?? 0);

        string style = SeriesStyle(series);
        plot.Line(style, plans[0].Trials[series].Algorithm, points);
        foreach (var (plan, point) in plans.Zip(points))
        {
            var trial = plan.Trials[series];
            string title = $"{trial.Algorithm} on {plan.Name}: {metric.TextOf(trial)} {metric.Unit}";
            plot.Dot(style, title, point.Place, point.Value);
        }
    }

    private sealed record BoundLine(string Style, string Label, Func<PlanTrials, double> TbitOf);
}
