using Fsw.Astro;
using Fsw.Ttc.Board;
using Fsw.Ttc.Cfdp;
using Fsw.Ttc.Dictionary;

namespace Fsw.Daemon.Commanding;

/// <summary>Sends reports to the station that asked, and events to all that are listening.</summary>
/// <param name="fixedPaths">Get every event and periodic report, whoever has sent commands.</param>
internal sealed class TelemetryOutput(IReadOnlyList<IReturnPath> fixedPaths)
{
    // Events go to the last few stations that have sent a command, so that watching does not rob an uplink of them.
    private const int MaxListeners = 4;

    private readonly TelemetrySource _source = new();
    private readonly List<IReturnPath> _listeners = [];

    /// <summary>The time that packets are stamped with.</summary>
    public Instant Now { get; set; }

    public bool HasFixedPath => fixedPaths.Count > 0;

    public void Accept(Request request)
    {
        AddListener(request.Path);
        if (request.Answer.WantsAcceptance)
            Add(request.Answer, Reports.Accepted.With(request.Id), request.Path);
    }

    /// <summary>Nothing may come between these packets, because the ground places each by its sequence count.</summary>
    public void Complete(Request request, IReadOnlyList<Message> results)
    {
        foreach (var result in results)
            Add(request.Answer, result, request.Path);
        if (request.Answer.WantsCompletion)
            Add(request.Answer, Reports.Completed.With(request.Id, results.Count), request.Path);
    }

    public void Fail(Request request, Exception cause)
    {
        var code = cause is IOException ? FailureCode.StorageFailed : FailureCode.Refused;
        Add(request.Answer, Reports.Failed.With(request.Id, code, cause.Message), request.Path);
    }

    /// <summary>Sends one report of an answer, and keeps it for a repeat.</summary>
    public void Add(Answer answer, Message report, IReturnPath path)
    {
        answer.Reports.Add(report);
        path.Send(_source.Packet(report, Now, answer.DestinationId));
    }

    public void Repeat(Answer answer, IReturnPath path)
    {
        foreach (var report in answer.Reports)
            path.Send(_source.Packet(report, Now, answer.DestinationId));
    }

    /// <summary>Sends a periodic report to the fixed paths, and to a station that has asked for them.</summary>
    public void Publish(Message report, IReturnPath? asker)
    {
        byte[] packet = _source.Packet(report, Now);
        foreach (var path in fixedPaths)
            path.Send(packet);
        if (asker is not null && !fixedPaths.Contains(asker))
            asker.Send(packet);
    }

    public void Broadcast(Message raised)
    {
        byte[] packet = _source.Packet(raised, Now);
        foreach (var path in fixedPaths.Concat(_listeners))
            path.Send(packet);
    }

    public void Send(Message report, IReturnPath path) => path.Send(_source.Packet(report, Now));

    public void Send(Pdu pdu, IReturnPath path) => path.Send(_source.Packet(pdu));

    public void AddListener(IReturnPath path)
    {
        _listeners.Remove(path);
        if (_listeners.Count == MaxListeners)
            _listeners.RemoveAt(0);
        if (!fixedPaths.Contains(path))
            _listeners.Add(path);
    }
}
