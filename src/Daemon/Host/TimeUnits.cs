namespace Fsw.Daemon.Host;

internal static class TimeUnits
{
    public const int MsPerS = 1000;
    public const int MicrosecondsPerMs = 1000;
    public const int MicrosecondsPerS = 1_000_000;
    public const int NsPerMicrosecond = 1000;
    public const int NsPerS = 1_000_000_000;
}
