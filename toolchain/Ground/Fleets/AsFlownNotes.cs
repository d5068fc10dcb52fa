using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Scheduler.Scoring;

namespace Fsw.Ground.Fleets;

/// <summary>Tells a planner what was taken from the fleet, and what had to be assumed.</summary>
internal sealed class AsFlownNotes(Fleet fleet, Schedule planned, FleetAsFlown flown, uint planId)
{
    private const int MaxListed = 10;
    private const string Assumed = "so its partners' word stands for its links, and the forecast for its store";

    /// <param name="statuses">Of the nodes that fly the plan.</param>
    public IEnumerable<string> On(NodeStatus[] statuses, IReadOnlyList<(FleetNode Node, Exception Cause)> failures)
    {
        int added = RepairedLinks.Beyond(flown.Schedule.PlainLinks(), planned.PlainLinks()).Count();
        int cut = RepairedLinks.Beyond(planned.PlainLinks(), flown.Schedule.PlainLinks()).Count();
        yield return $"{statuses.Length} of {fleet.Nodes.Count} nodes fly plan {planId:x8}; "
            + $"spans that repairs have added: {added}, and cut: {cut}";

        foreach (var (node, cause) in failures)
            yield return $"{node} has not said where it stands, {Assumed}: {cause.Message}";
        var accounted = statuses.Select(status => status.Node).Concat(failures.Select(failure => failure.Node.Id));
        foreach (long id in fleet.Nodes.Select(node => node.Id).Except(accounted))
            yield return $"{fleet.NodeOf(id)} has another plan or start, {Assumed}";

        string[] notes = [.. OnGaps(statuses), .. OnStores(), .. OnOutages(statuses)];
        foreach (string note in notes)
            yield return note;
    }

    private string Listed(long[] ids)
    {
        string others = ids.Length > MaxListed ? $" and {ids.Length - MaxListed} more" : "";
        return string.Join(", ", ids.Take(MaxListed).Select(fleet.Names.NameOrNumber)) + others;
    }

    private IEnumerable<string> OnGaps(NodeStatus[] statuses)
    {
        long[] unlisted = [.. planned.Plan.Nodes.Select(node => node.Id).Where(id => fleet.NodeOf(id) is null)];
        if (unlisted.Length > 0)
            yield return $"{fleet.Path} lacks these nodes of the plan, which were not asked: {Listed(unlisted)}";

        var followed = planned.Plan.Nodes.Where(node => StoreReading.IsFollowed(planned.Plan, node));
        var storeless = statuses.Where(status => status.StoredTbit is null).Select(status => status.Node);
        long[] unmeasured = [.. followed.Select(node => node.Id).Intersect(storeless)];
        if (unmeasured.Length > 0)
            yield return $"these nodes have no bundle store, so the forecast stands for them: {Listed(unmeasured)}";

        long[] released = [.. statuses.Where(status => status.IsFirstRelease).Select(status => status.Node)];
        if (released.Length > 0)
            yield return $"these nodes run the first release, which lists no outages: {Listed(released)}";
    }

    /// <summary>Those that are furthest from their forecast.</summary>
    private IEnumerable<string> OnStores()
    {
        var forecasts = StoreReading.Forecast(flown.Schedule, flown.Stores.Select(real => (real.Node, real.AtS)));
        var differing =
            from real in flown.Stores
            join forecast in forecasts on real.Node equals forecast.Node
            where real.HeldTbit != forecast.HeldTbit
            orderby Math.Abs(real.HeldTbit - forecast.HeldTbit) descending
            select $"{fleet.NodeOf(real.Node)} holds {Volume.Text(real.HeldTbit)}, "
                + $"and its forecast is {Volume.Text(forecast.HeldTbit)}";
        return differing.Take(MaxListed);
    }

    private IEnumerable<string> OnOutages(NodeStatus[] statuses)
    {
        var open = statuses.SelectMany(status => status.Outages.Where(outage => outage.End > status.Time));
        foreach (var outage in open.DistinctBy(outage => (outage.Node, outage.Terminal)).Take(MaxListed))
        {
            string part = outage.Terminal is { } terminal ? $"terminal {terminal} of " : "";
            yield return $"{part}node {fleet.Names.Label(outage.Node)} is out until {outage.End} ({outage.Certainty}); "
                + "the new plan knows of that only if the network file has it under [[outages]]";
        }
    }
}
