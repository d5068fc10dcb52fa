using System.Diagnostics;
using Fsw.Astro;
using Fsw.Ground.Planning;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>Finds the plan that the fleet flies, and follows it. All the slow work is here, on one thread.</summary>
internal sealed class PlanTracker(Fleet fleet)
{
    private const int MaxEarlierLinks = 20_000;

    // How often a plan that could not be had is looked for again.
    private const double RetryS = 10;

    private readonly PlanShelf _shelf = new(fleet);
    private volatile PlanNews _news = PlanNews.None;
    private volatile string? _note;
    private PlanKey? _key;
    private PlanFollower? _follower;
    private IReadOnlyList<FleetLink> _earlierLinks = [];
    private long? _triedAt;

    public PlanNews News => _news;

    /// <summary>What it lacks, or null.</summary>
    public string? Note => _note;

    public void Step(FleetConsensus consensus, IReadOnlyList<NodePoller> pollers, CancellationToken stop)
    {
        if (consensus.Example is not { } example)
            return;
        if (example.Key != _key)
            Leave(example, consensus.Now);

        (FleetNode Node, NodeNews News)[] all = [.. pollers.Select(poller => (poller.Node, poller.News))];
        var flying = all.Where(each => each.News.Status?.Key == _key).ToArray();
        var words = all.Where(each => each.News.Word?.Key == _key)
            .Select(each => (each.Node.Id, Word: each.News.Word!));
        if (_follower?.Plan.Planned is null && IsTimeToLook())
        {
            var holders = flying.Where(each => each.News is { Failure: null, Status.IsFirstRelease: false });
            Look(example, [.. holders.Select(each => each.Node)], stop);
        }

        _follower ??= WithoutPlan(example, words.Select(each => each.Word));
        if (_follower is not null)
            _news = _follower.Follow([.. flying.Select(each => each.News.Status!)], words);
    }

    private void Leave(NodeStatus next, Instant now)
    {
        var takeover = Instant.Earlier(now, next.LatestPlan == next.Plan ? next.LatestPlanFrom : now);
        var flown = _earlierLinks.Concat(_follower?.Plan.Links ?? []);
        _earlierLinks = [.. FleetLinks.Before(flown, takeover).TakeLast(MaxEarlierLinks)];
        _key = next.Key;
        _follower = null;
        _triedAt = null;
        _news = PlanNews.None;
    }

    private bool IsTimeToLook() => _triedAt is not { } at || Stopwatch.GetElapsedTime(at).TotalSeconds >= RetryS;

    /// <param name="holders">The nodes that can send the plan.</param>
    private void Look(NodeStatus example, FleetNode[] holders, CancellationToken stop)
    {
        uint planId = example.Plan;
        try
        {
            if ((_shelf.Find(planId) ?? Download(planId, holders, stop)) is { } packed)
                Begin(example, packed, stop);
            else
                _note = NoteOnLacking(planId);
        }
        catch (Exception error) when (NodeLink.IsFailure(error))
        {
            _note = $"plan {planId:x8} could not be fetched: {error.Message}";
        }

        _triedAt = Stopwatch.GetTimestamp();
    }

    private string NoteOnLacking(uint planId) =>
        $"the ground lacks plan {planId:x8}, and no node can send it, so there is no forecast "
        + $"and earlier repairs look planned; name its file as plan in {fleet.Path}";

    private PackedFile? Download(uint planId, FleetNode[] holders, CancellationToken stop)
    {
        if (holders.MinBy(node => node.LightTimeS) is not { } nearest)
            return null;

        _note = $"fetching plan {planId:x8} from {nearest}";
        using var link = new NodeLink(nearest, stop);
        return _shelf.Download(link, planId);
    }

    private void Begin(NodeStatus example, PackedFile packed, CancellationToken stop)
    {
        _note = $"scheduling plan {packed.Id:x8}";
        var planned = PlanShelf.ScheduleOf(packed, stop);
        var plan = Unrepaired(example, FleetLinks.Of(planned, example.Start));
        _follower = new PlanFollower(plan with { Planned = planned, Repaired = planned }, planned);
        _note = null;
    }

    private PlanFollower? WithoutPlan(NodeStatus example, IEnumerable<NodeWord> words)
    {
        if (words.Select(word => word.ScheduleJson).OfType<string>().FirstOrDefault() is not { } json)
            return null;
        return new PlanFollower(Unrepaired(example, FleetLinks.Of(json, example.Start)), planned: null);
    }

    private FleetPlan Unrepaired(NodeStatus example, FleetLink[] links) =>
        new(example.Plan, example.Start, example.End, links, links) { EarlierLinks = _earlierLinks };
}
