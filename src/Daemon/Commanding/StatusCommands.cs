using Fsw.Daemon.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that only ask.</summary>
internal sealed class StatusCommands(Housekeeping housekeeping, ScheduleExecutive executive, FileDownlink downlink)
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
        var leg = executive.Itinerary.InForce(request.Now);
        if (leg is null)
            throw new InvalidDataException("no plan is in force");

        var json = new MemoryStream();
        ScheduleJson.Write(json, leg.Schedule);
        downlink.Begin(request, "schedule.json", json.ToArray());
        return Outcome.Done;
    }
}
