using Fsw.Daemon.Storage;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;

namespace Fsw.Daemon.Plans;

/// <summary>Validates and schedules one uplinked file.</summary>
/// <param name="baseFile">For an update, the packed plan that it applies to.</param>
/// <param name="onBoard">The stored plan whose id the file bears. The file is checked, and not scheduled again.</param>
internal sealed class PlanJob(byte[] file, byte[]? baseFile, NodeSettings settings, StoredPlan? onBoard = null)
    : ISlicedJob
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
        if (onBoard is not null)
        {
            Confirm(onBoard);
            return;
        }

        _scheduler = new(index);
        _validated = index;
    }

    // An id is only a CRC, so two plans can have the same.
    private void Confirm(StoredPlan stored)
    {
        if (!PackedPlan.AreSamePlan(_packed, stored.Packed))
        {
            throw new InvalidDataException(
                $"a different plan with the id {stored.Id:x8} is on board; pack this one with another seed"
            );
        }

        _result = stored;
    }

    private void Finish(LinkScheduler scheduler)
    {
        var schedule = scheduler.Best();
        schedule.CheckDigest();
        _result = new(_packed, schedule);
    }
}
