using Fsw.Astro;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Host;

/// <summary>The thread that steps every terminal. In real time it takes no lock and allocates nothing.</summary>
internal sealed class PointingLoop(TerminalRig[] rigs, FlightClock clock, Heartbeat heartbeat)
{
    private const int BucketMicroseconds = 10;

    private readonly int[] _lateness = new int[5000];
    private readonly int[] _reportedLateness = new int[5000];
    private long _steps;

    public void RunInRealTime(double rateHz, CancellationToken stop)
    {
        long periodNs = (long)(1e9 / rateHz),
            offsetMicroseconds = clock.OffsetMicroseconds;
        for (long dueNs = Libc.MonotonicNs(); !stop.IsCancellationRequested; dueNs += periodNs, _steps++)
        {
            Libc.SleepUntil(dueNs);
            long nowNs = Libc.MonotonicNs(),
                steppedMicroseconds = clock.OffsetMicroseconds - offsetMicroseconds;
            _lateness[Math.Min((nowNs - dueNs) / 1000 / BucketMicroseconds, _lateness.Length - 1)]++;

            // Missed steps are skipped, since catching up would only act on the same readings again.
            dueNs += (nowNs - dueNs) / periodNs * periodNs;
            offsetMicroseconds += steppedMicroseconds;
            foreach (var rig in rigs)
            {
                if (steppedMicroseconds != 0)
                    rig.FollowClockStep(steppedMicroseconds / 1e6);
                rig.Read(new Instant((nowNs / 1000) + offsetMicroseconds));
                rig.Step();
                rig.Write();
            }

            heartbeat.Beat();
        }
    }

    /// <param name="advance">Brings the rest of the node to a frame's time before the bench is answered, so that it cannot fall behind.</param>
    public void RunInLockstep(Action<Instant> advance, CancellationToken stop)
    {
        for (; !stop.IsCancellationRequested; heartbeat.Beat())
        {
            Array.Find(rigs, rig => !rig.HasFrame)?.WaitForFrame(timeoutMs: 20);
            foreach (var rig in rigs)
            {
                if (!rig.HasFrame)
                    rig.Read(null);
            }

            if (!Array.TrueForAll(rigs, rig => rig.HasFrame))
                continue;
            foreach (var rig in rigs)
                rig.Step();
            advance(rigs[0].Time);
            foreach (var rig in rigs)
                rig.Write();
            _steps++;
        }
    }

    /// <summary>The lateness since the last report, each figure rounded up to its bucket.</summary>
    public Message Report()
    {
        int[] fresh = new int[_lateness.Length];
        for (int bucket = 0; bucket < fresh.Length; bucket++)
            _reportedLateness[bucket] += fresh[bucket] = _lateness[bucket] - _reportedLateness[bucket];
        long above = fresh.Sum(count => (long)count) / 100;
        int last = Array.FindLastIndex(fresh, count => count > 0),
            percentile = last;
        while (percentile > 0 && (above -= fresh[percentile]) >= 0)
            percentile--;
        return Reports.Process.With(
            Environment.WorkingSet / 1024,
            Volatile.Read(ref _steps),
            (percentile + 1) * BucketMicroseconds,
            (last + 1) * BucketMicroseconds
        );
    }
}
