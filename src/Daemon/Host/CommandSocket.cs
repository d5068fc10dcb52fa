using System.Net;
using System.Net.Sockets;
using Fsw.Daemon.Commanding;
using Fsw.Ttc.Board;

namespace Fsw.Daemon.Host;

/// <summary>The UDP socket of the command link, with one space packet to a datagram.</summary>
internal sealed class CommandSocket : IDisposable
{
    private const int KernelBufferBytes = 1 << 20;

    private readonly Socket _socket;

    // One byte more than a packet may have, so that a longer one shows.
    private readonly byte[] _buffer = new byte[CommandGate.MaxPacketBytes + 1];

    public CommandSocket(IPEndPoint address)
    {
        _socket = Listeners.Bind(address, SocketType.Dgram);
        _socket.Blocking = false;
        _socket.ReceiveBufferSize = KernelBufferBytes;
    }

    public EndPoint Address => _socket.LocalEndPoint!;

    public IReturnPath PathTo(EndPoint address) => new Path(_socket, address);

    public bool Wait(int timeoutMs) => _socket.Poll(TimeUnits.MicrosecondsPerMs * timeoutMs, SelectMode.SelectRead);

    /// <summary>The packet is valid until the next call.</summary>
    public bool TryReceive(out ReadOnlySpan<byte> packet, out IReturnPath path)
    {
        EndPoint sender = Address;
        int? length = ReceiveIfWaiting(ref sender);
        packet = _buffer.AsSpan(0, length ?? 0);
        path = PathTo(sender);
        return length is not null;
    }

    public void Dispose() => _socket.Dispose();

    /// <summary>Gives the datagram's length, or null if there is none.</summary>
    private int? ReceiveIfWaiting(ref EndPoint sender)
    {
        try
        {
            bool isWaiting = Wait(timeoutMs: 0);
            if (!isWaiting)
                return null;
            return _socket.ReceiveFrom(_buffer, ref sender);
        }
        catch (SocketException)
        {
            // The kernel dropped the datagram after announcing it.
            return null;
        }
    }

    private sealed record Path(Socket Socket, EndPoint Address) : IReturnPath
    {
        public void Send(byte[] packet)
        {
            try
            {
                Socket.SendTo(packet, Address);
            }
            catch (SocketException)
            {
                // The link may lose any packet, and the ground asks again.
            }
        }
    }
}
