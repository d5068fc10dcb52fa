using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Fsw.UserInput;
using Microsoft.Win32.SafeHandles;

namespace Fsw.Daemon.Host;

/// <summary>Where a device is: HOST:PORT for TCP, or PATH@BAUD for a serial line.</summary>
internal abstract record DeviceAddress
{
    public const string Expected = "HOST:PORT, or a serial line such as /dev/ttyUSB0@921600";

    public static DeviceAddress? Parse(string text) =>
        text.Split('@') switch
        {
            [['/', ..] path, var baud] => int.TryParse(baud, out int rate) && rate > 0 ? new Serial(path, rate) : null,
            _ => Addresses.Parse(text) is { } endPoint ? new Tcp(endPoint) : null,
        };

    /// <summary>Opens a descriptor that never blocks. The call itself may.</summary>
    /// <returns>The descriptor, and what owns it.</returns>
    public abstract (SafeHandle Handle, IDisposable Owner) Open();

    private sealed record Tcp(EndPoint EndPoint) : DeviceAddress
    {
        public override (SafeHandle, IDisposable) Open()
        {
            var address = Addresses.Resolve(EndPoint);
            var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                SendTimeout = 2000,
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
        public override (SafeHandle, IDisposable) Open()
        {
            int descriptor = Libc.Open(
                Path,
                Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec
            );
            var handle =
                descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw Libc.LastError(Path);
            Span<byte> termios = stackalloc byte[256];
            if (Libc.GetLineSettings(handle, termios) == 0)
            {
                Libc.MakeRaw(termios);
                if (Libc.SetSpeed(termios, Baud) == 0 && Libc.SetLineSettings(handle, 0, termios) == 0)
                    return (handle, handle);
            }

            var error = Libc.LastError($"{Path} at {Baud} baud");
            handle.Dispose();
            throw error;
        }
    }
}
