using Fsw.BundleAgent.Forwarding;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// The blocks that one neighbour sends (RFC 5326 section 6). Every report covers the block from its start, and only
/// the one that follows the store's sync claims all of it. So no sender can add reports up to a block that is not durable.
/// </summary>
internal sealed class LtpReceiver(Link link, ControlQueue controls, LtpWorkspace shared)
{
    private const int MostSessions = 1 << 16;
    private const int MostRanges = 1 << 13;
    private const int MostTries = 5;

    // How many round trips an incomplete block is kept with no news of it, and at least how long.
    private const int IdleRoundTrips = 20;
    private const double LeastIdleS = 600;

    private readonly Dictionary<ulong, Session> _sessions = [];
    private readonly Stack<Session> _spare = [];
    private readonly Queue<ulong> _toReport = [];
    private readonly Queue<(ulong Session, ulong Serial, double DueS)> _timers = [];
    private double _purgedAtS;

    private enum Stage
    {
        Receiving,
        Syncing,
        Durable,
    }

    public double NextTimerS =>
        Math.Min(
            _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity,
            _sessions.Count > 0 ? _purgedAtS + LeastIdleS : double.PositiveInfinity
        );

    public void OnData(in Segment segment)
    {
        if (controls.IsCancelling(segment.Engine, segment.Session) || Find(segment.Session) is not { } session)
            return;
        session.HeardAtS = link.TimerS;
        if (session.Stage == Stage.Receiving)
            Take(session, segment);
        else if (session.Stage == Stage.Durable && segment.IsCheckpoint)
            Report(session, isNew: false);
    }

    public void OnReportAck(in Segment ack)
    {
        if (!_sessions.TryGetValue(ack.Session, out var session) || ack.ReportSerial != session.ReportSerial)
            return;
        session.IsAcknowledged = true;
        if (session.Stage == Stage.Durable)
            Close(session);
    }

    public void OnCancel(in Segment cancel)
    {
        controls.Acknowledge(SegmentType.CancelAckToSender, cancel);
        if (_sessions.TryGetValue(cancel.Session, out var session) && session.Stage != Stage.Syncing)
            Close(session);
    }

    public void Transmit(SegmentHandler send)
    {
        while (_timers.TryPeek(out var timer) && timer.DueS <= link.TimerS)
        {
            _timers.Dequeue();
            if (
                !_sessions.TryGetValue(timer.Session, out var session)
                || session.ReportSerial != timer.Serial
                || session.IsAcknowledged
            )
            {
                continue;
            }

            if (session.Tries < MostTries)
                Report(session, isNew: false);
            else if (session.Stage == Stage.Durable)
                Close(session);
        }

        if (link.TimerS >= _purgedAtS + LeastIdleS)
            Purge();
        while (link.CarriesControl && _toReport.TryDequeue(out ulong number))
        {
            if (!_sessions.TryGetValue(number, out var session) || !session.IsQueued)
                continue;
            session.IsQueued = false;
            if (session.Stage == Stage.Syncing)
                continue;
            var report = new Segment(SegmentType.Report, link.Neighbour, number)
            {
                ReportSerial = session.ReportSerial,
                CheckpointSerial = session.CheckpointSerial,
                End = session.EndBytes,
            };
            shared.Send(link, report, send, session.Held);
            session.Tries++;
            _timers.Enqueue((number, session.ReportSerial, link.AnswerDueS));
        }
    }

    private Session? Find(ulong number)
    {
        if (_sessions.TryGetValue(number, out var session) || _sessions.Count == MostSessions)
            return session;
        session = _sessions[number] = _spare.Count > 0 ? _spare.Pop() : new(this);
        session.Begin(number, shared.FirstSerial());
        return session;
    }

    private void Take(Session session, in Segment segment)
    {
        bool isGreen = segment.Type >= SegmentType.Green,
            endsBlock =
                segment.Type is SegmentType.EndOfRed or SegmentType.EndOfRedBlock or SegmentType.EndOfGreenBlock;
        if (Fault(session, segment, isGreen, endsBlock) is { } reason)
        {
            Cancel(session, reason);
            return;
        }

        session.Held.Add(segment.Start, segment.End);
        (session.IsGreen, session.EndBytes, session.HasEnd) = (
            isGreen,
            Math.Max(session.EndBytes, segment.End),
            session.HasEnd || endsBlock
        );
        bool isNewCheckpoint = segment.IsCheckpoint && segment.CheckpointSerial != session.CheckpointSerial;
        if (isNewCheckpoint)
            session.CheckpointSerial = segment.CheckpointSerial;
        if (session.HasEnd && session.Held.Covers(session.EndBytes))
            Complete(session);
        else if (segment.IsCheckpoint)
            Report(session, isNewCheckpoint);
    }

    private CancelReason? Fault(Session session, in Segment segment, bool isGreen, bool endsBlock)
    {
        if (segment.Client != Segment.BundleClient)
            return CancelReason.Unreachable;
        if (session.Held.Count > 0 && session.IsGreen != isGreen)
            return CancelReason.Miscoloured;
        if (segment.End > shared.MostBlockBytes)
        {
            shared.Custody.TellRefused(
                link.Neighbour,
                $"an LTP block of {segment.End:N0} bytes or more, limit {shared.MostBlockBytes:N0}"
            );
            return CancelReason.ByClient;
        }

        // A checkpoint that answers a report from before a restart: the sender counts on bytes that are gone.
        bool answersStranger =
            segment.ReportSerial != 0
            && (segment.ReportSerial <= session.SerialBefore || segment.ReportSerial > session.ReportSerial);
        bool contradicts =
            (session.HasEnd && segment.End > session.EndBytes) || (endsBlock && segment.End < session.EndBytes);
        return
            answersStranger
            || contradicts
            || session.Held.Count > MostRanges
            || !shared.Buffers.TryWrite(session.Block, segment.Start, segment.Data)
            ? CancelReason.BySystem
            : null;
    }

    private void Complete(Session session)
    {
        var admission = shared.Custody.Receive(session.Block.Buffer!.Memory, link.Neighbour);
        shared.Buffers.Free(session.Block);
        session.Stage = Stage.Syncing;
        if (session.IsGreen)
            Close(session);
        else if (admission == Admission.Taken)
            shared.Custody.Store.WhenDurable(session.Settle);
        else
            Cancel(session, CancelReason.ByClient);
    }

    private void Settle(Session session, bool isDurable)
    {
        session.Stage = Stage.Durable;
        if (isDurable)
            Report(session, isNew: true);
        else
            Cancel(session, CancelReason.ByClient);
    }

    private void Report(Session session, bool isNew)
    {
        if (isNew || session.ReportSerial == session.SerialBefore)
            (session.ReportSerial, session.Tries, session.IsAcknowledged) = (session.ReportSerial + 1, 0, false);
        if (!session.IsQueued)
            _toReport.Enqueue(session.Number);
        session.IsQueued = true;
    }

    private void Purge()
    {
        _purgedAtS = link.TimerS;
        double idleS = Math.Max(LeastIdleS, IdleRoundTrips * (link.AnswerDueS - link.TimerS));
        foreach (var session in _sessions.Values)
        {
            if (session.Stage == Stage.Receiving && link.TimerS - session.HeardAtS > idleS)
                Cancel(session, CancelReason.BySystem);
        }
    }

    private void Cancel(Session session, CancelReason reason)
    {
        controls.Cancel(SegmentType.CancelFromReceiver, link.Neighbour, session.Number, reason);
        Close(session);
    }

    private void Close(Session session)
    {
        shared.Buffers.Free(session.Block);
        _sessions.Remove(session.Number);
        if (_spare.Count < 256)
            _spare.Push(session);
    }

    private sealed class Session
    {
        public Session(LtpReceiver receiver) => Settle = isDurable => receiver.Settle(this, isDurable);

        public Action<bool> Settle { get; }

        public PartialBlock Block { get; } = new();

        public ByteRanges Held { get; } = new();

        public ulong Number { get; private set; }

        public Stage Stage { get; set; }

        /// <summary>The highest offset heard of, which is the block's length once it has its end.</summary>
        public int EndBytes { get; set; }

        public bool HasEnd { get; set; }

        public bool IsGreen { get; set; }

        public ulong CheckpointSerial { get; set; }

        /// <summary>One less than its first report's serial number.</summary>
        public ulong SerialBefore { get; private set; }

        public ulong ReportSerial { get; set; }

        public bool IsQueued { get; set; }

        public bool IsAcknowledged { get; set; }

        public int Tries { get; set; }

        public double HeardAtS { get; set; }

        public void Begin(ulong number, ulong serial)
        {
            (Number, SerialBefore, ReportSerial, Stage, EndBytes, HasEnd, CheckpointSerial, IsQueued) = (
                number,
                serial,
                serial,
                Stage.Receiving,
                0,
                false,
                0,
                false
            );
            Held.Clear();
        }
    }
}
