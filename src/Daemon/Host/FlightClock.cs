using Fsw.Astro;

namespace Fsw.Daemon.Host;

/// <summary>UTC as the monotonic clock plus an offset, which moves only when the system's clock has stepped.</summary>
/// <param name="monotonicNs">Reads the monotonic clock.</param>
/// <param name="systemTime">Reads the system's clock.</param>
internal sealed class FlightClock(Func<long> monotonicNs, Func<Instant> systemTime)
{
    private const long LeastStepMicroseconds = 100_000;

    private long _offsetMicroseconds = systemTime().UnixMicroseconds - (monotonicNs() / 1000);

    public FlightClock()
        : this(Libc.MonotonicNs, () => Instant.From(DateTimeOffset.UtcNow)) { }

    public double MonotonicS => monotonicNs() / 1e9;

    public long OffsetMicroseconds => Volatile.Read(ref _offsetMicroseconds);

    public Instant Now => new((monotonicNs() / 1000) + OffsetMicroseconds);

    /// <summary>Follows the system's clock if it has stepped, and says by how much.</summary>
    public double? FollowStepS()
    {
        // Reading on both sides keeps a thread that was held up in between from seeing a step.
        var (before, system, after) = (Now, systemTime(), Now);
        long stepMicroseconds =
            system.UnixMicroseconds
            - Math.Clamp(system.UnixMicroseconds, before.UnixMicroseconds, after.UnixMicroseconds);
        if (Math.Abs(stepMicroseconds) < LeastStepMicroseconds)
            return null;
        Interlocked.Add(ref _offsetMicroseconds, stepMicroseconds);
        return stepMicroseconds / 1e6;
    }
}
