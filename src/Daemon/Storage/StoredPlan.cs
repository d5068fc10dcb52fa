using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Storage;

/// <summary>A packed plan with its schedule, so that a restart need not search again.</summary>
public sealed record StoredPlan(byte[] Packed, Schedule Schedule)
{
    internal static SealedFile Frame => ScheduleFile.Frame;

    public uint Id { get; } = PackedPlan.IdOf(Packed);

    internal static StoredPlan Decode(byte[] file)
    {
        var (packed, schedule) = ScheduleFile.Decode(file);
        return new(packed, schedule);
    }

    internal byte[] Encode() => ScheduleFile.Encode(Packed, [.. Schedule.PlainLinks()]);
}
