using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Ttc.Station;

namespace Fsw.Ground.Commanding;

/// <summary>A command link of UDP datagrams, to a daemon or to the station equipment that carries them.</summary>
public sealed class UdpRadio : IRadio, IDisposable
{
    private const int ReceiveBufferBytes = 1 << 20;

    // One call waits no longer, whatever it is asked.
    private const double MaxWaitS = 1;

    private readonly Instant _start = Instant.From(DateTimeOffset.UtcNow);
    private readonly Stopwatch _elapsed = Stopwatch.StartNew();
    private readonly Socket _socket;
    private readonly byte[] _buffer = new byte[ushort.MaxValue];

    public UdpRadio(IPEndPoint address)
    {
        _socket = new(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp)
        {
            ReceiveBufferSize = ReceiveBufferBytes,
        };
        _socket.Connect(address);
        Name = $"{address}";
    }

    public string Name { get; }

    public Instant Now => _start.PlusSeconds(_elapsed.Elapsed.TotalSeconds);

    // A closed port counts as a lost packet, because the daemon may be restarting.
    public void Send(byte[] packet) => _socket.Send(packet, 0, packet.Length, SocketFlags.None, out _);

    public byte[]? Receive(double waitS)
    {
        var wait = TimeSpan.FromSeconds(Math.Min(waitS, MaxWaitS));
        bool isReadable = _socket.Poll(wait, SelectMode.SelectRead);
        if (!isReadable)
        {
            // An error, such as that of a closed port, stays until it is received.
            bool hasError = _socket.Poll(TimeSpan.Zero, SelectMode.SelectError);
            if (!hasError)
                return null;
        }

        int length = _socket.Receive(_buffer, 0, _buffer.Length, SocketFlags.None, out var error);
        return error == SocketError.Success ? _buffer[..length] : null;
    }

    public void Dispose() => _socket.Dispose();
}
