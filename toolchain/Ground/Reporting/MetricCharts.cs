using Fsw.Ground.Metrics;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>The paper's six metrics, each across the algorithms and the network sizes.</summary>
internal static class MetricCharts
{
    private const int WidthPx = 380;

    // Between the dots of a lone plan, as a fraction of the chart's width.
    private const double DotSpacing = 0.08;

    private const string BoundLabel = "upper bound on delivered data";
    private const string DirectLabel = "direct to Earth";

    /// <param name="plans">In order of size, each with the same algorithms.</param>
    public static string Of(IReadOnlyList<PlanTrials> plans)
    {
        string algorithms = Each(plans[0].Trials, (trial, at) => LegendEntry(SeriesStyle(at), trial.Algorithm));
        return $"""
            <p>{algorithms}{LegendEntry("bound", BoundLabel)}{LegendEntry("direct", DirectLabel)}</p>
            <div class="three">{Each(Metric.OfThePaper, metric => Chart(plans, metric))}</div>
            """;
    }

    private static string Chart(IReadOnlyList<PlanTrials> plans, Metric metric)
    {
        var plot = new Plot(AxisOf(plans, metric), WidthPx);
        foreach (var (at, plan) in plans.Index())
            plot.Label(Plot.MiddleOfColumn(at, plans.Count), $"{plan.SourceCount}");
        if (metric == Metric.Capacity)
        {
            plot.Line("bound", BoundLabel, ReferenceLine(plans, plan => plan.BoundTbit));
            plot.Line("direct", DirectLabel, ReferenceLine(plans, plan => plan.DirectTbit));
        }

        for (int series = 0; series < plans[0].Trials.Count; series++)
            DrawSeries(plot, plans, metric, series);
        return plot.Figure("metric", metric.Title, "sources");
    }

    private static Axis AxisOf(IReadOnlyList<PlanTrials> plans, Metric metric)
    {
        double[] values = [.. plans.SelectMany(plan => plan.Trials).Select(trial => metric.Of(trial) ?? 0)];
        if (metric == Metric.RunTime)
            return Axis.Logarithmic(values.Min(), values.Max());
        if (metric == Metric.Capacity)
        {
            double maxBoundTbit = plans.Max(plan => plan.BoundTbit);
            return Axis.Linear(0, Math.Max(values.Max(), maxBoundTbit));
        }

        bool isRatio = metric.Unit is "%" or "";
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
}
