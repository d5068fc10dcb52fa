using System.Text;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Fleets;

/// <summary>What a node says of its own links, on which it is the authority.</summary>
/// <param name="Digest">That of its status, which changes whenever the links do.</param>
/// <param name="Links">Null if it has made no repair. They may have other nodes' among them.</param>
internal sealed record NodeWord(PlanKey Key, ulong Digest, IReadOnlyList<Link>? Links)
{
    /// <summary>From a daemon of the first release, its whole schedule.</summary>
    public string? ScheduleJson { get; private init; }

    /// <summary>Downloads only what the status does not tell.</summary>
    /// <param name="plannedDigest">That of the plan's schedule, if the ground knows it.</param>
    /// <param name="earlier">Its last word, which is given back if it still holds.</param>
    /// <exception cref="InvalidDataException">The node has changed its plan meanwhile.</exception>
    public static NodeWord Ask(NodeLink link, NodeStatus status, ulong? plannedDigest, NodeWord? earlier = null)
    {
        ulong digest = status.Digests?.Whole("own_links") ?? status.Digest;
        if (earlier?.Key == status.Key && earlier.Digest == digest)
            return earlier;
        if (status.Digest == (status.PlannedDigest ?? plannedDigest))
            return new NodeWord(status.Key, digest, Links: null);

        if (status.IsFirstRelease)
        {
            string json = Encoding.UTF8.GetString(link.Station.DownloadSchedule());
            CheckPlan(link.Status().Key, status);
            return new NodeWord(status.Key, digest, ScheduleReader.Parse(json)) { ScheduleJson = json };
        }

        var own = OwnLinks.Decode(link.Station.DownloadLinks());
        CheckPlan(new PlanKey(own.PlanId, own.Epoch.UnixSeconds), status);
        return new NodeWord(status.Key, digest, own.Links);
    }

    private static void CheckPlan(PlanKey found, NodeStatus asked)
    {
        if (found != asked.Key)
            throw new InvalidDataException($"plan {found.Plan:x8} took over while its links were asked for");
    }
}
