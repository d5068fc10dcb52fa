using Fsw.Daemon.Plans;
using Fsw.Scheduler.Schedules;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>The commands that only ask.</summary>
internal sealed class StatusCommands(Housekeeping housekeeping, ScheduleExecutive executive, FileDownlink downlink)
{
    private const ulong AllStructures = 0;

    public static Outcome Ping() => Outcome.Reporting(Reports.Pong.With());

    public Outcome ReportStatus(Request request)
    {
        ulong count = request.Command.Whole("count");
        if (count != 1)
            throw new InvalidDataException($"count is {count}, expected 1");

        ulong structure = request.Command.Whole("structure");
        bool wantsAll = structure == AllStructures;
        if (!wantsAll && !Reports.All.Any(type => type.Id == structure))
            throw new InvalidDataException($"there is no housekeeping structure {structure}");

        var status = housekeeping.Status(request.Now);
        return Outcome.Reporting([.. status.Where(report => wantsAll || report.Type.Id == structure)]);
    }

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
