using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Scheduler.Scoring;

/// <summary>The metrics of a schedule, worked out from scratch.</summary>
public sealed class Score
{
    /// <summary>A share counts as met to the four decimals that it is reported in.</summary>
    internal const double ShareTolerance = 2e-5;

    private readonly double _sourceSPerWeight;

    public Score(Schedule schedule)
    {
        var plan = schedule.Plan;
        var linksOfNode = plan.Nodes.ToDictionary(node => node.Id, _ => new List<TimedLink>());
        double directMbit = 0,
            reservedS = 0,
            effectiveS = 0;
        foreach (var link in schedule.CarriedLinks)
            linksOfNode[link.Link.Rx.Node].Add(link);
        foreach (var link in schedule.Links)
        {
            var (tx, rx, startS, endS) = link.Link;
            linksOfNode[tx.Node].Add(link);
            linksOfNode[rx.Node].Add(link);
            reservedS += endS - startS;
            effectiveS += link.EffectiveS;
            if (
                (schedule.Index.FindNode(tx.Node)!.Role, schedule.Index.FindNode(rx.Node)!.Role) is
                (NodeRole.Source, NodeRole.Ground)
            )
            {
                directMbit += link.EffectiveS * link.RateMbps;
            }
        }

        Sources =
        [
            .. plan
                .Nodes.Where(n => n.Role == NodeRole.Source)
                .Select(n => new SourceService(n, linksOfNode[n.Id], plan.HorizonS)),
        ];
        Relays = [.. plan.Nodes.Where(n => n.Role == NodeRole.Relay).Select(n => new RelayLoad(n, linksOfNode[n.Id]))];
        _sourceSPerWeight = Sources.Sum(source => source.EffectiveS) / Sources.Sum(source => source.Source.Weight);
        LinkCount = schedule.Links.Count;
        DeliveredTbit = (directMbit + Relays.Sum(relay => relay.SentMbit)) / Plan.MbitPerTbit;
        CapacityTbit =
            (directMbit + Relays.Sum(relay => Math.Min(relay.ReceivedMbit, relay.DownlinkCapacityMbit)))
            / Plan.MbitPerTbit;
        DutyCyclePercent = reservedS > 0 ? 100 * effectiveS / reservedS : 0;
        Shortfalls = [.. FindShortfalls(plan)];
    }

    public IReadOnlyList<SourceService> Sources { get; }

    public IReadOnlyList<RelayLoad> Relays { get; }

    public IReadOnlyList<Shortfall> Shortfalls { get; }

    public int LinkCount { get; }

    /// <summary>Data that reaches the ground. A relay sends only what it has already received.</summary>
    public double DeliveredTbit { get; }

    /// <summary>The paper's capacity, which lets a relay send before it receives.</summary>
    public double CapacityTbit { get; }

    public double DutyCyclePercent { get; }

    public double LeastShare => Sources.Count > 0 ? Sources.Min(ShareOf) : 0;

    public double JainIndex
    {
        get
        {
            double sumS = Sources.Sum(source => source.EffectiveS);
            return sumS > 0
                ? sumS * sumS / (Sources.Count * Sources.Sum(source => source.EffectiveS * source.EffectiveS))
                : 0;
        }
    }

    public double LongestWaitS => Sources.Count > 0 ? Sources.Max(source => source.WaitsS.Max()) : 0;

    public double PeakRelayBufferTbit => Relays.Count > 0 ? Relays.Max(relay => relay.PeakMbit) / Plan.MbitPerTbit : 0;

    /// <summary>A source's sending time over its fair share, which is the mean where weights are equal.</summary>
    public double ShareOf(SourceService source) =>
        _sourceSPerWeight > 0 ? source.EffectiveS / (source.Source.Weight * _sourceSPerWeight) : 0;

    private IEnumerable<Shortfall> FindShortfalls(Plan plan)
    {
        foreach (var source in Sources)
        {
            if (ShareOf(source) < plan.Fairness - ShareTolerance)
                yield return new("fairness", source.Source.Id, ShareOf(source), plan.Fairness);
            if (source.WaitsS.Max() > plan.MaxWaitS)
                yield return new("max_wait_s", source.Source.Id, source.WaitsS.Max(), plan.MaxWaitS);
        }

        foreach (var load in Relays)
        {
            // The margin, one bit, is for rounding in the running sum.
            double peakTbit = load.PeakMbit / Plan.MbitPerTbit;
            if (peakTbit > load.Relay.BufferTbit + 1e-12)
                yield return new("buffer_tbit", load.Relay.Id, peakTbit, load.Relay.BufferTbit);
        }
    }
}
