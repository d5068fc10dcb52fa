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
    // In the pipe, each datagram follows its neighbour and its length.
    private const int HeaderBytes = sizeof(long) + sizeof(int);
    private const int MaxDatagramBytes = 1 << 16;
    private const int BatchBytes = 1 << 20;
    private const int PipeBytes = 4 << 20;
    private const int PipeSegmentBytes = 1 << 18;
    private const long UnknownNeighbour = 0;

    private readonly Socket _socket;
    private readonly Dictionary<long, SocketAddress> _addresses = [];
    private readonly Dictionary<SocketAddress, long> _neighbours = [];
    private readonly SocketAddress _sender;
    private readonly Pipe _pipe = new(
        new(pauseWriterThreshold: 0, minimumSegmentSize: PipeSegmentBytes, useSynchronizationContext: false)
    );
    private long _waitingBytes;

    public LtpSocket(IPEndPoint address)
    {
        _socket = Listeners.Bind(address, SocketType.Dgram);
        _socket.ReceiveBufferSize = PipeBytes;
        _socket.SendBufferSize = PipeBytes;
        _sender = new SocketAddress(address.AddressFamily);
    }

    public IPEndPoint Address => (IPEndPoint)_socket.LocalEndPoint!;

    public bool IsFull => Volatile.Read(ref _waitingBytes) >= PipeBytes;

    public bool HasWaiting => Volatile.Read(ref _waitingBytes) > 0;

    /// <summary>No other thread may be pumping.</summary>
    public void AddNeighbour(long node, IPEndPoint address)
    {
        var serialized = address.Serialize();
        _addresses[node] = serialized;

        // An address that several share tells nothing.
        bool isShared = _neighbours.ContainsKey(serialized);
        _neighbours[serialized] = isShared ? UnknownNeighbour : node;
    }

    /// <summary>Moves datagrams from the kernel to the pipe, and says whether there were any.</summary>
    public bool Pump(int timeoutMs)
    {
        int bytes = 0;
        while (bytes < BatchBytes && !IsFull)
        {
            // Only the first datagram is waited for.
            int waitMicroseconds = bytes == 0 ? TimeUnits.MicrosecondsPerMs * timeoutMs : 0;
            bool hasDatagram = _socket.Poll(waitMicroseconds, SelectMode.SelectRead);
            if (!hasDatagram)
                break;
            bytes += PumpOne();
        }

        if (bytes == 0)
            return false;
        Interlocked.Add(ref _waitingBytes, bytes);
        _pipe.Writer.Publish();
        return true;
    }

    /// <summary>
    /// Hands over some of what is in the pipe, each with its neighbour or 0, but not so much that sending has to wait
    /// long.
    /// </summary>
    public void HandTo(Action<long, ReadOnlySpan<byte>> receive)
    {
        if (!_pipe.Reader.TryRead(out var input))
            return;
        var reader = new SequenceReader<byte>(input.Buffer);
        while (reader.Consumed < BatchBytes)
        {
            if (!reader.TryReadLittleEndian(out long neighbour))
                break;
            if (!reader.TryReadLittleEndian(out int length))
                break;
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

    /// <summary>Gives the number of bytes that it has put in the pipe.</summary>
    private int PumpOne()
    {
        var room = _pipe.Writer.GetSpan(HeaderBytes + MaxDatagramBytes);
        int length = _socket.ReceiveFrom(room[HeaderBytes..], SocketFlags.None, _sender);
        long neighbour = _neighbours.GetValueOrDefault(_sender, UnknownNeighbour);
        BinaryPrimitives.WriteInt64LittleEndian(room, neighbour);
        BinaryPrimitives.WriteInt32LittleEndian(room[sizeof(long)..], length);
        _pipe.Writer.Advance(HeaderBytes + length);
        return HeaderBytes + length;
    }
}
