namespace Fsw.Daemon.Host;

/// <summary>The thread that runs the scheduler, in slices with rests that hold it to its share of a core.</summary>
/// <remarks>
/// Only the rests hold it back, and never a low priority. A garbage collection stops the pointing loop until every
/// thread has reached a safe point and the one that allocated has collected, so pointing would inherit that priority.
/// </remarks>
internal static class SchedulingLoop
{
    // About 2 ms on a desktop core.
    private const int SliceSteps = 2000;
    private const int IdleMs = 10;

    public static void Run(Func<ISlicedJob?> currentJob, double cpuShare, Heartbeat heartbeat, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            long startNs = Libc.MonotonicNs();
            bool hasWorked = TryRunSlice(currentJob);
            if (hasWorked)
                Rest(startNs, cpuShare);
            else
                Thread.Sleep(IdleMs);
            heartbeat.Beat();
        }
    }

    private static bool TryRunSlice(Func<ISlicedJob?> currentJob)
    {
        var job = currentJob();
        if (job is null || job.IsDone)
            return false;

        job.RunSlice(SliceSteps);
        return true;
    }

    private static void Rest(long sliceStartNs, double cpuShare)
    {
        long workedNs = Libc.MonotonicNs() - sliceStartNs;
        Libc.SleepUntil(sliceStartNs + (long)(workedNs / cpuShare));
    }
}
