using Fsw.Astro;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>What follows from the fleet's plan.</summary>
/// <param name="ForecastsTbit">By node.</param>
internal sealed record PlanNews(
    FleetPlan? Plan,
    IReadOnlyList<FleetOutage> Outages,
    IReadOnlyDictionary<long, double> ForecastsTbit
)
{
    public static PlanNews None { get; } = new(Plan: null, [], new Dictionary<long, double>());
}

/// <summary>Follows one plan from one start. It works out again only what the nodes' news has changed.</summary>
/// <param name="planned">Null where the plan itself cannot be had.</param>
internal sealed class PlanFollower(FleetPlan asPlanned, Schedule? planned)
{
    private readonly Dictionary<long, NodeWord> _words = [];

    // By terminal that cannot be used, the second since which that has been seen.
    private Dictionary<TerminalId, int> _parkedSinceS = [];
    private Outage[]? _feared;
    private FleetOutage[] _outages = [];

    public FleetPlan Plan { get; private set; } = asPlanned;

    /// <param name="statuses">Of the nodes that fly this plan.</param>
    /// <param name="words">By node, those about this plan. A node that has none now keeps its last.</param>
    public PlanNews Follow(IReadOnlyList<NodeStatus> statuses, IEnumerable<(long Node, NodeWord Word)> words)
    {
        bool hasNewLinks = false;
        foreach (var (node, word) in words)
        {
            hasNewLinks |= !ReferenceEquals(word, _words.GetValueOrDefault(node));
            _words[node] = word;
        }

        if (hasNewLinks)
            hasNewLinks = FollowLinks();
        FollowOutages(statuses);
        if (Plan.Repaired is not { } repaired)
            return PlanNews.None with { Plan = Plan, Outages = _outages };

        FollowBursts(statuses, hasNewLinks);
        var forecasts = StoreReading.Forecast(
            repaired,
            statuses.Select(status => (status.Node, SecondsAt(status.Time)))
        );
        return new PlanNews(Plan, _outages, forecasts.ToDictionary(each => each.Node, each => each.HeldTbit));
    }

    private double SecondsAt(Instant time) =>
        Math.Clamp(time.SecondsSince(Plan.Start), -PlanLimits.HorizonS, PlanLimits.HorizonS);

    /// <summary>Says whether they have changed.</summary>
    private bool FollowLinks()
    {
        var repaired = planned is null ? null : RepairedLinks.Merge(planned, _words);
        var links = repaired is null ? LinksWithoutPlan() : FleetLinks.Of(repaired, Plan.Start);
        if (links.SequenceEqual(Plan.Links))
            return false;

        Plan = Plan with
        {
            Repaired = repaired,
            Links = links,
            Repairs = FleetLinks.Repairs(Plan.PlannedLinks, links, Plan.Start),
        };
        return true;
    }

    // Nothing can time a link that a repair has made, so it counts as having lock from its start.
    private FleetLink[] LinksWithoutPlan()
    {
        var known = Plan.PlannedLinks.ToDictionary(placed => placed.Link);
        var merged = RepairedLinks.Merge([.. known.Keys], _words);
        return [.. merged.Select(link => known.GetValueOrDefault(link) ?? Untimed(link))];

        FleetLink Untimed(Link link) => FleetLinks.Placed(link, Plan.Start, link.StartS, shiftS: 0, rateMbps: 0);
    }

    private void FollowOutages(IReadOnlyList<NodeStatus> statuses)
    {
        // Only an outage's end changes, and its origin knows that best.
        var told = statuses.SelectMany(status =>
            status.Outages.Select(outage => (Teller: status.Node, Outage: outage))
        );
        var known = told.GroupBy(each => each.Outage with { End = default })
            .Select(same => same.MaxBy(each => (each.Teller == each.Outage.Origin, each.Outage.End)).Outage);
        var ofPlan = (planned?.Plan.Outages ?? []).Select(Placed);

        // A node reports only its latest outages, so one that is no longer told stays as it was.
        var all = known.Concat(ofPlan).Concat(_outages).DistinctBy(outage => outage with { End = default });
        FleetOutage[] outages = [.. all.OrderBy(outage => (outage.Start, outage.Node, outage.Terminal, outage.Origin))];
        if (!outages.ToHashSet().SetEquals(_outages))
            _outages = outages;

        FleetOutage Placed(Outage outage)
        {
            var start = Plan.Start.PlusSeconds(outage.StartS);
            return new(outage.Node, outage.Terminal, start, Plan.Start.PlusSeconds(outage.EndS), "planned", Origin: 0);
        }
    }

    private void FollowBursts(IReadOnlyList<NodeStatus> statuses, bool hasNewLinks)
    {
        var parked =
            from status in statuses
            from terminal in status.Terminals
            where status.IsSafe || terminal.IsInhibited || terminal.IsFaulted
            select (Id: new TerminalId(status.Node, terminal.Index), NowS: (int)SecondsAt(status.Time));
        _parkedSinceS = parked
            .DistinctBy(each => each.Id)
            .ToDictionary(each => each.Id, each => _parkedSinceS.GetValueOrDefault(each.Id, each.NowS));

        Outage[] feared =
        [
            .. _outages.Select(each => new Outage(
                each.Node,
                each.Terminal,
                (int)SecondsAt(each.Start),
                (int)SecondsAt(each.End)
            )),
            .. _parkedSinceS.Select(each => new Outage(each.Key.Node, each.Key.Index, each.Value, PlanLimits.HorizonS)),
        ];
        if (!hasNewLinks && _feared is not null && feared.SequenceEqual(_feared))
            return;

        _feared = feared;
        var bursts = BurstOutlook.Of(planned!, Plan.Repaired!, feared, Plan.Start);
        if (!bursts.SequenceEqual(Plan.Bursts))
            Plan = Plan with { Bursts = bursts };
    }
}
