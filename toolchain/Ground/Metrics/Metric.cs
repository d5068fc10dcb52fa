using System.Globalization;

namespace Fsw.Ground.Metrics;

/// <summary>A figure of a trial, declared once for the terminal, the CSV, the JSON and the report.</summary>
/// <param name="Key">Its name in the CSV and the JSON.</param>
/// <param name="Label">Its name in the report.</param>
/// <param name="Heading">Short enough for a terminal's column.</param>
/// <param name="Of">Null where the trial has no such figure.</param>
public sealed record Metric(
    string Key,
    string Label,
    string Heading,
    string Unit,
    int Decimals,
    Func<Trial, double?> Of
)
{
    public static Metric Capacity { get; } =
        new("capacityTbit", "Network capacity", "Capacity", "Tbit", 3, trial => trial.Score.CapacityTbit);

    public static Metric RunTime { get; } = new("runTimeS", "Run time", "Run", "s", 3, trial => trial.RunTimeS);

    public static Metric Delivered { get; } =
        new("deliveredTbit", "Delivered data", "Delivered", "Tbit", 3, trial => trial.Score.DeliveredTbit);

    /// <summary>The paper's six metrics, in the order of its figure.</summary>
    public static IReadOnlyList<Metric> OfThePaper { get; } =
    [
        Capacity,
        new("capacityPerSourceTbit", "Capacity per source", "/source", "Tbit", 3, trial => trial.CapacityPerSourceTbit),
        new("dutyCyclePercent", "Duty cycle", "Duty", "%", 2, trial => trial.Score.DutyCyclePercent),
        RunTime,
        new("meanInterContactDelayS", "Mean inter-contact delay", "Delay", "s", 0, trial =>
            trial.MeanInterContactDelayS
        ),
        new("jainIndex", "Jain's index", "Jain", "", 4, trial => trial.Score.JainIndex),
    ];

    /// <summary>Those of a plan of the paper's model.</summary>
    public static IReadOnlyList<Metric> All { get; } =
    [
        Delivered,
        Capacity,
        new("zeroDelayCapacityTbit", "Zero-delay capacity", "0-delay", "Tbit", 3, trial => trial.ZeroDelayCapacityTbit),
        .. OfThePaper.Where(metric => metric != Capacity),
        new("leastShare", "Least share", "Least", "", 4, trial => trial.Score.LeastShare),
        new("peakRelayBufferTbit", "Peak relay buffer", "Buffer", "Tbit", 3, trial => trial.Score.PeakRelayBufferTbit),
        new("links", "Links", "Links", "", 0, trial => trial.Score.LinkCount),
        new("meanLinkS", "Mean link", "Link", "s", 0, trial => trial.MeanLinkS),
        new("gapPercent", "MILP gap", "Gap", "%", 2, trial => trial.GapPercent),
    ];

    /// <summary>The objective of the traffic model.</summary>
    public static Metric Value { get; } = new("valueTbit", "Value", "Value", "Tbit", 3, trial => trial.Score.ValueTbit);

    /// <summary>Those of a plan of the traffic model.</summary>
    public static IReadOnlyList<Metric> OfTraffic { get; } =
    [
        Value,
        Delivered,
        new("uplinkedTbit", "Uplinked data", "Uplinked", "Tbit", 3, trial => trial.Score.Traffic?.UplinkedTbit),
        new("lostTbit", "Lost at sources", "Lost", "Tbit", 3, trial => trial.Score.Traffic?.LostTbit),
        new("meanWaitHours", "Mean wait", "Wait", "h", 3, trial => trial.Score.Traffic?.MeanWaitHours),
        new("burstsOnTime", "Bursts on time", "On time", "", 0, trial => trial.Score.Traffic?.BurstsOnTime),
        new("bursts", "Bursts", "Bursts", "", 0, trial => trial.Score.Traffic?.Bursts.Count),
        .. Named(All, "dutyCyclePercent", "runTimeS", "leastShare", "peakRelayBufferTbit", "links", "meanLinkS"),
    ];

    /// <summary>The six of them that the report draws.</summary>
    internal static IReadOnlyList<Metric> ChartedForTraffic { get; } =
        Named(OfTraffic, "valueTbit", "deliveredTbit", "meanWaitHours", "burstsOnTime", "lostTbit", "runTimeS");

    public string Title => Unit == "" ? Label : $"{Label} ({Unit})";

    public string TextOf(Trial trial) => Of(trial)?.ToString($"F{Decimals}", CultureInfo.InvariantCulture) ?? "";

    private static Metric[] Named(IReadOnlyList<Metric> metrics, params string[] keys) =>
        [.. keys.Select(key => metrics.Single(metric => metric.Key == key))];
}
