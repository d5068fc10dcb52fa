using Fsw.Astro;
using Fsw.Ttc.Dictionary;
using static Fsw.Daemon.Host.TimeUnits;

namespace Fsw.Daemon.Host;

/// <summary>The thread that steps every terminal. In real time it takes no lock and allocates nothing.</summary>
internal sealed class PointingLoop(TerminalRig[] rigs, FlightClock clock, Heartbeat heartbeat)
{
    private const int BytesPerKib = 1024;

    private readonly LatenessHistogram _lateness = new();
    private volatile LockstepLoop? _lockstep;
    private long _steps;

    public void RunInRealTime(double rateHz, CancellationToken stop)
    {
        long periodNs = (long)(NsPerS / rateHz);
        long offsetMicroseconds = clock.OffsetMicroseconds;
        long dueNs = Libc.MonotonicNs();
        while (!stop.IsCancellationRequested)
        {
            Libc.SleepUntil(dueNs);
            long nowNs = Libc.MonotonicNs();
            long lateNs = nowNs - dueNs;
            _lateness.Add(lateNs / NsPerMicrosecond);

            long clockStepMicroseconds = clock.OffsetMicroseconds - offsetMicroseconds;
            offsetMicroseconds += clockStepMicroseconds;
            var now = new Instant((nowNs / NsPerMicrosecond) + offsetMicroseconds);
            StepAll(now, clockStepMicroseconds);
            heartbeat.Beat();
            _steps++;

            // Missed steps are skipped, since catching up would only act on the same readings again.
            long missedSteps = lateNs / periodNs;
            dueNs += (missedSteps + 1) * periodNs;
        }
    }

    /// <param name="advance">
    /// Brings the rest of the node to a frame's time before the bench is answered, so that it cannot fall behind.
    /// </param>
    /// <param name="isComputing">Whether that is waiting for a search, which is no stall. Any thread may ask.</param>
    public void RunInLockstep(Action<Instant> advance, Func<bool> isComputing, CancellationToken stop)
    {
        _lockstep = new LockstepLoop(rigs, advance, isComputing);
        _lockstep.Run(heartbeat, stop);
    }

    /// <summary>The lateness is that since the last report.</summary>
    public Message Report()
    {
        var (percentile99Microseconds, worstMicroseconds) = _lateness.TakeFresh();
        long residentKib = Environment.WorkingSet / BytesPerKib;
        long steps = _lockstep?.Rounds ?? Volatile.Read(ref _steps);
        return Reports.Process.With(residentKib, steps, percentile99Microseconds, worstMicroseconds);
    }

    private void StepAll(Instant now, long clockStepMicroseconds)
    {
        foreach (var rig in rigs)
        {
            if (clockStepMicroseconds != 0)
                rig.FollowClockStep((double)clockStepMicroseconds / MicrosecondsPerS);
            rig.Read(now);
            rig.Step();
            rig.Write();
        }
    }
}
