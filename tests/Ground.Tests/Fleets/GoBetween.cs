using System.Net;
using System.Net.Sockets;

namespace Fsw.Ground.Tests.Fleets;

/// <summary>Carries datagrams between the latest station and one daemon, and may lose or change them.</summary>
internal sealed class GoBetween : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly Thread _thread;
    private volatile bool _isStopping;

    public GoBetween(EndPoint daemon)
    {
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _thread = new Thread(() => Carry(daemon));
        _thread.Start();
    }

    public EndPoint Address => _socket.LocalEndPoint!;

    /// <summary>Gives what is to go on to the daemon, or null for nothing.</summary>
    public Func<byte[], byte[]?> Up { get; set; } = packet => packet;

    public Func<byte[], byte[]?> Down { get; set; } = packet => packet;

    public void Dispose()
    {
        _isStopping = true;
        _thread.Join();
        _socket.Dispose();
    }

    private void Carry(EndPoint daemon)
    {
        byte[] buffer = new byte[ushort.MaxValue];
        EndPoint? station = null;
        while (!_isStopping)
        {
            if (!_socket.Poll(TimeSpan.FromMilliseconds(50), SelectMode.SelectRead))
                continue;

            EndPoint sender = new IPEndPoint(IPAddress.Any, 0);
            byte[] packet = buffer[.._socket.ReceiveFrom(buffer, ref sender)];
            bool goesUp = !sender.Equals(daemon);
            if (goesUp)
                station = sender;
            if ((goesUp ? Up(packet) : Down(packet)) is { } passed)
                _socket.SendTo(passed, goesUp ? daemon : station!);
        }
    }
}
