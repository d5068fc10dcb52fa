using System.Buffers;
using System.CommandLine;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>An application's connection to a daemon's bundle agent.</summary>
internal sealed class AgentConnection : IDisposable
{
    /// <summary>A little over the 512 MiB that a daemon can be set to take as one bundle.</summary>
    public const int MaxPayloadBytes = 513 << 20;

    private const int BufferBytes = 1 << 16;
    private const int FinishTimeoutMs = 10_000;

    private static readonly IPEndPoint DefaultAddress = new(IPAddress.Loopback, 10026);

    private readonly EndPoint _address;
    private readonly NetworkStream _stream;
    private readonly PipeReader _reader;
    private readonly ArrayBufferWriter<byte> _frame = new();

    /// <param name="address">Null for the daemon's default.</param>
    public AgentConnection(EndPoint? address)
    {
        _address = address is UnixAddress ? address : Addresses.Resolve(address ?? DefaultAddress);
        _stream = new(Connect(_address), ownsSocket: true);
        _reader = PipeReader.Create(_stream, new(bufferSize: BufferBytes));
    }

    public static Option<EndPoint?> AddressOption()
    {
        var option = CommandLine.Address(
            "--to",
            $"Where the agent listens for applications: HOST:PORT or unix:PATH [default: {DefaultAddress}]"
        );
        var parseHost = option.CustomParser!;
        option.CustomParser = given => UnixAddress.Parse(given.Tokens[0].Value) ?? parseHost(given);
        return option;
    }

    public void Write(LocalFrame frame)
    {
        _frame.ResetWrittenCount();
        frame.Write(_frame);
        _stream.Write(_frame.WrittenSpan);
    }

    /// <summary>The next frame that is no refusal, or null if none has come in time.</summary>
    /// <param name="waitS">0 to wait for ever.</param>
    public LocalFrame? Read(double waitS)
    {
        var wait = waitS > 0 ? TimeSpan.FromSeconds(waitS) : Timeout.InfiniteTimeSpan;
        using var timeout = new CancellationTokenSource(wait);
        using var registration = timeout.Token.Register(_reader.CancelPendingRead);
        while (true)
        {
            var read = _reader.ReadAsync().AsTask().GetAwaiter().GetResult();
            if (read.IsCanceled)
                return null;

            var unread = read.Buffer;
            bool hasFrame = LocalFrame.TryRead(ref unread, MaxPayloadBytes, out var frame);
            if (hasFrame)
                return Take(frame, unread.Start);
            if (read.IsCompleted)
                throw new IOException($"the agent at {_address} has closed the connection");
            _reader.AdvanceTo(unread.Start, unread.End);
        }
    }

    /// <summary>
    /// Waits until the agent has read all that was written. Closing with deliveries unread would reset the connection
    /// first.
    /// </summary>
    public void Finish()
    {
        _stream.Socket.Shutdown(SocketShutdown.Send);
        _stream.Socket.ReceiveTimeout = FinishTimeoutMs;
        byte[] discarded = new byte[BufferBytes];
        int receivedBytes;
        do
        {
            receivedBytes = _stream.Socket.Receive(discarded);
        } while (receivedBytes > 0);
    }

    public void Dispose() => _stream.Dispose();

    private static Socket Connect(EndPoint address)
    {
        var unix = address as UnixAddress;
        if (unix?.Fault is { } fault)
            throw new UsageException(fault);

        var client = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            if (unix is null)
                client.NoDelay = true;
            client.Connect(unix?.ToEndPoint() ?? address);
            return client;
        }
        catch (SocketException error)
        {
            client.Dispose();

            // The error's own message would give the address a second time.
            string cause = new SocketException((int)error.SocketErrorCode).Message;
            if (unix is not null && error.SocketErrorCode == SocketError.AddressNotAvailable)
                cause = "No such socket";
            throw new IOException(
                $"no bundle agent answers at {address}: {cause}. It is \"local\" in the daemon's [bundles] table",
                error
            );
        }
    }

    /// <summary>Copies a frame out of the reader's buffer, which is then free up to the frame's end.</summary>
    private LocalFrame Take(LocalFrame frame, SequencePosition end)
    {
        var copy = frame with { Payload = new(frame.Payload.ToArray()) };
        _reader.AdvanceTo(end);
        if (copy.Type == LocalType.Refused)
            throw new InvalidDataException($"the agent refuses: {copy.Text}");
        return copy;
    }
}
