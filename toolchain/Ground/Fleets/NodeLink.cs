using System.Net.Sockets;
using Fsw.Astro;
using Fsw.Ground.Commanding;
using Fsw.Ttc.Board;
using Fsw.Ttc.Dictionary;
using Fsw.Ttc.Frames;
using Fsw.Ttc.Station;
using Fsw.UserInput;

namespace Fsw.Ground.Fleets;

/// <summary>The command link to one node of a fleet. One thread at a time may use it.</summary>
public sealed class NodeLink : IDisposable
{
    private const double FarLightTimeS = 1;

    private readonly UdpRadio _udp;
    private readonly StoppableRadio _radio;

    /// <param name="stop">Ends any procedure with an <see cref="OperationCanceledException"/>.</param>
    public NodeLink(FleetNode node, CancellationToken stop = default)
    {
        Node = node;
        _udp = new UdpRadio(Addresses.Resolve(node.Address));
        _radio = new StoppableRadio(_udp, stop);
        Station = NewStation();
    }

    public FleetNode Node { get; }

    public GroundStation Station { get; private set; }

    /// <summary>Whether an error is the node's or the link's, and no mistake of this program.</summary>
    public static bool IsFailure(Exception error) =>
        error is TimeoutException or InvalidDataException or IOException or SocketException;

    /// <exception cref="WrongNodeException">The daemon is another node.</exception>
    public NodeStatus Status()
    {
        var status = NodeStatus.Of(Station.Overview());
        if (status.Node != Node.Id)
        {
            throw new WrongNodeException(
                $"{_udp.Name} answers as node {status.Node}, expected {Node.Id}; mend the fleet file"
            );
        }

        return status;
    }

    /// <summary>
    /// Runs a command, once the daemon has said that it is this node. An order to turn a laser off is not held up for
    /// that by light time, nor dropped if the daemon is silent.
    /// </summary>
    public IReadOnlyList<Message> Run(Message command)
    {
        bool isUrgent = LaserOff.Of(command) is not null;
        if (isUrgent && Node.LightTimeS >= FarLightTimeS)
        {
            var reports = Station.Run(command);
            _ = Status();
            return reports;
        }

        try
        {
            _ = Status();
        }
        catch (TimeoutException) when (isUrgent)
        {
            // It may hear, and only be unable to answer.
        }

        return Station.Run(command);
    }

    public void Dispose() => _udp.Dispose();

    /// <summary>Starts the station afresh, and keeps the socket, to which the node sends events.</summary>
    internal void Renew()
    {
        Action<Instant, Message>? listener = Station.EventReceived;
        Station = NewStation();
        Station.EventReceived = listener;
    }

    private GroundStation NewStation() =>
        Node.Association is { } association
            ? new GroundStation(_radio, new StationFrames(Node.Frames, association), Node.Settings)
            : new GroundStation(_radio, Node.Key, Node.Settings);

    private sealed class StoppableRadio(IRadio radio, CancellationToken stop) : IRadio
    {
        private const double MaxWaitS = 0.25;

        public string Name => radio.Name;

        public Instant Now => radio.Now;

        public void Send(byte[] packet)
        {
            stop.ThrowIfCancellationRequested();
            radio.Send(packet);
        }

        public byte[]? Receive(double waitS)
        {
            stop.ThrowIfCancellationRequested();
            return radio.Receive(Math.Min(waitS, MaxWaitS));
        }
    }
}

/// <summary>The daemon at a node's address has another number than the fleet file gives it.</summary>
public sealed class WrongNodeException(string message) : IOException(message);
