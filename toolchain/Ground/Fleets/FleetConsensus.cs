using Fsw.Astro;

namespace Fsw.Ground.Fleets;

/// <summary>A node's status, and how long ago it came.</summary>
internal sealed record Heard(FleetNode Node, NodeStatus Status, double AgeS)
{
    /// <summary>What its clock reads now.</summary>
    public Instant Clock => Status.Time.PlusSeconds(AgeS + Node.LightTimeS);
}

/// <summary>What most nodes fly, and how each differs from that. A tie goes to the later plan.</summary>
internal sealed class FleetConsensus
{
    // A lesser difference may be only a slow answer.
    private const double ClockToleranceS = 10;

    private readonly ulong? _digest;
    private readonly bool _hasRepairs;
    private readonly PlanKey? _latest;

    /// <param name="heard">Of the nodes that count.</param>
    public FleetConsensus(IReadOnlyList<Heard> heard)
    {
        Instant[] clocks = [.. heard.Select(each => each.Clock).Order()];
        Now = clocks.Length > 0 ? clocks[clocks.Length / 2] : Instant.From(DateTimeOffset.UtcNow);

        NodeStatus[] flying = [.. heard.Select(each => each.Status).Where(status => status.Plan != 0)];
        NodeStatus[] latestFirst = [.. flying.OrderByDescending(status => status.LatestPlanFrom)];
        Key = Commonest(latestFirst.Select(status => status.Key));
        NodeStatus[] onIt = [.. latestFirst.Where(status => status.Key == Key)];
        Example = onIt.FirstOrDefault();
        _hasRepairs = onIt.Any(status => status.Repairs > 0 || status.OpenOutages > 0);
        _digest = Commonest(onIt.Select(PlannedDigestOf).OfType<ulong>());
        _latest = Commonest(onIt.Select(LatestOf));
    }

    /// <summary>The median of the nodes' clocks, or the ground's clock if there is none.</summary>
    public Instant Now { get; }

    /// <summary>Null if no node has a plan.</summary>
    public PlanKey? Key { get; }

    /// <summary>The status of one node that flies it.</summary>
    public NodeStatus? Example { get; }

    /// <summary>Of several that are as common, the first. Null if there is none.</summary>
    public static T? Commonest<T>(IEnumerable<T> values)
        where T : struct => values.GroupBy(value => value).MaxBy(same => same.Count())?.Key;

    public List<string> MarksOf(Heard heard)
    {
        List<string> marks = [];
        if (PlanMarkOf(heard.Status) is { } mark)
            marks.Add(mark);

        double offsetS = heard.Clock.SecondsSince(Now);
        if (Math.Abs(offsetS) > ClockToleranceS + heard.Node.LightTimeS)
            marks.Add($"clock {Math.Abs(offsetS):0} s {(offsetS > 0 ? "fast" : "slow")}");
        return marks;
    }

    /// <summary>The plan last activated, and when it takes over.</summary>
    private static PlanKey LatestOf(NodeStatus status) => new(status.LatestPlan, status.LatestPlanFrom.UnixSeconds);

    // The first release gives only the digest with its repairs, in which nodes may rightly differ.
    private ulong? PlannedDigestOf(NodeStatus status) => status.PlannedDigest ?? (_hasRepairs ? null : status.Digest);

    private string? PlanMarkOf(NodeStatus status)
    {
        if (status.Plan == 0)
            return "no plan";
        if (Key is not { } key)
            return null;
        if (status.Plan != key.Plan)
            return IsAboutToSwitch(status) ? null : "another plan";
        if (status.Key != key)
            return "another start";
        if (PlannedDigestOf(status) is { } digest && digest != _digest)
            return "another digest";
        return NextPlanMarkOf(status);
    }

    /// <summary>Whether it answered before a takeover that the others have since seen, as a far node does.</summary>
    private bool IsAboutToSwitch(NodeStatus status) =>
        LatestOf(status) == _latest && status.LatestPlan == Key?.Plan && status.LatestPlanFrom <= Now;

    private string? NextPlanMarkOf(NodeStatus status)
    {
        var latest = LatestOf(status);
        var common = _latest!.Value;
        if (latest.Plan != common.Plan)
            return latest.Plan == status.Plan ? "lacks the next plan" : "another plan next";

        // Nodes that joined one plan at different times in the past fly the same.
        bool isToCome = Math.Max(latest.StartS, common.StartS) > Now.UnixSeconds;
        return isToCome && latest != common ? "another start" : null;
    }
}
