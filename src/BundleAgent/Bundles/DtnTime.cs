using Fsw.Astro;

namespace Fsw.BundleAgent.Bundles;

/// <summary>Milliseconds since 2000-01-01T00:00:00Z.</summary>
public static class DtnTime
{
    /// <summary>Longer times are read as this, 4,000 years, so that sums of them cannot overflow.</summary>
    public const long MaxMs = 1L << 47;

    /// <summary>An earlier name of <see cref="MaxMs"/>.</summary>
    public const long MostMs = MaxMs;

    internal const int MsPerS = 1000;

    private const int MicrosecondsPerMs = 1000;
    private const long EpochUnixMs = 946_684_800_000;

    public static long Ms(Instant time) => Math.Max(0, (time.UnixMicroseconds / MicrosecondsPerMs) - EpochUnixMs);

    public static Instant At(long dtnMs) => new((dtnMs + EpochUnixMs) * MicrosecondsPerMs);

    internal static long Bounded(ulong ms) => (long)Math.Min(ms, MaxMs);
}
