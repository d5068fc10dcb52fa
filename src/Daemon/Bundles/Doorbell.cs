using Fsw.Daemon.Host;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Bundles;

/// <summary>Wakes a thread that waits on sockets.</summary>
internal sealed class Doorbell : IDisposable
{
    public SafeFileHandle Handle { get; } =
        Libc.NewEventCounter(0, Libc.NonBlocking | Libc.CloseOnExec) is >= 0 and var descriptor
            ? new(descriptor, ownsHandle: true)
            : throw Libc.LastError("an event counter");

    public void Ring() => Libc.Write(Handle, [1, 0, 0, 0, 0, 0, 0, 0], sizeof(long));

    public void Silence() => Libc.Read(Handle, stackalloc byte[sizeof(long)], sizeof(long));

    public void Dispose() => Handle.Dispose();
}
