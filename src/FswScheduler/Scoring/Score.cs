using Fsw.Scheduler.Constraints;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring.Fluid;

namespace Fsw.Scheduler.Scoring;

/// <summary>The metrics of a schedule, worked out from scratch.</summary>
public sealed class Score
{
    private const double Percent = 100;

    private readonly double _fairSPerWeight;

    public Score(Schedule schedule)
    {
        var plan = schedule.Plan;
        DownwardFlow? flow = null;
        if (plan.Model == PlanModel.Traffic)
            Traffic = new(schedule, out flow);

        var linksOfNode = LinksByNode(schedule);
        Sources = [.. plan.Nodes.Where(node => node.Role == NodeRole.Source).Select(ServiceOf)];
        Relays = [.. plan.Nodes.Where(node => node.Role == NodeRole.Relay).Select(LoadOf)];
        _fairSPerWeight = Sources.Sum(source => source.EffectiveS) / Sources.Sum(source => source.Source.Weight);

        double directMbit = flow?.DirectMbit ?? FullMbit(schedule.Links.Where(IsDirect));
        double relayedMbit = Relays.Sum(relay => relay.SentMbit);
        double relayCapacityMbit = Relays.Sum(relay => Math.Min(relay.ReceivedMbit, GroundCapacityMbit(relay)));
        DeliveredTbit = Traffic?.DeliveredTbit ?? (directMbit + relayedMbit) / Plan.MbitPerTbit;
        CapacityTbit = (directMbit + relayCapacityMbit) / Plan.MbitPerTbit;

        double reservedS = schedule.Links.Sum(timed => (double)(timed.Link.EndS - timed.Link.StartS));
        double effectiveS = schedule.Links.Sum(timed => timed.EffectiveS);
        DutyCyclePercent = reservedS > 0 ? Percent * effectiveS / reservedS : 0;
        LinkCount = schedule.Links.Count;
        Shortfalls = [.. FindShortfalls(plan), .. ShortLinks.ShortfallsOf(schedule)];

        SourceService ServiceOf(Node source) =>
            new(source, linksOfNode[source.Id], plan.HorizonS, flow?.StoreOf(source.Id));

        RelayLoad LoadOf(Node relay) =>
            flow is null ? new(relay, linksOfNode[relay.Id]) : new(flow.StoreOf(relay.Id), linksOfNode[relay.Id]);

        double GroundCapacityMbit(RelayLoad relay) =>
            flow is null ? relay.DownlinkCapacityMbit : FullMbit(linksOfNode[relay.Relay.Id].Where(EndsOnGround));

        bool EndsOnGround(TimedLink timed) => schedule.Index.FindNode(timed.Link.Rx.Node)!.Role == NodeRole.Ground;

        bool IsDirect(TimedLink timed) =>
            schedule.Index.FindNode(timed.Link.Tx.Node)!.Role == NodeRole.Source && EndsOnGround(timed);
    }

    public IReadOnlyList<SourceService> Sources { get; }

    public IReadOnlyList<RelayLoad> Relays { get; }

    public IReadOnlyList<Shortfall> Shortfalls { get; }

    public int LinkCount { get; }

    /// <summary>Null under the paper's model.</summary>
    public TrafficScore? Traffic { get; }

    /// <summary>The objective. Under the paper's model it is the delivered data.</summary>
    public double ValueTbit => Traffic?.ValueTbit ?? DeliveredTbit;

    /// <summary>Data that reaches the ground. A relay sends only what it has already received.</summary>
    public double DeliveredTbit { get; }

    /// <summary>The paper's capacity, which lets a relay send before it receives.</summary>
    public double CapacityTbit { get; }

    /// <summary>The part of all links' time in which they carry data.</summary>
    public double DutyCyclePercent { get; }

    public double LeastShare => Sources.Count > 0 ? Sources.Min(ShareOf) : 0;

    /// <summary>Jain's fairness index of the sources' sending times: 1 if all are equal.</summary>
    public double JainIndex
    {
        get
        {
            double sumS = Sources.Sum(source => source.EffectiveS);
            double sumOfSquares = Sources.Sum(source => source.EffectiveS * source.EffectiveS);
            return sumS > 0 ? sumS * sumS / (Sources.Count * sumOfSquares) : 0;
        }
    }

    public double LongestWaitS => Sources.Count > 0 ? Sources.Max(source => source.WaitsS.Max()) : 0;

    public double PeakRelayBufferTbit => Relays.Count > 0 ? Relays.Max(relay => relay.PeakMbit) / Plan.MbitPerTbit : 0;

    /// <summary>A source's sending time over its fair share, which is the mean where weights are equal.</summary>
    public double ShareOf(SourceService source) =>
        _fairSPerWeight > 0 ? source.EffectiveS / (source.Source.Weight * _fairSPerWeight) : 0;

    /// <summary>What links carry if their senders never run out.</summary>
    private static double FullMbit(IEnumerable<TimedLink> links) =>
        links.Sum(timed => timed.EffectiveS * timed.RateMbps);

    /// <summary>
    /// The links that lead down. A carried one counts only for its receiver, to which its light may still be on the
    /// way, and only under the paper's model.
    /// </summary>
    private static Dictionary<long, List<TimedLink>> LinksByNode(Schedule schedule)
    {
        var linksOfNode = schedule.Plan.Nodes.ToDictionary(node => node.Id, _ => new List<TimedLink>());
        foreach (var timed in schedule.Plan.Model == PlanModel.Paper ? schedule.CarriedLinks : [])
            linksOfNode[timed.Link.Rx.Node].Add(timed);
        foreach (var timed in schedule.Links.Where(timed => timed.LeadsDown))
        {
            linksOfNode[timed.Link.Tx.Node].Add(timed);
            linksOfNode[timed.Link.Rx.Node].Add(timed);
        }

        return linksOfNode;
    }

    private Shortfall[] FindShortfalls(Plan plan)
    {
        var atSources =
            from source in Sources
            from constraint in Constraint.All
            select constraint.ShortfallOf(source, this, plan);
        var atRelays = from relay in Relays from constraint in Constraint.All select constraint.ShortfallOf(relay);
        return [.. atSources.Concat(atRelays).OfType<Shortfall>()];
    }
}
