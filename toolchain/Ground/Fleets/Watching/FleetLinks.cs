using Fsw.Astro;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets.Watching;

/// <summary>Places links in time.</summary>
internal static class FleetLinks
{
    public static FleetLink[] Of(Schedule schedule, Instant start) =>
        [.. schedule.Links.Select(timed => Placed(timed.Link, start, timed.DataStartS, timed.ShiftS, timed.RateMbps))];

    /// <summary>From a node's schedule as JSON, which gives no light times.</summary>
    public static FleetLink[] Of(string scheduleJson, Instant start)
    {
        var items = JsonItem.Parse(scheduleJson, "schedule", "a schedule").Required("links").Items ?? [];
        return [.. ScheduleReader.Parse(scheduleJson).Zip(items, Read)];

        FleetLink Read(Link link, JsonItem item)
        {
            double dataStartS = item.Required("dataStart").Number(0, PlanLimits.HorizonS);
            return Placed(link, start, dataStartS, shiftS: 0, item.Required("rateMbps").Number(0, double.MaxValue));
        }
    }

    public static FleetLink Placed(Link link, Instant start, double dataStartS, int shiftS, double rateMbps) =>
        new(
            link,
            start.PlusSeconds(link.StartS),
            start.PlusSeconds(dataStartS),
            start.PlusSeconds(link.EndS),
            shiftS,
            rateMbps
        );

    public static FleetRepair[] Repairs(IEnumerable<FleetLink> planned, IEnumerable<FleetLink> repaired, Instant start)
    {
        Link[] before = [.. planned.Select(placed => placed.Link)];
        Link[] after = [.. repaired.Select(placed => placed.Link)];
        var added = RepairedLinks.Beyond(after, before).Select(span => Repair(isAdded: true, span));
        var cut = RepairedLinks.Beyond(before, after).Select(span => Repair(isAdded: false, span));
        return [.. cut.Concat(added).OrderBy(repair => repair.Start)];

        FleetRepair Repair(bool isAdded, Link span) =>
            new(isAdded, span, start.PlusSeconds(span.StartS), start.PlusSeconds(span.EndS));
    }

    /// <summary>What of some links lies before a time.</summary>
    public static IEnumerable<FleetLink> Before(IEnumerable<FleetLink> links, Instant end) =>
        from link in links
        where link.Start < end
        select link with
        {
            DataStart = Instant.Earlier(link.DataStart, end),
            End = Instant.Earlier(link.End, end),
        };
}
