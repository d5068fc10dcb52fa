using Fsw.Astro;
using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>The blocks that one neighbour sends (RFC 5326 section 6).</summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>
/// A report is made while the red part has a gap, or after the store's sync, and never in between. So no sender can add
/// a session's reports up to a block that is not durable.
/// </item>
/// <item>A session is either open, and in the table, or spare, with no buffer and no file.</item>
/// <item>A session that waits for the store stays open until the store answers, whatever the neighbour sends.</item>
/// <item>A part of a block is in memory when it is handed on.</item>
/// </list>
/// The queues name sessions by number, and may name one that has closed. Such an entry is skipped.
/// </remarks>
internal sealed class LtpReceiver(Link link, SegmentOutput output, ControlQueue controls, LtpWorkspace shared)
{
    // A session ends later here than at its sender, which meanwhile opens the next.
    private const int MaxSessions = 2 * NeighbourSettings.SessionLimit;
    private const int MaxSpareSessions = 4096;
    private const int MaxRangesInBlock = 1 << 13;
    private const int MaxReportTries = 8;

    // How many round trips an incomplete block is kept with no news of it, and at least how long.
    private const int IdleRoundTrips = 20;
    private const double MinIdleS = 600;

    private readonly Dictionary<ulong, ReceptionSession> _sessions = [];
    private readonly Stack<ReceptionSession> _spare = [];
    private readonly Queue<ulong> _toReport = [];
    private readonly Queue<ReportTimer> _timers = [];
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
        var part = session.PartFor(segment);
        if (!part.IsHandedOn)
            Take(session, part, segment);
        else if (segment.IsCheckpoint && !session.Reports.IsOverLimit)
            OnCheckpoint(session, segment);
    }

    public void OnReportAck(in Segment ack)
    {
        if (!_sessions.TryGetValue(ack.Session, out var session))
            return;
        if (session.Reports.IndexOf(ack.ReportSerial) is not { } index)
            return;

        ref var report = ref session.Reports[index];
        report.IsAcknowledged = true;
        if (!report.ClaimsAll)
            return;
        session.Stage = ReceptionStage.Acknowledged;
        if (!session.AwaitsGreen)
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
        RunTimers();
        if (link.TimerS >= NextPurgeS)
            PurgeIdle();

        while (link.CarriesControl && _toReport.Count > 0)
        {
            ulong number = _toReport.Dequeue();
            if (!_sessions.TryGetValue(number, out var session) || !session.IsQueued)
                continue;
            session.IsQueued = false;
            if (session.Stage != ReceptionStage.Syncing)
                SendReports(session, send);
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
        ulong firstSerial = shared.Numbers.DrawFirstSerial();
        session.Begin(number, firstSerial);
        _sessions[number] = session;
        return session;
    }

    private void Take(ReceptionSession session, BlockPart part, in Segment segment)
    {
        var refusal = Screen(session, part, segment);
        if (refusal is null)
        {
            bool isSound = shared.Buffers.TryWrite(part.Block, segment.Start, segment.Data);
            refusal = isSound ? null : CancelReason.BySystem;
        }

        if (refusal is not null)
        {
            // A fault in green data does not undo a red part that has been taken.
            if (session.Stage == ReceptionStage.Receiving)
                Cancel(session, refusal.Value);
            return;
        }

        session.Record(part, segment);
        if (segment.IsCheckpoint)
            OnCheckpoint(session, segment);

        bool isOpen = session.Green is not { } green || HandOnGreen(session, green);
        if (isOpen && !segment.IsGreen && part.IsWholeFrom(0))
            HandOnRed(session);
    }

    /// <summary>
    /// The reason to cancel the session for a segment, or null. Too large a block raises an event too.
    /// </summary>
    private CancelReason? Screen(ReceptionSession session, BlockPart part, in Segment segment)
    {
        if (segment.Client != Segment.BundleClient)
            return CancelReason.Unreachable;
        if (session.IsMiscoloured(segment))
            return CancelReason.Miscoloured;
        if (segment.End > shared.MaxBlockBytes)
        {
            string cause = $"an LTP block of {segment.End:N0} bytes or more, limit {shared.MaxBlockBytes:N0}";
            shared.Processor.Intake.RaiseRefusal(link.Neighbour, cause);
            return CancelReason.ByClient;
        }

        if (session.AnswersUnknownReport(segment) || part.ContradictsEnd(segment))
            return CancelReason.BySystem;
        if (part.Received.Count > MaxRangesInBlock)
            return CancelReason.BySystem;
        if (segment.IsCheckpoint && session.Reports.IsOverLimit)
            return CancelReason.TooManyRetries;
        return null;
    }

    private void OnCheckpoint(ReceptionSession session, in Segment checkpoint)
    {
        session.Reports.OnCheckpoint(checkpoint);
        Enqueue(session);
    }

    private void HandOnRed(ReceptionSession session)
    {
        // The green part may have taken its place in memory.
        bool isSound = shared.Buffers.TryWrite(session.Red.Block, offset: 0, []);
        if (!isSound)
        {
            Cancel(session, CancelReason.BySystem);
            return;
        }

        var reception = HandOn(session.Red, start: 0);
        if (reception == Reception.Accepted)
        {
            session.Stage = ReceptionStage.Syncing;
            shared.Processor.Store.WhenDurable(session.Settle);
            return;
        }

        // The sender must be able to tell a full store, which is no fault of the block's.
        Cancel(session, reception == Reception.NoRoom ? CancelReason.Unreachable : CancelReason.ByClient);
    }

    /// <summary>Hands it on if it has become whole, and says whether the session is still open.</summary>
    private bool HandOnGreen(ReceptionSession session, BlockPart green)
    {
        int start = session.Red.HasEnd ? session.Red.EndBytes : 0;
        if (green.IsHandedOn || !green.IsWholeFrom(start))
            return true;

        // Nothing is promised for green data, so its sender is not told what becomes of it.
        bool isSound = shared.Buffers.TryWrite(green.Block, start, []);
        if (isSound)
            _ = HandOn(green, start);
        bool isLastPart = start == 0 || session.Stage == ReceptionStage.Acknowledged;
        if (isLastPart)
            Close(session);
        return !isLastPart;
    }

    private Reception HandOn(BlockPart part, int start)
    {
        var buffer = part.Block.Buffer;
        Invariant.Check(buffer is not null, "a whole block is not in memory");
        var reception = shared.Processor.Intake.Receive(buffer.Memory[start..], link.Neighbour);
        shared.Buffers.Free(part.Block);
        part.IsHandedOn = true;
        return reception;
    }

    private void Settle(ReceptionSession session, bool isDurable)
    {
        Invariant.Check(session.Stage == ReceptionStage.Syncing, "the store answers a session that does not wait");
        session.Stage = ReceptionStage.Durable;
        if (isDurable)
            Enqueue(session);
        else
            Cancel(session, CancelReason.Unreachable);
    }

    private void Enqueue(ReceptionSession session)
    {
        if (!session.IsQueued)
            _toReport.Enqueue(session.Number);
        session.IsQueued = true;
    }

    private void SendReports(ReceptionSession session, SegmentHandler send)
    {
        var reports = session.Reports;
        bool isDurable = session.Stage >= ReceptionStage.Durable;
        bool isWhole = session.Red.IsWholeFrom(0);
        Invariant.Check(isWhole == isDurable, "a report must claim a whole block exactly when it is durable");
        if (isDurable)
            reports.AnswerInFull(session.Red.EndBytes);
        else
            reports.AnswerInPart(session.Red.Received, output.MaxClaims);

        for (int index = 0; index < reports.Count; index++)
        {
            if (reports[index].IsDue)
                SendReport(session, index, send);
        }
    }

    private void SendReport(ReceptionSession session, int index, SegmentHandler send)
    {
        ref var report = ref session.Reports[index];
        var segment = new Segment(SegmentType.Report, link.Neighbour, session.Number)
        {
            ReportSerial = session.Reports.SerialOf(index),
            CheckpointSerial = report.CheckpointSerial,
            Start = report.Start,
            End = report.End,
            Claims = session.Reports.ClaimsOf(report),
        };
        output.Send(segment, send);
        report.IsDue = false;
        report.Tries++;
        _timers.Enqueue(new(session.Number, segment.ReportSerial, report.Tries, link.AnswerDueS));
    }

    /// <summary>A closed session's timer leaves at once, or a fast link's would pile up.</summary>
    private void RunTimers()
    {
        while (_timers.TryPeek(out var timer))
        {
            var session = _sessions.GetValueOrDefault(timer.Session);
            if (session is not null && timer.DueS > link.TimerS)
                return;
            _timers.Dequeue();
            if (session is not null && session.Stage != ReceptionStage.Acknowledged)
                OnReportOverdue(session, timer);
        }
    }

    private void OnReportOverdue(ReceptionSession session, ReportTimer timer)
    {
        if (session.Reports.IndexOf(timer.Serial) is not { } index)
            return;
        ref var report = ref session.Reports[index];
        if (report.IsAcknowledged || report.Tries != timer.Tries)
            return;

        if (report.Tries < MaxReportTries)
        {
            report.IsDue = true;
            Enqueue(session);
        }
        else if (session.Stage != ReceptionStage.Syncing)
        {
            Cancel(session, CancelReason.TooManyRetries);
        }
    }

    private void PurgeIdle()
    {
        _purgedAtS = link.TimerS;
        double roundTripS = link.AnswerDueS - link.TimerS;
        double maxIdleS = Math.Max(MinIdleS, IdleRoundTrips * roundTripS);
        foreach (var session in _sessions.Values)
        {
            if (link.TimerS - session.HeardAtS <= maxIdleS)
                continue;
            if (session.Stage == ReceptionStage.Receiving)
                Cancel(session, CancelReason.BySystem);
            else if (session.Stage == ReceptionStage.Acknowledged)
                Close(session);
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
        shared.Buffers.Free(session.Red.Block);
        if (session.Green is { } green)
            shared.Buffers.Free(green.Block);
        bool wasOpen = _sessions.Remove(session.Number);
        Invariant.Check(wasOpen, "a reception session is closed twice");
        if (_spare.Count < MaxSpareSessions)
            _spare.Push(session);
    }

    /// <param name="Tries">Which sending of the report it times. A later one has a timer of its own.</param>
    private readonly record struct ReportTimer(ulong Session, ulong Serial, int Tries, double DueS);
}
