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

    /// <summary>This may take seconds.</summary>
    public abstract DeviceStream Open();

    private sealed record Tcp(EndPoint EndPoint) : DeviceAddress
    {
        private const int ConnectTimeoutMs = 2000;

        // More than a step reads, so that a backlog builds up here, where it shows, and not in the sender.
        private const int ReceiveBufferBytes = 4 * DeviceLink.MaxPumpBytes;

        public override DeviceStream Open()
        {
            var address = Addresses.Resolve(EndPoint);
            var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                SendTimeout = ConnectTimeoutMs,
                ReceiveBufferSize = ReceiveBufferBytes,
            };
            try
            {
                socket.Connect(address);
                socket.Blocking = false;
                return new DeviceStream.Tcp(socket);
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

        // Room enough for a struct termios. It starts with words of flags, of which these are c_iflag and c_cflag.
        private const int TermiosBytes = 256;
        private const int InputFlags = 0;
        private const int ControlFlags = 2;

        // INPCK, IUCLC, IXANY and IXOFF
        private const uint ChecksParity = 0x10;
        private const uint LowersCase = 0x200;
        private const uint AnyByteRestarts = 0x800;
        private const uint SendsStopBytes = 0x1000;

        // CSTOPB, CREAD, CLOCAL and CRTSCTS
        private const uint TwoStopBits = 0x40;
        private const uint Receives = 0x80;
        private const uint IgnoresModemWires = 0x800;
        private const uint UsesHandshakeWires = 0x8000_0000;

        public override DeviceStream Open()
        {
            int descriptor = Libc.Open(Path, OpenFlags);
            var handle = Libc.Own(descriptor, Path);
            bool isSetUp = TrySetUp(handle);
            if (isSetUp)
                return new DeviceStream.Serial(handle);

            var error = Libc.LastError($"{Path} at {Baud} baud");
            handle.Dispose();
            throw error;
        }

        // A line keeps what its last user set, and cfmakeraw leaves these alone.
        private static void MakeThreeWire8N1(Span<byte> termios)
        {
            var flags = MemoryMarshal.Cast<byte, uint>(termios);
            flags[InputFlags] &= ~(ChecksParity | LowersCase | AnyByteRestarts | SendsStopBytes);
            flags[ControlFlags] &= ~(TwoStopBits | UsesHandshakeWires);
            flags[ControlFlags] |= Receives | IgnoresModemWires;
        }

        private bool TrySetUp(SafeFileHandle line)
        {
            Span<byte> termios = stackalloc byte[TermiosBytes];
            int status = Libc.GetLineSettings(line, termios);
            if (status != 0)
                return false;

            Libc.MakeRaw(termios);
            MakeThreeWire8N1(termios);
            status = Libc.SetSpeed(termios, Baud);
            if (status != 0)
                return false;

            status = Libc.SetLineSettings(line, Libc.AtOnce, termios);
            return status == 0;
        }
    }
}
