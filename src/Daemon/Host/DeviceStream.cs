using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>An open connection or serial line, whose descriptor never blocks. Disposing of it may.</summary>
internal abstract class DeviceStream : IDisposable
{
    public abstract SafeHandle Handle { get; }

    /// <summary>What has been written, and has not yet left this computer.</summary>
    public abstract int UnsentBytes { get; }

    /// <summary>Throws away what is unsent. False if that takes closing the stream, which the caller must do.</summary>
    public abstract bool TryDiscardUnsent();

    public abstract void Dispose();

    public sealed class Tcp(Socket socket) : DeviceStream
    {
        private static readonly LingerOption ResetOnClose = new(enable: true, seconds: 0);

        public override SafeHandle Handle => socket.SafeHandle;

        public override int UnsentBytes => Libc.UnsentOnSocket(Handle);

        // A reset is the one thing that TCP sends past a full window.
        public override bool TryDiscardUnsent()
        {
            socket.LingerState = ResetOnClose;
            return false;
        }

        public override void Dispose() => socket.Dispose();
    }

    public sealed class Serial(SafeFileHandle line) : DeviceStream
    {
        public override SafeHandle Handle => line;

        public override int UnsentBytes => Libc.UnsentOnLine(line);

        public override bool TryDiscardUnsent() => Libc.TryDiscardUnsentOnLine(line);

        public override void Dispose() => line.Dispose();
    }
}
