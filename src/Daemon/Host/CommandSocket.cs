using System.Net;
using System.Net.Sockets;
using Fsw.Daemon.Commanding;
using Fsw.Ttc.Board;

namespace Fsw.Daemon.Host;

/// <summary>The UDP socket of the command link, with one space packet to a datagram.</summary>
internal sealed class CommandSocket : IDisposable
{
    private readonly Socket _socket;

    // One byte more than a packet may have, so that a longer one shows.
    private readonly byte[] _buffer = new byte[CommandGate.MostPacketBytes + 1];

    public CommandSocket(IPEndPoint address)
    {
        _socket = Listeners.Bind(address, SocketType.Dgram);
        (_socket.Blocking, _socket.ReceiveBufferSize) = (false, 1 << 20);
    }

    public EndPoint Address => _socket.LocalEndPoint!;

    public IReturnPath PathTo(EndPoint address) => new Path(_socket, address);

    public bool Wait(int timeoutMs) => _socket.Poll(1000 * timeoutMs, SelectMode.SelectRead);

    /// <summary>The packet is valid until the next call.</summary>
    public bool TryReceive(out ReadOnlySpan<byte> packet, out IReturnPath path)
    {
        EndPoint sender = Address;
        int length = -1;
        try
        {
            if (Wait(0))
                length = _socket.ReceiveFrom(_buffer, ref sender);
        }
        catch (SocketException)
        {
            // The kernel dropped the datagram after announcing it.
        }

        packet = _buffer.AsSpan(0, Math.Max(0, length));
        path = PathTo(sender);
        return length >= 0;
    }

    public void Dispose() => _socket.Dispose();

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
