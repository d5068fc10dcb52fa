using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Daemon.Plans;

/// <summary>Validates and schedules one uplinked file.</summary>
/// <param name="baseFile">For an update, the packed plan that it applies to.</param>
internal sealed class PlanJob(byte[] file, byte[]? baseFile, NodeSettings settings) : ISlicedJob
{
    private byte[] _packed = file;
    private LinkScheduler? _scheduler;

    // The scheduling thread writes these, and the node's reads them.
    private volatile PlanIndex? _validated;
    private volatile StoredPlan? _result;
    private volatile string? _refusal;

    public bool IsDone => _result is not null || _refusal is not null;

    public PlanIndex? Validated => _validated;

    public StoredPlan? Result => _result;

    public string? Refusal => _refusal;

    public void RunSlice(long steps)
    {
        if (IsDone)
            return;
        try
        {
            if (_scheduler is null)
                Validate();
            else if (!_scheduler.IsDone)
                _scheduler.Run(steps);
            else
                Finish(_scheduler);
        }
        catch (InvalidDataException error)
        {
            _refusal = error.Message;
        }
        catch (OutOfMemoryException)
        {
            _refusal = "the daemon ran out of memory for it";
        }
    }

    private void Validate()
    {
        if (baseFile is not null)
            _packed = PlanUpdate.Apply(baseFile, _packed, settings.MemoryBudgetBytes);
        var index = PackedPlan.Unpack(_packed, settings.MemoryBudgetBytes);
        settings.CheckFits(index);
        _scheduler = new(index);
        _validated = index;
    }

    private void Finish(LinkScheduler scheduler)
    {
        var schedule = scheduler.Best();
        schedule.CheckDigest();
        _result = new(_packed, schedule);
    }
}
