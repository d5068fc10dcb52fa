namespace Fsw.Daemon.Host;

/// <summary>The thread that runs the scheduler, in slices with rests between that hold it to its share of a core.</summary>
internal static class SchedulingLoop
{
    // About 2 ms on a desktop core.
    private const int SliceSteps = 2000;
    private const int IdleMs = 10;

    public static void Run(Func<ISlicedJob?> currentJob, double cpuShare, Heartbeat heartbeat, CancellationToken stop)
    {
        Libc.YieldToAll();
        for (; !stop.IsCancellationRequested; heartbeat.Beat())
        {
            long startNs = Libc.MonotonicNs();
            if (RunSlice(currentJob))
                Libc.SleepUntil(startNs + (long)((Libc.MonotonicNs() - startNs) / cpuShare));
            else
                Thread.Sleep(IdleMs);
        }
    }

    private static bool RunSlice(Func<ISlicedJob?> currentJob)
    {
        if (currentJob() is not { IsDone: false } job)
            return false;
        job.RunSlice(SliceSteps);
        return true;
    }
}
