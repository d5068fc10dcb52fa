using Fsw.Astro;

namespace Fsw.BundleAgent.Contacts;

/// <summary>Routing counts time in seconds since 1970, with their fraction.</summary>
internal static class UnixTime
{
    private const double MicrosecondsPerS = 1e6;

    /// <summary>The end of what has none.</summary>
    public static Instant Never { get; } = Instant.FromUnixSeconds(Instant.LastUnixSecond);

    public static double Seconds(Instant time) => time.UnixMicroseconds / MicrosecondsPerS;

    public static Instant At(double seconds) => new Instant(0).PlusSeconds(seconds);
}
