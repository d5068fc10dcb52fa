using System.Buffers;
using System.CommandLine;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Local;
using Fsw.UserInput;

namespace Fsw.Cli.Bundles;

/// <summary>An application's connection to a daemon's bundle agent.</summary>
internal sealed class AgentConnection : IDisposable
{
    public const int MostPayloadBytes = 513 << 20;

    private readonly TcpClient _client;
    private readonly PipeReader _reader;
    private readonly ArrayBufferWriter<byte> _frame = new();
    private readonly IPEndPoint _address;

    /// <param name="address">Null for the daemon's default.</param>
    public AgentConnection(EndPoint? address)
    {
        _address = Addresses.Resolve(address ?? new IPEndPoint(IPAddress.Loopback, 10026));
        _client = new(_address.AddressFamily) { NoDelay = true };
        try
        {
            _client.Connect(_address);
        }
        catch (SocketException error)
        {
            _client.Dispose();
            throw new IOException(
                $"no bundle agent answers at {_address}: {new SocketException((int)error.SocketErrorCode).Message}. It is \"local\" in the daemon's [bundles] table",
                error
            );
        }

        _reader = PipeReader.Create(_client.GetStream(), new(bufferSize: 1 << 16));
    }

    public static Option<EndPoint?> AddressOption() =>
        CommandLine.Address("--to", "Where the agent listens for applications [default: 127.0.0.1:10026]");

    public static Endpoint EndpointOf(string text) =>
        Endpoint.Parse(text) ?? throw new UsageException($"\"{text}\" is not {Endpoint.Expected}");

    public void Write(LocalFrame frame)
    {
        _frame.ResetWrittenCount();
        frame.Write(_frame);
        _client.GetStream().Write(_frame.WrittenSpan);
    }

    /// <summary>The next frame that is no refusal, or null if none has come in time.</summary>
    /// <param name="waitS">0 to wait for ever.</param>
    public LocalFrame? Read(double waitS)
    {
        using var patience = new CancellationTokenSource(
            waitS > 0 ? TimeSpan.FromSeconds(waitS) : Timeout.InfiniteTimeSpan
        );
        using var registration = patience.Token.Register(_reader.CancelPendingRead);
        while (_reader.ReadAsync().AsTask().GetAwaiter().GetResult() is { IsCanceled: false } read)
        {
            var buffer = read.Buffer;
            if (LocalFrame.TryRead(ref buffer, MostPayloadBytes, out var frame))
            {
                frame = frame with { Payload = new(frame.Payload.ToArray()) };
                _reader.AdvanceTo(buffer.Start);
                return frame.Type != LocalType.Refused
                    ? frame
                    : throw new InvalidDataException($"the agent refuses: {frame.Text}");
            }

            if (read.IsCompleted)
                throw new IOException($"the agent at {_address} has closed the connection");
            _reader.AdvanceTo(buffer.Start, buffer.End);
        }

        return null;
    }

    /// <summary>Waits until the agent has read all that was written. Closing with deliveries unread would reset the connection first.</summary>
    public void Finish()
    {
        _client.Client.Shutdown(SocketShutdown.Send);
        _client.ReceiveTimeout = 10_000;
        byte[] unread = new byte[1 << 16];
        while (_client.Client.Receive(unread) > 0)
            continue;
    }

    public void Dispose() => _client.Dispose();
}
