using Fsw.Astro;
using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The blocks that one neighbour sends (RFC 5326 section 6).</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>
/// Every report covers the block from its start, and only the one that follows the store's sync claims all of it. So
/// no sender can add reports up to a block that is not durable.
/// </item>
/// <item>A session is either open, and in the table, or spare, with no buffer and no file.</item>
/// <item>A session that waits for the store stays open until the store answers, whatever the neighbour sends.</item>
/// <item>A block is in memory when it is handed on.</item>
/// </list>
/// The queues name sessions by number, and may name one that has closed. Such an entry is skipped.
/// </remarks>
internal sealed class LtpReceiver(Link link, ControlQueue controls, LtpWorkspace shared)
{
    private const int MaxSessions = 1 << 16;
    private const int MaxSpareSessions = 256;
    private const int MaxRangesInBlock = 1 << 13;
    private const int MaxReportTries = 5;

    // How many round trips an incomplete block is kept with no news of it, and at least how long.
    private const int IdleRoundTrips = 20;
    private const double MinIdleS = 600;

    private readonly Dictionary<ulong, ReceptionSession> _sessions = [];
    private readonly Stack<ReceptionSession> _spare = [];
    private readonly Queue<ulong> _toReport = [];
    private readonly Queue<(ulong Session, ulong Serial, double DueS)> _timers = [];
    private Action<ReceptionSession, bool>? _settle;
    private double _purgedAtS;

    public double NextTimerS
    {
        get
        {
            double reportDueS = _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity;
            return _sessions.Count > 0 ? Math.Min(reportDueS, NextPurgeS) : reportDueS;
        }
    }

    private double NextPurgeS => _purgedAtS + MinIdleS;

    public void OnData(in Segment segment)
    {
        if (controls.IsCancelling(segment.Engine, segment.Session))
            return;
        var session = FindOrOpen(segment.Session);
        if (session is null)
            return;

        session.HeardAtS = link.TimerS;
        if (session.Stage == ReceptionStage.Receiving)
            Take(session, segment);
        else if (session.Stage == ReceptionStage.Durable && segment.IsCheckpoint)
            QueueReport(session, isNew: false);
    }

    public void OnReportAck(in Segment ack)
    {
        if (!_sessions.TryGetValue(ack.Session, out var session) || ack.ReportSerial != session.ReportSerial)
            return;
        session.IsAcknowledged = true;
        if (session.Stage == ReceptionStage.Durable)
            Close(session);
    }

    public void OnCancel(in Segment cancel)
    {
        controls.Acknowledge(SegmentType.CancelAckToSender, cancel);
        if (_sessions.TryGetValue(cancel.Session, out var session) && session.Stage != ReceptionStage.Syncing)
            Close(session);
    }

    public void Transmit(SegmentHandler send)
    {
        while (_timers.TryPeek(out var timer) && timer.DueS <= link.TimerS)
        {
            _timers.Dequeue();
            OnReportOverdue(timer.Session, timer.Serial);
        }

        if (link.TimerS >= NextPurgeS)
            PurgeIdle();

        while (link.CarriesControl && _toReport.Count > 0)
        {
            ulong number = _toReport.Dequeue();
            if (!_sessions.TryGetValue(number, out var session) || !session.IsQueued)
                continue;
            session.IsQueued = false;
            if (session.Stage != ReceptionStage.Syncing)
                SendReport(session, send);
        }
    }

    /// <summary>Null if it is new and there are too many.</summary>
    private ReceptionSession? FindOrOpen(ulong number)
    {
        if (_sessions.TryGetValue(number, out var open))
            return open;
        if (_sessions.Count == MaxSessions)
            return null;

        _settle ??= Settle;
        if (!_spare.TryPop(out var session))
            session = new(_settle);
        ulong serialBefore = shared.DrawFirstSerial();
        session.Begin(number, serialBefore);
        _sessions[number] = session;
        return session;
    }

    private void Take(ReceptionSession session, in Segment segment)
    {
        var refusal = Screen(session, segment);
        if (refusal is not null)
        {
            Cancel(session, refusal.Value);
            return;
        }

        bool isSound = shared.Buffers.TryWrite(session.Block, segment.Start, segment.Data);
        if (!isSound)
        {
            Cancel(session, CancelReason.BySystem);
            return;
        }

        session.Record(segment);
        bool isNewCheckpoint = segment.IsCheckpoint && segment.CheckpointSerial != session.CheckpointSerial;
        if (isNewCheckpoint)
            session.CheckpointSerial = segment.CheckpointSerial;
        if (session.IsWhole)
            Complete(session);
        else if (segment.IsCheckpoint)
            QueueReport(session, isNewCheckpoint);
    }

    /// <summary>
    /// The reason to cancel the session for a segment, or null. Too large a block raises an event too.
    /// </summary>
    private CancelReason? Screen(ReceptionSession session, in Segment segment)
    {
        if (segment.Client != Segment.BundleClient)
            return CancelReason.Unreachable;
        if (session.Received.Count > 0 && session.IsGreen != segment.IsGreen)
            return CancelReason.Miscoloured;
        if (segment.End > shared.MaxBlockBytes)
        {
            string cause = $"an LTP block of {segment.End:N0} bytes or more, limit {shared.MaxBlockBytes:N0}";
            shared.Processor.RaiseRefusal(link.Neighbour, cause);
            return CancelReason.ByClient;
        }

        if (session.AnswersUnknownReport(segment) || session.ContradictsEnd(segment))
            return CancelReason.BySystem;
        if (session.Received.Count > MaxRangesInBlock)
            return CancelReason.BySystem;
        return null;
    }

    private void Complete(ReceptionSession session)
    {
        var buffer = session.Block.Buffer;
        Invariant.Check(buffer is not null, "a whole block is not in memory");
        var reception = shared.Processor.Receive(buffer.Memory, link.Neighbour);
        shared.Buffers.Free(session.Block);

        if (session.IsGreen)
        {
            Close(session);
        }
        else if (reception == Reception.Accepted)
        {
            session.Stage = ReceptionStage.Syncing;
            shared.Processor.Store.WhenDurable(session.Settle);
        }
        else
        {
            Cancel(session, CancelReason.ByClient);
        }
    }

    private void Settle(ReceptionSession session, bool isDurable)
    {
        Invariant.Check(session.Stage == ReceptionStage.Syncing, "the store answers a session that does not wait");
        session.Stage = ReceptionStage.Durable;
        if (isDurable)
            QueueReport(session, isNew: true);
        else
            Cancel(session, CancelReason.ByClient);
    }

    /// <param name="isNew">False to repeat the last report, if there has been one.</param>
    private void QueueReport(ReceptionSession session, bool isNew)
    {
        if (isNew || !session.HasReport)
            session.BeginReport();
        if (!session.IsQueued)
            _toReport.Enqueue(session.Number);
        session.IsQueued = true;
    }

    private void SendReport(ReceptionSession session, SegmentHandler send)
    {
        bool isDurable = session.Stage == ReceptionStage.Durable;
        Invariant.Check(session.IsWhole == isDurable, "a report must claim a whole block exactly when it is durable");
        var report = new Segment(SegmentType.Report, link.Neighbour, session.Number)
        {
            ReportSerial = session.ReportSerial,
            CheckpointSerial = session.CheckpointSerial,
            End = session.EndBytes,
        };
        shared.Send(link, report, send, session.Received);
        session.Tries++;
        _timers.Enqueue((session.Number, session.ReportSerial, link.AnswerDueS));
    }

    private void OnReportOverdue(ulong number, ulong reportSerial)
    {
        if (!_sessions.TryGetValue(number, out var session))
            return;
        if (session.ReportSerial != reportSerial || session.IsAcknowledged)
            return;

        if (session.Tries < MaxReportTries)
            QueueReport(session, isNew: false);
        else if (session.Stage == ReceptionStage.Durable)
            Close(session);
    }

    private void PurgeIdle()
    {
        _purgedAtS = link.TimerS;
        double roundTripS = link.AnswerDueS - link.TimerS;
        double maxIdleS = Math.Max(MinIdleS, IdleRoundTrips * roundTripS);
        foreach (var session in _sessions.Values)
        {
            if (session.Stage == ReceptionStage.Receiving && link.TimerS - session.HeardAtS > maxIdleS)
                Cancel(session, CancelReason.BySystem);
        }
    }

    private void Cancel(ReceptionSession session, CancelReason reason)
    {
        controls.Cancel(SegmentType.CancelFromReceiver, link.Neighbour, session.Number, reason);
        Close(session);
    }

    private void Close(ReceptionSession session)
    {
        Invariant.Check(session.Stage != ReceptionStage.Syncing, "a session is closed while it waits for the store");
        shared.Buffers.Free(session.Block);
        bool wasOpen = _sessions.Remove(session.Number);
        Invariant.Check(wasOpen, "a reception session is closed twice");
        if (_spare.Count < MaxSpareSessions)
            _spare.Push(session);
    }
}
