using Fsw.Ground.Metrics;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>The paper's six metrics, each across the algorithms and the network sizes.</summary>
internal static class MetricCharts
{
    /// <param name="plans">In order of size, each with the same algorithms.</param>
    public static string Of(IReadOnlyList<PlanTrials> plans) =>
        $"""
            <p>{Each(plans[0].Trials.Index(), trial => Key(Series(trial.Index), trial.Item.Algorithm))}{Key(
                "bound",
                "upper bound on delivered data"
            )}{Key("direct", "direct to Earth")}</p>
            <div class="three">{Each(Metric.OfThePaper, metric => Chart(plans, metric))}</div>
            """;

    private static string Chart(IReadOnlyList<PlanTrials> plans, Metric metric)
    {
        double[] values = [.. plans.SelectMany(plan => plan.Trials).Select(trial => metric.Of(trial) ?? 0)];
        var axis =
            metric == Metric.RunTime ? Axis.Logarithmic(values.Min(), values.Max())
            : metric == Metric.Capacity ? Axis.Linear(0, Math.Max(values.Max(), plans.Max(plan => plan.BoundTbit)))
            : Axis.Linear(metric.Unit is "%" or "" ? values.Min() : 0, values.Max());
        var plot = new Plot(axis, 380);
        double Place(int plan) => (plan + 0.5) / plans.Count;
        foreach (var (at, plan) in plans.Index())
            plot.Label(Place(at), $"{plan.SourceCount}");
        if (metric == Metric.Capacity)
        {
            plot.Line("bound", "upper bound on delivered data", Level(plan => plan.BoundTbit));
            plot.Line("direct", "direct to Earth", Level(plan => plan.DirectTbit));
        }

        int count = plans[0].Trials.Count;
        for (int series = 0; series < count; series++)
        {
            // The dots of a lone plan stand apart. Lines are not moved, or one would seem to cross the bound.
            double aside = plans.Count > 1 ? 0 : (series - ((count - 1) / 2.0)) * 0.08;
            var points = plans
                .Select((plan, at) => (Plan: plan, Trial: plan.Trials[series], Place: Place(at) + aside))
                .ToArray();
            plot.Line(
                Series(series),
                points[0].Trial.Algorithm,
                points.Select(point => (point.Place, metric.Of(point.Trial) ?? 0))
            );
            foreach (var (plan, trial, place) in points)
            {
                plot.Dot(
                    Series(series),
                    $"{trial.Algorithm} on {plan.Name}: {metric.TextOf(trial)} {metric.Unit}",
                    place,
                    metric.Of(trial) ?? 0
                );
            }
        }

        return plot.Figure("metric", metric.Title, "sources");

        IEnumerable<(double, double)> Level(Func<PlanTrials, double> of) =>
            plans.Count > 1
                ? plans.Select((plan, at) => (Place(at), of(plan)))
                : [(0, of(plans[0])), (1, of(plans[0]))];
    }
}
