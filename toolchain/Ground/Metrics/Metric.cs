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

    public string Title => Unit == "" ? Label : $"{Label} ({Unit})";

    public string TextOf(Trial trial) => Of(trial)?.ToString($"F{Decimals}", CultureInfo.InvariantCulture) ?? "";
}
