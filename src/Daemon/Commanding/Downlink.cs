using Fsw.Astro;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Where a packet came from, and so where its answers go. Two paths to one place are equal.</summary>
public interface IReturnPath
{
    void Send(byte[] packet);
}

/// <summary>A command that has been accepted, and is owed a verdict.</summary>
internal sealed record Request(uint Id, Message Command, IReturnPath Path);

/// <summary>Sends reports to the station that asked, and events to all that are listening.</summary>
internal sealed class Downlink
{
    // Events go to the last few stations that have sent a command, so that watching does not rob an uplink of them.
    private const int MostListeners = 4;

    private readonly TelemetrySource _source = new();
    private readonly List<IReturnPath> _listeners = [];

    /// <summary>Gets every event, whoever has sent commands.</summary>
    public IReturnPath? FixedPath { get; init; }

    public Instant Now { get; set; }

    public void Accept(uint requestId, IReturnPath path)
    {
        _listeners.Remove(path);
        if (_listeners.Count == MostListeners)
            _listeners.RemoveAt(0);
        if (!path.Equals(FixedPath))
            _listeners.Add(path);
        Send(Reports.Accepted.With(requestId), path);
    }

    /// <summary>Nothing may come between these packets, because the ground places each by its sequence count.</summary>
    public void Complete(Request request, IReadOnlyList<Message> results)
    {
        foreach (var result in results)
            Send(result, request.Path);
        Send(Reports.Completed.With(request.Id, results.Count), request.Path);
    }

    public void Fail(Request request, Exception cause) =>
        Send(
            Reports.Failed.With(
                request.Id,
                cause is IOException ? FailureCode.StorageFailed : FailureCode.Refused,
                cause.Message
            ),
            request.Path
        );

    public void Broadcast(Message raised)
    {
        byte[] packet = _source.Packet(raised, Now);
        FixedPath?.Send(packet);
        foreach (var path in _listeners)
            path.Send(packet);
    }

    public void Send(Message report, IReturnPath path) => path.Send(_source.Packet(report, Now));

    public void Send(Pdu pdu, IReturnPath path) => path.Send(_source.Packet(pdu));
}
