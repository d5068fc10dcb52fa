using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using static Fsw.Daemon.Host.TimeUnits;

namespace Fsw.Daemon.Host;

/// <summary>
/// The system calls that .NET has no wait-free or allocation-free form of. The constants are Linux's, alike on x64 and
/// arm64.
/// </summary>
internal static partial class Libc
{
    // EINTR and EAGAIN
    public const int Interrupted = 4;
    public const int WouldBlock = 11;

    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC
    public const int ReadWrite = 0x2;
    public const int NoControllingTerminal = 0x100;
    public const int NonBlocking = 0x800;
    public const int CloseOnExec = 0x80000;

    // TCSANOW
    public const int AtOnce = 0;

    private const string Library = "libc";

    // CLOCK_MONOTONIC and TIMER_ABSTIME
    private const int MonotonicClock = 1;
    private const int AbsoluteTime = 1;

    // SCHED_FIFO
    private const int FirstInFirstOut = 1;
    private const int CallingThread = 0;

    // TIOCOUTQ, SIOCOUTQNSD and TCOFLUSH
    private const nuint LineOutputQueue = 0x5411;
    private const nuint SocketUnsentQueue = 0x894B;
    private const int FlushOutput = 1;

    /// <summary>Sleeps until a time on the monotonic clock, so that a loop's period does not drift.</summary>
    public static void SleepUntil(long monotonicNs)
    {
        var until = new TimeSpec(monotonicNs / NsPerS, monotonicNs % NsPerS);
        while (true)
        {
            int status = clock_nanosleep(MonotonicClock, AbsoluteTime, until, remaining: 0);
            if (status != Interrupted)
                return;
        }
    }

    public static long MonotonicNs()
    {
        int status = clock_gettime(MonotonicClock, out var now);
        if (status != 0)
            throw LastError("the monotonic clock");
        return (now.Seconds * NsPerS) + now.Nanoseconds;
    }

    /// <summary>Takes charge of the descriptor that a call has just returned.</summary>
    /// <param name="what">What was opened, for the error.</param>
    /// <exception cref="IOException">The call failed.</exception>
    public static SafeFileHandle Own(int descriptor, string what)
    {
        if (descriptor < 0)
            throw LastError(what);
        return new SafeFileHandle(descriptor, ownsHandle: true);
    }

    /// <param name="what">The file or folder, for the error.</param>
    /// <exception cref="IOException">What was written may not be on the disk.</exception>
    public static void Sync(SafeHandle handle, string what)
    {
        int status = fsync(handle);
        if (status != 0)
            throw LastError(what);
    }

    public static void WaitReadable(SafeHandle handle, int timeoutMs) =>
        WaitForAny([new(handle, reads: true, writes: false)], timeoutMs);

    public static void WaitForAny(Span<PollEntry> entries, int timeoutMs) =>
        _ = poll(ref entries[0], (nuint)entries.Length, timeoutMs);

    /// <summary>Makes the calling thread first-in first-out real time. Says whether that was allowed.</summary>
    public static bool TrySetRealTime(int priority) =>
        sched_setscheduler(CallingThread, FirstInFirstOut, priority) == 0;

    /// <summary>In bytes. What TCP has sent, and is not yet acknowledged, does not count.</summary>
    public static int UnsentOnSocket(SafeHandle socket) => QueuedBytes(socket, SocketUnsentQueue);

    /// <summary>In bytes.</summary>
    public static int UnsentOnLine(SafeHandle line) => QueuedBytes(line, LineOutputQueue);

    public static bool TryDiscardUnsentOnLine(SafeHandle line) => tcflush(line, FlushOutput) == 0;

    public static IOException LastError(string what) => new($"{what}: {Marshal.GetLastPInvokeErrorMessage()}");

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "eventfd", SetLastError = true)]
    public static partial int NewEventCounter(uint count, int flags);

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

    // A stream that cannot tell is broken, which the next read or write finds out.
    private static int QueuedBytes(SafeHandle handle, nuint queue)
    {
        int status = ioctl(handle, queue, out int bytes);
        return status == 0 ? bytes : 0;
    }

    [LibraryImport(Library)]
    private static partial int clock_nanosleep(int clock, int flags, in TimeSpec until, nint remaining);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int clock_gettime(int clock, out TimeSpec now);

    [LibraryImport(Library, SetLastError = true)]
    private static partial int fsync(SafeHandle handle);

    [LibraryImport(Library)]
    private static partial int poll(ref PollEntry entry, nuint count, int timeoutMs);

    [LibraryImport(Library)]
    private static partial int sched_setscheduler(int thread, int policy, in int priority);

    [LibraryImport(Library)]
    private static partial int ioctl(SafeHandle handle, nuint request, out int value);

    [LibraryImport(Library)]
    private static partial int tcflush(SafeHandle handle, int queue);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);

    /// <summary>A struct pollfd.</summary>
    public readonly record struct PollEntry(int Descriptor, short Wanted, short Found)
    {
        private const short Readable = 1;
        private const short Writable = 4;

        public PollEntry(SafeHandle handle, bool reads, bool writes)
            : this((int)handle.DangerousGetHandle(), EventsOf(reads, writes), Found: 0) { }

        private static short EventsOf(bool reads, bool writes)
        {
            int readEvents = reads ? Readable : 0;
            int writeEvents = writes ? Writable : 0;
            return (short)(readEvents | writeEvents);
        }
    }
}
