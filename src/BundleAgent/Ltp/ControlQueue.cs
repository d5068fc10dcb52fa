using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The acknowledgements and cancellations that wait for the return path to one neighbour. A cancellation is repeated until it is acknowledged.</summary>
internal sealed class ControlQueue(Link link, LtpWorkspace shared)
{
    private const int MostWaiting = 1 << 16;
    private const int MostTries = 5;

    private readonly Queue<Control> _waiting = [];
    private readonly HashSet<(long Engine, ulong Session)> _cancelling = [];
    private readonly Queue<(Control Cancel, double DueS)> _timers = [];

    public double NextTimerS => _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity;

    public bool IsCancelling(long engine, ulong session) => _cancelling.Contains((engine, session));

    public void Acknowledge(SegmentType type, in Segment subject) =>
        Add(new(type, subject.Engine, subject.Session, subject.ReportSerial, 0));

    public void Cancel(SegmentType type, long engine, ulong session, CancelReason reason)
    {
        if (_cancelling.Count >= MostWaiting || _waiting.Count >= MostWaiting || !_cancelling.Add((engine, session)))
            return;
        shared.Custody.Counts.CancelledSessions++;
        Add(new(type, engine, session, 0, reason));
    }

    public void EndCancel(long engine, ulong session) => _cancelling.Remove((engine, session));

    public void Transmit(SegmentHandler send)
    {
        while (NextTimerS <= link.TimerS)
        {
            var cancel = _timers.Dequeue().Cancel;
            if (cancel.Tries < MostTries && IsCancelling(cancel.Engine, cancel.Session))
                _waiting.Enqueue(cancel);
            else
                EndCancel(cancel.Engine, cancel.Session);
        }

        while (link.CarriesControl && _waiting.TryDequeue(out var control))
        {
            shared.Send(
                link,
                new(control.Type, control.Engine, control.Session)
                {
                    ReportSerial = control.Serial,
                    Reason = control.Reason,
                },
                send
            );
            if (control.Type is SegmentType.CancelFromSender or SegmentType.CancelFromReceiver)
                _timers.Enqueue((control with { Tries = control.Tries + 1 }, link.AnswerDueS));
        }
    }

    // The neighbour asks again for whatever is left out.
    private void Add(Control control)
    {
        if (_waiting.Count < MostWaiting)
            _waiting.Enqueue(control);
    }

    private readonly record struct Control(
        SegmentType Type,
        long Engine,
        ulong Session,
        ulong Serial,
        CancelReason Reason,
        int Tries = 0
    );
}
