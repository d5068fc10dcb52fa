using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using Fsw.Daemon.Host;

namespace Fsw.Daemon.Bundles;

/// <summary>
/// LTP over UDP, a segment to a datagram. One thread may pump datagrams into a pipe while another works through them,
/// so that a pause in the agent does not overflow the kernel's buffer.
/// </summary>
public sealed class LtpSocket : IDisposable
{
    private const int HeaderBytes = sizeof(long) + sizeof(int);
    private const int MostDatagramBytes = 1 << 16;
    private const int BatchBytes = 1 << 20;
    private const int PipeBytes = 4 << 20;

    private readonly Socket _socket;
    private readonly Dictionary<long, SocketAddress> _addresses = [];
    private readonly Dictionary<SocketAddress, long> _neighbours = [];
    private readonly SocketAddress _sender;
    private readonly Pipe _pipe = new(
        new(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 18, useSynchronizationContext: false)
    );
    private long _waitingBytes;

    public LtpSocket(IPEndPoint address)
    {
        (_socket, _sender) = (Listeners.Bind(address, SocketType.Dgram), new(address.AddressFamily));
        (_socket.ReceiveBufferSize, _socket.SendBufferSize) = (PipeBytes, PipeBytes);
    }

    public IPEndPoint Address => (IPEndPoint)_socket.LocalEndPoint!;

    public bool IsFull => Volatile.Read(ref _waitingBytes) >= PipeBytes;

    public bool HasWaiting => Volatile.Read(ref _waitingBytes) > 0;

    /// <summary>No other thread may be pumping.</summary>
    public void AddNeighbour(long node, IPEndPoint address)
    {
        _addresses[node] = address.Serialize();

        // An address that several share tells nothing.
        if (!_neighbours.TryAdd(_addresses[node], node))
            _neighbours[_addresses[node]] = 0;
    }

    /// <summary>Moves datagrams from the kernel to the pipe, and says whether there were any.</summary>
    public bool Pump(int timeoutMs)
    {
        int bytes = 0;
        while (bytes < BatchBytes && !IsFull && _socket.Poll(bytes == 0 ? 1000 * timeoutMs : 0, SelectMode.SelectRead))
        {
            var span = _pipe.Writer.GetSpan(HeaderBytes + MostDatagramBytes);
            int length = _socket.ReceiveFrom(span[HeaderBytes..], SocketFlags.None, _sender);
            BinaryPrimitives.WriteInt64LittleEndian(span, _neighbours.GetValueOrDefault(_sender));
            BinaryPrimitives.WriteInt32LittleEndian(span[sizeof(long)..], length);
            _pipe.Writer.Advance(HeaderBytes + length);
            bytes += HeaderBytes + length;
        }

        if (bytes == 0)
            return false;
        Interlocked.Add(ref _waitingBytes, bytes);
        _pipe.Writer.Publish();
        return true;
    }

    /// <summary>Hands over some of what is in the pipe, each with its neighbour or 0, but not so much that sending has to wait long.</summary>
    public void HandTo(Action<long, ReadOnlySpan<byte>> receive)
    {
        if (!_pipe.Reader.TryRead(out var input))
            return;
        var reader = new SequenceReader<byte>(input.Buffer);
        while (
            reader.Consumed < BatchBytes
            && reader.TryReadLittleEndian(out long neighbour)
            && reader.TryReadLittleEndian(out int length)
        )
        {
            receive(neighbour, reader.UnreadSpan[..length]);
            reader.Advance(length);
        }

        Interlocked.Add(ref _waitingBytes, -reader.Consumed);
        _pipe.Reader.AdvanceTo(reader.Position);
    }

    public void Send(long neighbour, ReadOnlySpan<byte> segment)
    {
        try
        {
            _socket.SendTo(segment, SocketFlags.None, _addresses[neighbour]);
        }
        catch (SocketException)
        {
            // To LTP this is one more lost segment.
        }
    }

    public void Dispose() => _socket.Dispose();
}
