using Fsw.Daemon.Plans;
using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that only ask.</summary>
internal sealed class StatusCommands(
    Housekeeping housekeeping,
    StateStore store,
    ScheduleExecutive executive,
    RecentEvents events,
    FileDownlink downlink
)
{
    public static Outcome Ping() => Outcome.Reporting(Reports.Pong.With());

    /// <summary>The structures that a command of the housekeeping service names.</summary>
    public static IReadOnlyList<MessageType> StructuresOf(Request request)
    {
        ulong count = request.Command.Whole("count");
        if (count != 1)
            throw new InvalidDataException($"count is {count}, expected 1");
        return Reports.Structures(request.Command.Whole("structure"));
    }

    public Outcome ReportStatus(Request request) =>
        Outcome.Reporting(housekeeping.Status(request.Now, StructuresOf(request)));

    public Outcome SendSchedule(Request request)
    {
        var json = new MemoryStream();
        ScheduleJson.Write(json, InForce(request).Schedule);
        return Send(request, "schedule.json", json.ToArray());
    }

    public Outcome SendPlan(Request request)
    {
        uint planId = (uint)request.Command.Whole("plan");
        return Send(request, $"{planId:x8}.plan", store.Find(planId).Packed);
    }

    public Outcome SendLinks(Request request)
    {
        var (activation, schedule) = InForce(request);
        var links = schedule.PlainLinks().Where(link => link.Has(executive.Node));
        return Send(request, "links", new OwnLinks(activation.PlanId, activation.Epoch, [.. links]).Encode());
    }

    public Outcome SendEvents(Request request) =>
        Send(request, "events", events.Packets((long)request.Command.Whole("after")));

    private Leg InForce(Request request) =>
        executive.Itinerary.InForce(request.Now) ?? throw new InvalidDataException("no plan is in force");

    private Outcome Send(Request request, string name, byte[] file)
    {
        downlink.Begin(request, name, file);
        return Outcome.Done;
    }
}
