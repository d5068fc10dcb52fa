using System.Runtime.InteropServices;

namespace Fsw.Daemon.Host;

/// <summary>The system calls that .NET has no wait-free or allocation-free form of. The constants are Linux's, alike on x64 and arm64.</summary>
internal static partial class Libc
{
    public const int Interrupted = 4;
    public const int WouldBlock = 11;
    public const int ReadWrite = 0x2;
    public const int NoControllingTerminal = 0x100;
    public const int NonBlocking = 0x800;
    public const int CloseOnExec = 0x80000;

    private const string Library = "libc";
    private const int MonotonicClock = 1;

    /// <summary>Sleeps until a time on the monotonic clock, so that a loop's period does not drift.</summary>
    public static void SleepUntil(long monotonicNs)
    {
        const int Absolute = 1;
        var until = new TimeSpec(monotonicNs / 1_000_000_000, monotonicNs % 1_000_000_000);
        int result;
        do result = clock_nanosleep(MonotonicClock, Absolute, until, 0);
        while (result == Interrupted);
    }

    public static long MonotonicNs() =>
        clock_gettime(MonotonicClock, out var now) == 0
            ? (now.Seconds * 1_000_000_000) + now.Nanoseconds
            : throw LastError("the monotonic clock");

    public static void WaitReadable(SafeHandle handle, int timeoutMs) =>
        WaitForAny([new(handle, reads: true, writes: false)], timeoutMs);

    public static void WaitForAny(Span<PollEntry> entries, int timeoutMs) =>
        _ = poll(ref entries[0], (nuint)entries.Length, timeoutMs);

    /// <summary>Makes the calling thread first-in first-out real time. Says whether that was allowed.</summary>
    public static bool TrySetRealTime(int priority) => sched_setscheduler(0, 1, priority) == 0;

    /// <summary>Lets every other thread go before the calling one.</summary>
    public static void YieldToAll() => _ = setpriority(0, 0, 19);

    public static IOException LastError(string what) => new($"{what}: {Marshal.GetLastPInvokeErrorMessage()}");

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int NewEventCounter(uint count, int flags);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(SafeHandle handle);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(SafeHandle handle, Span<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(SafeHandle handle, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport(Library, EntryPoint = "tcgetattr", SetLastError = true)]
    public static partial int GetLineSettings(SafeHandle handle, Span<byte> termios);

    [LibraryImport(Library, EntryPoint = "tcsetattr", SetLastError = true)]
    public static partial int SetLineSettings(SafeHandle handle, int when, ReadOnlySpan<byte> termios);

    [LibraryImport(Library, EntryPoint = "cfmakeraw")]
    public static partial void MakeRaw(Span<byte> termios);

    [LibraryImport(Library, EntryPoint = "cfsetspeed", SetLastError = true)]
    public static partial int SetSpeed(Span<byte> termios, int baud);

    [LibraryImport(Library)]
    private static partial int clock_nanosleep(int clock, int flags, in TimeSpec until, nint remaining);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int clock_gettime(int clock, out TimeSpec now);

    [LibraryImport(Library)]
    private static partial int poll(ref PollEntry entry, nuint count, int timeoutMs);

    [LibraryImport(Library)]
    private static partial int sched_setscheduler(int thread, int policy, in int priority);

    [LibraryImport(Library)]
    private static partial int setpriority(int which, int who, int niceness);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);

    public readonly record struct PollEntry(int Descriptor, short Wanted, short Found)
    {
        private const short Readable = 1;
        private const short Writable = 4;

        public PollEntry(SafeHandle handle, bool reads, bool writes)
            : this((int)handle.DangerousGetHandle(), (short)((reads ? Readable : 0) | (writes ? Writable : 0)), 0) { }
    }
}
