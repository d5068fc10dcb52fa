using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Scoring;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>What one schedule means for the relays and for the sources.</summary>
internal static class TrialCharts
{
    private const int WidthPx = 580;
    private const int MaxLabels = 12;
    private const int MaxLabelLetters = 8;
    private const double BarFractionOfColumn = 0.75;

    public static string Buffers(PlanTrials plan, Trial trial)
    {
        var relays = trial.Score.Relays;
        if (relays.Count == 0)
            return "<figure><figcaption>Relay buffers</figcaption><p>This plan has no relay.</p></figure>";

        var hours = Axis.Hours(TimelineChart.EndS(trial.Schedule));
        var plot = new Plot(Axis.Linear(0, trial.Score.PeakRelayBufferTbit), WidthPx);
        foreach (double mark in hours.Marks)
            plot.Label(hours.Place(mark), $"{mark:0.##}");
        foreach (var (at, load) in relays.Index())
        {
            string title = $"{plan.NameOf(load.Relay.Id)}: peak {load.PeakMbit / Plan.MbitPerTbit:0.###} Tbit";
            plot.Line(SeriesStyle(at), title, BufferCurve(load, hours));
        }

        string legend = Each(relays, (load, at) => LegendEntry(SeriesStyle(at), plan.NameOf(load.Relay.Id)));
        return plot.Figure("buffers", "Relay buffers (Tbit)", "hours", legend);
    }

    public static string Shares(PlanTrials plan, Trial trial)
    {
        var score = trial.Score;
        double maxShare = score.Sources.Select(score.ShareOf).Append(1).Max();
        var plot = new Plot(Axis.Linear(0, maxShare), WidthPx);
        DrawShares(plot, plan, score);

        double fairness = trial.Schedule.Plan.Fairness;
        plot.Line("bound", "the least share wanted", Plot.Level(fairness));
        string legend = LegendEntry("bound", $"wanted: {fairness:0.###}") + LegendEntry("lacking", "below it");
        return plot.Figure("shares", "Each source's sending time over its fair share", "source", legend);
    }

    private static IEnumerable<(double Place, double HeldTbit)> BufferCurve(RelayLoad load, Axis hours)
    {
        foreach (var corner in load.Curve)
            yield return (hours.Place(corner.TimeS / TimeSpan.SecondsPerHour), corner.HeldMbit / Plan.MbitPerTbit);

        // What is left stays to the chart's right edge.
        yield return (1, load.Curve[^1].HeldMbit / Plan.MbitPerTbit);
    }

    private static void DrawShares(Plot plot, PlanTrials plan, Score score)
    {
        var unfair = score.Shortfalls.Where(shortfall => shortfall.Constraint == "fairness");
        var lackingIds = unfair.Select(shortfall => shortfall.Node).ToHashSet();
        int count = score.Sources.Count;
        int barsPerLabel = (count + MaxLabels - 1) / MaxLabels;
        foreach (var (at, service) in score.Sources.Index())
        {
            string name = plan.NameOf(service.Source.Id);
            double share = score.ShareOf(service);
            double place = Plot.MiddleOfColumn(at, count);
            string style = lackingIds.Contains(service.Source.Id) ? "lacking" : "served";
            string title = $"{name}: {share:0.###}, {service.EffectiveS:0} s";
            plot.Bar(style, title, place, BarFractionOfColumn / count, share);
            if (at % barsPerLabel == 0)
                plot.Label(place, Shortened(name));
        }
    }

    private static string Shortened(string name)
    {
        if (name.Length <= MaxLabelLetters)
            return name;
        return string.Concat(name.EnumerateRunes().Take(MaxLabelLetters - 1)) + "…";
    }
}
