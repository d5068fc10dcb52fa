using Fsw.Astro;
using static Fsw.Daemon.Host.TimeUnits;

namespace Fsw.Daemon.Host;

/// <summary>UTC as the monotonic clock plus an offset, which moves only when the system's clock has stepped.</summary>
/// <param name="monotonicNs">Reads the monotonic clock.</param>
/// <param name="systemTime">Reads the system's clock.</param>
internal sealed class FlightClock(Func<long> monotonicNs, Func<Instant> systemTime)
{
    private const long MinStepMicroseconds = 100_000;

    private long _offsetMicroseconds = systemTime().UnixMicroseconds - (monotonicNs() / NsPerMicrosecond);

    public FlightClock()
        : this(Libc.MonotonicNs, () => Instant.From(DateTimeOffset.UtcNow)) { }

    public double MonotonicS => (double)monotonicNs() / NsPerS;

    public long OffsetMicroseconds => Volatile.Read(ref _offsetMicroseconds);

    public Instant Now => new((monotonicNs() / NsPerMicrosecond) + OffsetMicroseconds);

    /// <summary>Follows the system's clock if it has stepped, and says by how much.</summary>
    public double? FollowStepS()
    {
        // Reading on both sides keeps a thread that was held up in between from seeing a step.
        long beforeMicroseconds = Now.UnixMicroseconds;
        long systemMicroseconds = systemTime().UnixMicroseconds;
        long afterMicroseconds = Now.UnixMicroseconds;
        long nearestMicroseconds = Math.Clamp(systemMicroseconds, beforeMicroseconds, afterMicroseconds);
        long stepMicroseconds = systemMicroseconds - nearestMicroseconds;
        if (Math.Abs(stepMicroseconds) < MinStepMicroseconds)
            return null;

        Interlocked.Add(ref _offsetMicroseconds, stepMicroseconds);
        return (double)stepMicroseconds / MicrosecondsPerS;
    }
}
