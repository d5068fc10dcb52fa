using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Fsw.UserInput;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>Where a device is: HOST:PORT for TCP, or PATH@BAUD for a serial line.</summary>
internal abstract record DeviceAddress
{
    public const string Expected = "HOST:PORT, or a serial line such as /dev/ttyUSB0@3000000";

    public static DeviceAddress? Parse(string text)
    {
        string[] parts = text.Split('@');
        bool isSerial = parts.Length == 2 && parts[0].StartsWith('/');
        if (isSerial)
            return int.TryParse(parts[1], out int baud) && baud > 0 ? new Serial(parts[0], baud) : null;

        var endPoint = Addresses.Parse(text);
        return endPoint is null ? null : new Tcp(endPoint);
    }

    /// <summary>Opens a descriptor that never blocks. The call itself may.</summary>
    /// <returns>The descriptor, and what owns it.</returns>
    public abstract (SafeHandle Handle, IDisposable Owner) Open();

    private sealed record Tcp(EndPoint EndPoint) : DeviceAddress
    {
        private const int ConnectTimeoutMs = 2000;

        public override (SafeHandle, IDisposable) Open()
        {
            var address = Addresses.Resolve(EndPoint);
            var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                SendTimeout = ConnectTimeoutMs,
            };
            try
            {
                socket.Connect(address);
                socket.Blocking = false;
                return (socket.SafeHandle, socket);
            }
            catch (SocketException error)
            {
                socket.Dispose();
                throw new IOException($"{address}: {error.Message}", error);
            }
        }
    }

    // System.IO.Ports hands data over through a thread and tasks, which the pointing loop cannot afford.
    private sealed record Serial(string Path, int Baud) : DeviceAddress
    {
        private const int OpenFlags = Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec;

        // Room enough for a struct termios, whose fields only the C library touches.
        private const int TermiosBytes = 256;

        public override (SafeHandle, IDisposable) Open()
        {
            int descriptor = Libc.Open(Path, OpenFlags);
            var handle = Libc.Own(descriptor, Path);
            bool isSetUp = TrySetUp(handle);
            if (isSetUp)
                return (handle, handle);

            var error = Libc.LastError($"{Path} at {Baud} baud");
            handle.Dispose();
            throw error;
        }

        private bool TrySetUp(SafeFileHandle line)
        {
            Span<byte> termios = stackalloc byte[TermiosBytes];
            int status = Libc.GetLineSettings(line, termios);
            if (status != 0)
                return false;

            Libc.MakeRaw(termios);
            status = Libc.SetSpeed(termios, Baud);
            if (status != 0)
                return false;

            status = Libc.SetLineSettings(line, Libc.AtOnce, termios);
            return status == 0;
        }
    }
}
