using Fsw.Daemon.Host;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Bundles;

/// <summary>Wakes a thread that waits on sockets. It is an eventfd, readable while its count is not 0.</summary>
internal sealed class Doorbell : IDisposable
{
    public Doorbell()
    {
        int descriptor = Libc.NewEventCounter(count: 0, Libc.NonBlocking | Libc.CloseOnExec);
        Handle = Libc.Own(descriptor, "an event counter");
    }

    public SafeFileHandle Handle { get; }

    private static ReadOnlySpan<byte> LittleEndianOne => [1, 0, 0, 0, 0, 0, 0, 0];

    public void Ring() => Libc.Write(Handle, LittleEndianOne, sizeof(long));

    public void Silence() => Libc.Read(Handle, stackalloc byte[sizeof(long)], sizeof(long));

    public void Dispose() => Handle.Dispose();
}
