using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Metrics;

/// <summary>What each algorithm made of one plan, beside what none can exceed.</summary>
/// <param name="BoundTbit">
/// The most that could be delivered if retargeting were free. Under the traffic model it bounds the value.
/// </param>
/// <param name="DirectTbit">The same with no relay.</param>
public sealed record PlanTrials(
    string Name,
    Plan Plan,
    double BoundTbit,
    double DirectTbit,
    IReadOnlyList<Trial> Trials
)
{
    /// <summary>The bound that charges each link its acquisition, or null if it was not worked out.</summary>
    public double? TightBoundTbit { get; init; }

    /// <summary>The nodes that have a name besides their number.</summary>
    public IReadOnlyDictionary<long, string> NodeNames { get; init; } = new Dictionary<long, string>();

    /// <summary>
    /// The edges of the time-extended graph before and after its reduction, or null if no algorithm built one.
    /// </summary>
    public (long Before, long After)? Edges { get; init; }

    public int SourceCount => Plan.Nodes.Count(node => node.Role == NodeRole.Source);

    /// <summary>Those that mean something under the plan's model.</summary>
    public IReadOnlyList<Metric> Metrics => Plan.Model == PlanModel.Paper ? Metric.All : Metric.OfTraffic;

    public string NameOf(long node) => NodeNames.GetValueOrDefault(node) ?? $"{node}";

    /// <summary>The source with the least share, or nothing where the plan has none.</summary>
    public string LeastServed(Trial trial)
    {
        var least = trial.Score.Sources.MinBy(trial.Score.ShareOf);
        return least is null ? "" : NameOf(least.Source.Id);
    }
}
