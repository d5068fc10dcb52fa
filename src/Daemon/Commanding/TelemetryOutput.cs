using Fsw.Astro;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Sends reports to the station that asked, and events to all that are listening.</summary>
/// <param name="fixedPath">Gets every event, whoever has sent commands.</param>
internal sealed class TelemetryOutput(IReturnPath? fixedPath)
{
    // Events go to the last few stations that have sent a command, so that watching does not rob an uplink of them.
    private const int MaxListeners = 4;

    private readonly TelemetrySource _source = new();
    private readonly List<IReturnPath> _listeners = [];

    /// <summary>The time that packets are stamped with.</summary>
    public Instant Now { get; set; }

    public void Accept(Request request)
    {
        AddListener(request.Path);
        Send(Reports.Accepted.With(request.Id), request.Path);
    }

    /// <summary>Nothing may come between these packets, because the ground places each by its sequence count.</summary>
    public void Complete(Request request, IReadOnlyList<Message> results)
    {
        foreach (var result in results)
            Send(result, request.Path);
        Send(Reports.Completed.With(request.Id, results.Count), request.Path);
    }

    public void Fail(Request request, Exception cause)
    {
        var code = cause is IOException ? FailureCode.StorageFailed : FailureCode.Refused;
        Send(Reports.Failed.With(request.Id, code, cause.Message), request.Path);
    }

    public void Broadcast(Message raised)
    {
        byte[] packet = _source.Packet(raised, Now);
        fixedPath?.Send(packet);
        foreach (var path in _listeners)
            path.Send(packet);
    }

    public void Send(Message report, IReturnPath path) => path.Send(_source.Packet(report, Now));

    public void Send(Pdu pdu, IReturnPath path) => path.Send(_source.Packet(pdu));

    private void AddListener(IReturnPath path)
    {
        _listeners.Remove(path);
        if (_listeners.Count == MaxListeners)
            _listeners.RemoveAt(0);
        if (!path.Equals(fixedPath))
            _listeners.Add(path);
    }
}
