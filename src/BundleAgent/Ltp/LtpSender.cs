using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// The blocks sent to one neighbour, all red (RFC 5326 section 6). Only the block being sent is in memory: to fill a
/// gap it is built again from the store. A session that fails gives its bundles back to the router.
/// </summary>
internal sealed class LtpSender(Link link, ControlQueue controls, LtpWorkspace shared)
{
    private const int MostSessions = 1 << 16;
    private const int MostBundlesInBlock = 1024;
    private const int MostTries = 8;
    private const int MostReports = 200;
    private const double BlockS = 0.1;

    private readonly Dictionary<ulong, Session> _sessions = [];
    private readonly Stack<Session> _spare = [];
    private readonly Queue<ulong> _toSend = [];
    private readonly Queue<(ulong Session, ulong Serial, double DueS)> _timers = [];
    private readonly ByteBuffer _block = new();
    private ulong _sessionInBlock;
    private long _unacknowledgedBytes;

    public double NextTimerS => _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity;

    public bool Owns(ulong session) => _sessions.ContainsKey(session) || controls.IsCancelling(shared.Engine, session);

    public void OnReport(in Segment report, ByteRanges claims)
    {
        controls.Acknowledge(SegmentType.ReportAck, report);
        if (!_sessions.TryGetValue(report.Session, out var session) || report.End > session.Bytes)
            return;
        if (!claims.Covers(session.Bytes) && session.Reports.Contains(report.ReportSerial))
            return;

        // Within its bounds a report overrules earlier ones, since the receiver may have restarted.
        session.Unclaimed.Add(report.Start, report.End);
        for (int at = 0; at < claims.Count; at++)
            session.Unclaimed.Remove(claims[at].Start, claims[at].End);
        session.Reports.Add(report.ReportSerial);
        if (session.Unclaimed.Count == 0)
        {
            foreach (var bundle in session.Bundles)
                shared.Custody.Release(bundle, BundleStatus.Forwarded);
            Close(session);
        }
        else if (session.Reports.Count > MostReports)
        {
            Cancel(session, CancelReason.TooManyRetries);
        }
        else
        {
            session.Unsent.CopyFrom(session.Unclaimed);
            (session.CheckpointSerial, session.Tries) = (session.CheckpointSerial + 1, 0);
            Queue(session);
        }
    }

    public void OnCancel(in Segment cancel)
    {
        controls.Acknowledge(SegmentType.CancelAckToReceiver, cancel);
        if (!_sessions.TryGetValue(cancel.Session, out var session))
            return;
        if (cancel.Reason != CancelReason.BySystem)
            link.BackOff();
        GiveUp(session);
    }

    public void Transmit(SegmentHandler send)
    {
        while (NextTimerS <= link.TimerS)
        {
            var timer = _timers.Dequeue();
            if (!_sessions.TryGetValue(timer.Session, out var session) || session.CheckpointSerial != timer.Serial)
                continue;
            session.Unsent.Add(session.Checkpoint.Start, session.Checkpoint.End);
            if (session.Tries < MostTries)
                Queue(session);
            else
                Cancel(session, CancelReason.TooManyRetries);
        }

        // What cannot be finished here must not miss a contact with another neighbour.
        while (!link.IsOpen && !link.IsNextToOpen && Next() is { } stranded)
            Cancel(stranded, CancelReason.BySystem);
        while (link.MaySend && link.RoomBytes > Segment.MostHeaderBytes + 1 && (Next() ?? Begin()) is { } session)
        {
            if (_sessionInBlock != session.Number && !TryRebuild(session))
                Cancel(session, CancelReason.BySystem);
            else
                SendSegment(session, send);
        }
    }

    private Session? Next()
    {
        for (; _toSend.TryPeek(out ulong number); _toSend.Dequeue())
        {
            if (!_sessions.TryGetValue(number, out var session))
                continue;
            if (session.Unsent.Count > 0)
                return session;
            session.IsQueued = false;
        }

        return null;
    }

    private void Queue(Session session)
    {
        if (!session.IsQueued)
            _toSend.Enqueue(session.Number);
        session.IsQueued = true;
    }

    private Session? Begin()
    {
        if (
            _sessions.Count == MostSessions
            || _unacknowledgedBytes >= link.Settings.WindowBytes
            || !link.TryTake(shared.Reader, null, out var bundle)
        )
        {
            return null;
        }

        if (shared.Custody.Store.NextSerial() is not uint number)
        {
            shared.Custody.GiveBack(bundle);
            link.BackOff();
            return null;
        }

        var session = _sessions[number] = _spare.Count > 0 ? _spare.Pop() : new();
        (session.Number, session.ArrivesMs, session.CheckpointSerial) = (
            number,
            shared.Custody.NowMs + (long)(link.RangeS * 1000),
            shared.FirstSerial()
        );
        (session.Tries, session.IsQueued, _sessionInBlock) = (0, false, number);
        _block.Clear();
        double fullBytes = Math.Min(link.Settings.BlockBytes, Math.Min(link.BytesPerS * BlockS, link.RoomBytes * 0.9));
        do
        {
            session.Bundles.Add(bundle);
            link.Encode(shared.Reader, shared.Writer, session.ArrivesMs, _block);
        } while (
            session.Bundles.Count < MostBundlesInBlock
            && link.TryTake(shared.Reader, fullBytes - _block.Length, out bundle)
        );

        _unacknowledgedBytes += session.Bytes = _block.Length;
        session.Unclaimed.Add(0, session.Bytes);
        session.Unsent.Add(0, session.Bytes);
        Queue(session);
        return session;
    }

    private bool TryRebuild(Session session)
    {
        _block.Clear();
        _sessionInBlock = session.Number;
        for (int at = 0; at < session.Bundles.Count; at++)
        {
            if (!shared.Reader.TryRead(session.Bundles[at]))
            {
                session.Bundles.RemoveAt(at);
                return false;
            }

            link.Encode(shared.Reader, shared.Writer, session.ArrivesMs, _block);
        }

        return true;
    }

    private void SendSegment(Session session, SegmentHandler send)
    {
        var (start, end) = session.Unsent[0];
        end = Math.Min(
            end,
            start + (int)Math.Min(link.Settings.SegmentBytes, link.RoomBytes) - Segment.MostHeaderBytes
        );
        session.Unsent.Remove(start, end);
        var type =
            session.Unsent.Count > 0 ? SegmentType.Red
            : end == session.Bytes ? SegmentType.EndOfRedBlock
            : SegmentType.Checkpoint;
        var segment = new Segment(type, shared.Engine, session.Number)
        {
            Start = start,
            Data = _block.Span[start..end],
            CheckpointSerial = session.CheckpointSerial,
            ReportSerial = session.Reports is [.., var last] ? last : 0,
        };
        shared.Send(link, segment, send);
        if (session.Tries + session.Reports.Count > 0)
            shared.Custody.Counts.ResentBytes += end - start;
        if (!segment.IsCheckpoint)
            return;
        (session.Checkpoint, session.Tries) = ((start, end), session.Tries + 1);
        _timers.Enqueue((session.Number, session.CheckpointSerial, link.AnswerDueS));
    }

    private void Cancel(Session session, CancelReason reason)
    {
        controls.Cancel(SegmentType.CancelFromSender, shared.Engine, session.Number, reason);
        GiveUp(session);
    }

    private void GiveUp(Session session)
    {
        foreach (var bundle in session.Bundles)
            shared.Custody.GiveBack(bundle);
        Close(session);
    }

    private void Close(Session session)
    {
        _sessions.Remove(session.Number);
        _unacknowledgedBytes -= session.Bytes;
        session.Bundles.Clear();
        session.Reports.Clear();
        session.Unclaimed.Clear();
        session.Unsent.Clear();
        if (_spare.Count < 256)
            _spare.Push(session);
    }

    private sealed class Session
    {
        public List<StoredBundle> Bundles { get; } = new(1);

        /// <summary>The serial numbers of the reports that have been acted on.</summary>
        public List<ulong> Reports { get; } = [];

        public ByteRanges Unclaimed { get; } = new();

        public ByteRanges Unsent { get; } = new();

        public ulong Number { get; set; }

        public int Bytes { get; set; }

        /// <summary>Fixes the bundles' age, so that the block is the same each time that it is built.</summary>
        public long ArrivesMs { get; set; }

        public ulong CheckpointSerial { get; set; }

        public (int Start, int End) Checkpoint { get; set; }

        public int Tries { get; set; }

        public bool IsQueued { get; set; }
    }
}
