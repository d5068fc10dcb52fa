using Fsw.Ground.Metrics;
using Fsw.Scheduler.Plans;
using static Fsw.Ground.Reporting.Markup;

namespace Fsw.Ground.Reporting;

/// <summary>What one schedule means for the relays and for the sources.</summary>
internal static class TrialCharts
{
    private const int Width = 580;
    private const int MostLabels = 12;
    private const int LabelLetters = 8;

    public static string Buffers(PlanTrials plan, Trial trial)
    {
        var relays = trial.Score.Relays;
        if (relays.Count == 0)
            return "<figure><figcaption>Relay buffers</figcaption><p>This plan has no relay.</p></figure>";
        var hours = Axis.Hours(Timelines.EndS(trial.Schedule));
        var plot = new Plot(Axis.Linear(0, trial.Score.PeakRelayBufferTbit), Width);
        foreach (double mark in hours.Marks)
            plot.Label(hours.Place(mark), $"{mark:0.##}");
        foreach (var (at, load) in relays.Index())
        {
            plot.Line(
                Series(at),
                $"{plan.NameOf(load.Relay.Id)}: peak {load.PeakMbit / Plan.MbitPerTbit:0.###} Tbit",
                load.Curve.Select(corner => (hours.Place(corner.TimeS / 3600), corner.HeldMbit / Plan.MbitPerTbit))
                    .Append((1, load.Curve[^1].HeldMbit / Plan.MbitPerTbit))
            );
        }

        return plot.Figure(
            "buffers",
            "Relay buffers (Tbit)",
            "hours",
            Each(relays.Index(), load => Key(Series(load.Index), plan.NameOf(load.Item.Relay.Id)))
        );
    }

    public static string Shares(PlanTrials plan, Trial trial)
    {
        var (score, fairness) = (trial.Score, trial.Schedule.Plan.Fairness);
        var lacking = score
            .Shortfalls.Where(shortfall => shortfall.Constraint == "fairness")
            .Select(shortfall => shortfall.Node)
            .ToHashSet();
        var plot = new Plot(Axis.Linear(0, score.Sources.Select(score.ShareOf).Append(1).Max()), Width);
        int count = score.Sources.Count,
            perLabel = (count + MostLabels - 1) / MostLabels;
        foreach (var (at, service) in score.Sources.Index())
        {
            string name = plan.NameOf(service.Source.Id);
            double place = (at + 0.5) / count,
                share = score.ShareOf(service);
            plot.Bar(
                lacking.Contains(service.Source.Id) ? "lacking" : "served",
                $"{name}: {share:0.###}, {service.EffectiveS:0} s",
                place,
                0.75 / count,
                share
            );
            if (at % perLabel == 0)
            {
                plot.Label(
                    place,
                    name.Length > LabelLetters
                        ? string.Concat(name.EnumerateRunes().Take(LabelLetters - 1)) + "…"
                        : name
                );
            }
        }

        plot.Line("bound", "the least share wanted", [(0, fairness), (1, fairness)]);
        return plot.Figure(
            "shares",
            "Each source's sending time over its fair share",
            "source",
            Key("bound", $"wanted: {fairness:0.###}") + Key("lacking", "below it")
        );
    }
}
