using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Repair;
using Fsw.Scheduler.Schedules;

namespace Fsw.Daemon.Repair;

/// <summary>One local repair, for the scheduler's thread.</summary>
internal sealed class RepairJob(Schedule view, Outage[] outages, RepairScope scope, ulong seed) : ISlicedJob
{
    private LocalRepair? _repair;
    private volatile RepairChanges? _changes;

    /// <summary>Those of the outages that are more than suspected.</summary>
    public Outage[] SureOutages { get; init; } = [];

    public bool IsDone => _changes is not null;

    public RepairChanges? Changes => _changes;

    public void RunSlice(long steps)
    {
        try
        {
            _repair ??= new LocalRepair(view, outages, scope, seed);
            _repair.Run(steps);
            if (_repair.IsDone)
                _changes = LaserFit.Of(_repair.Changes(), view, scope, view.Within(outages), view.Within(SureOutages));
        }
        catch (InvalidDataException)
        {
            // So many outages have cut the schedule up that it passes a limit. It is flown as it stands.
            _changes = new RepairChanges(Adds: [], Cuts: [], Yields: [], Overrides: [], GainTbit: 0);
        }
    }
}
