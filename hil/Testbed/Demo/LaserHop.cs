using System.Net;
using System.Net.Sockets;
using Fsw.Hal.Pat;
using Fsw.Testbed.Flights;

namespace Fsw.Testbed.Demo;

/// <summary>
/// One direction between two daemons. It holds each datagram for the light time and loses none. It judges each by the
/// schedule and by what the sender's terminal tells the bench, not by the sender's contact table.
/// </summary>
internal sealed class LaserHop : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
    {
        ReceiveBufferSize = 1 << 20,
    };
    private readonly Queue<(double DueS, byte[] Bytes)> _inFlight = [];
    private readonly byte[] _buffer = new byte[ushort.MaxValue];
    private readonly double _lightS;

    public LaserHop(long from, long to, double lightS)
    {
        (From, To, _lightS) = (from, to, lightS);
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
    }

    public long From { get; }

    public long To { get; }

    /// <summary>Where the sender is to find the receiver.</summary>
    public EndPoint Address => _socket.LocalEndPoint!;

    public long Bytes { get; private set; }

    public long BytesOutsideContact { get; private set; }

    public double FirstS { get; private set; }

    public double LastS { get; private set; }

    /// <summary>Takes what the sender has sent in its last step.</summary>
    public void Collect(Flight sender)
    {
        while (_socket.Available > 0)
        {
            int length = _socket.Receive(_buffer);
            bool isInContact = sender.Terminals.Any(terminal =>
                terminal.Command.State == PatState.Tracking
                && terminal.Command.Partner.Item1 == To
                && terminal.Records.Any(record =>
                    record.Partner.Node == To && record.DataStartS <= sender.PlanS && sender.PlanS < record.EndS
                )
            );
            (FirstS, LastS) = (Bytes == 0 ? sender.PlanS : FirstS, sender.PlanS);
            (Bytes, BytesOutsideContact) = (Bytes + length, BytesOutsideContact + (isInContact ? 0 : length));
            _inFlight.Enqueue((sender.PlanS + _lightS, _buffer[..length]));
        }
    }

    /// <summary>Hands over what has arrived, but no more than the receiver's socket is sure to hold until its next step.</summary>
    public void Deliver(double planS, EndPoint receiver)
    {
        for (
            int bytes = 0;
            bytes < FileTransfer.BytesPerStep && _inFlight.TryPeek(out var next) && next.DueS <= planS;

        )
        {
            bytes += _socket.SendTo(_inFlight.Dequeue().Bytes, receiver);
        }
    }

    public void Dispose() => _socket.Dispose();
}
