using Fsw.Astro;
using Fsw.BundleAgent.Bundles;
using Fsw.BundleAgent.Forwarding;
using Fsw.BundleAgent.Store;

namespace Fsw.BundleAgent.Ltp;

/// <summary>
/// The blocks sent to one neighbour, all red (RFC 5326 section 6). Only the block being sent is in memory: to fill a
/// gap it is built again from the store.
/// </summary>
/// <remarks>
/// Invariants:
/// <list type="bullet">
/// <item>A session is either open, and in the table, or spare, with no bundles.</item>
/// <item>
/// A session's bundles are in no queue. It closes once, and then releases them if all of its block is claimed, or
/// else gives them back to the router.
/// </item>
/// <item>What is unsent or unclaimed lies within the block, whatever a report says.</item>
/// <item>A segment's data comes from its own session's block.</item>
/// <item>The unacknowledged bytes are the sum of the open sessions' blocks.</item>
/// </list>
/// The queues name sessions by number, and may name one that has closed. Such an entry is skipped.
/// </remarks>
internal sealed class LtpSender(Link link, ControlQueue controls, LtpWorkspace shared)
{
    private const int MaxSessions = 1 << 16;
    private const int MaxSpareSessions = 256;
    private const int MaxBundlesInBlock = 1024;
    private const int MaxCheckpointTries = 8;
    private const int MaxReports = 200;

    // Bundles are added to a block up to this much of the link's time, and this share of the contact's room.
    private const double FullBlockS = 0.1;
    private const double FullBlockRoomShare = 0.9;

    private readonly Dictionary<ulong, TransmissionSession> _sessions = [];
    private readonly Stack<TransmissionSession> _spare = [];
    private readonly Queue<ulong> _toSend = [];
    private readonly Queue<(ulong Session, ulong Serial, double DueS)> _timers = [];

    // The one block that is in memory, and its session's number.
    private readonly ByteBuffer _block = new();
    private ulong _sessionInBlock;
    private long _unacknowledgedBytes;

    public double NextTimerS => _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity;

    private bool MaySendSegment => link.MaySend && link.RoomBytes > Segment.MaxHeaderBytes + 1;

    public bool Owns(ulong session) => _sessions.ContainsKey(session) || controls.IsCancelling(shared.Engine, session);

    public void OnReport(in Segment report, ByteRanges claims)
    {
        controls.Acknowledge(SegmentType.ReportAck, report);
        if (!_sessions.TryGetValue(report.Session, out var session) || report.End > session.Bytes)
            return;
        bool isRepeat = !claims.Covers(session.Bytes) && session.Reports.Contains(report.ReportSerial);
        if (isRepeat)
            return;

        session.Apply(report, claims);
        if (session.Unclaimed.Count == 0)
        {
            Complete(session);
        }
        else if (session.Reports.Count > MaxReports)
        {
            Cancel(session, CancelReason.TooManyRetries);
        }
        else
        {
            session.BeginRetransmission();
            Enqueue(session);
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
            OnCheckpointOverdue(timer.Session, timer.Serial);
        }

        // What cannot be finished here must not miss a contact with another neighbour.
        if (!link.IsOpen && !link.IsNextToOpen)
            CancelUnsent();

        while (MaySendSegment)
        {
            var session = NextToSend();
            session ??= TryOpen();
            if (session is null)
                return;

            bool hasBlock = TryLoadBlock(session);
            if (hasBlock)
                SendSegment(session, send);
            else
                Cancel(session, CancelReason.BySystem);
        }
    }

    private void OnCheckpointOverdue(ulong number, ulong checkpointSerial)
    {
        if (!_sessions.TryGetValue(number, out var session) || session.CheckpointSerial != checkpointSerial)
            return;
        session.Unsent.Add(session.Checkpoint.Start, session.Checkpoint.End);
        if (session.Tries < MaxCheckpointTries)
            Enqueue(session);
        else
            Cancel(session, CancelReason.TooManyRetries);
    }

    private void CancelUnsent()
    {
        var session = NextToSend();
        while (session is not null)
        {
            Cancel(session, CancelReason.BySystem);
            session = NextToSend();
        }
    }

    /// <summary>The first queued session that has data to send. Those before it leave the queue.</summary>
    private TransmissionSession? NextToSend()
    {
        while (_toSend.TryPeek(out ulong number))
        {
            if (_sessions.TryGetValue(number, out var session))
            {
                if (session.Unsent.Count > 0)
                    return session;
                session.IsQueued = false;
            }

            _toSend.Dequeue();
        }

        return null;
    }

    private void Enqueue(TransmissionSession session)
    {
        if (!session.IsQueued)
            _toSend.Enqueue(session.Number);
        session.IsQueued = true;
    }

    /// <summary>Opens a session for the next bundles, if there are any and the window has room.</summary>
    private TransmissionSession? TryOpen()
    {
        if (_sessions.Count == MaxSessions || _unacknowledgedBytes >= link.Settings.WindowBytes)
            return null;
        bool hasBundle = link.TryTake(shared.Reader, maxBytes: null, out var first);
        if (!hasBundle)
            return null;

        uint? number = shared.Processor.Store.NextSerial();
        if (number is null)
        {
            shared.Processor.GiveBack(first);
            link.BackOff();
            return null;
        }

        if (!_spare.TryPop(out var session))
            session = new();
        long arrivesMs = shared.Processor.NowMs + (long)(link.RangeS * DtnTime.MsPerS);
        ulong checkpointSerial = shared.DrawFirstSerial();
        session.Begin(number.Value, arrivesMs, checkpointSerial);
        _sessions[session.Number] = session;

        BuildBlock(session, first);
        session.SetLength(_block.Length);
        _unacknowledgedBytes += session.Bytes;
        Enqueue(session);
        return session;
    }

    /// <summary>Starts with the bundle that has just been read, whatever its size, and adds those that fit.</summary>
    private void BuildBlock(TransmissionSession session, StoredBundle bundle)
    {
        _block.Clear();
        _sessionInBlock = session.Number;
        double linkBytes = Math.Min(link.BytesPerS * FullBlockS, link.RoomBytes * FullBlockRoomShare);
        double fullBytes = Math.Min(link.Settings.BlockBytes, linkBytes);

        bool hasBundle = true;
        while (hasBundle)
        {
            session.Bundles.Add(bundle);
            link.Encode(shared.Reader, shared.Writer, session.ArrivesMs, _block);
            if (session.Bundles.Count == MaxBundlesInBlock)
                return;
            hasBundle = link.TryTake(shared.Reader, fullBytes - _block.Length, out bundle);
        }
    }

    /// <summary>
    /// Builds a session's block again unless it is in memory. A bundle that cannot be read leaves it.
    /// </summary>
    private bool TryLoadBlock(TransmissionSession session)
    {
        if (_sessionInBlock == session.Number)
            return true;

        _block.Clear();
        _sessionInBlock = session.Number;
        for (int at = 0; at < session.Bundles.Count; at++)
        {
            bool isSound = shared.Reader.TryRead(session.Bundles[at]);
            if (!isSound)
            {
                session.Bundles.RemoveAt(at);
                return false;
            }

            link.Encode(shared.Reader, shared.Writer, session.ArrivesMs, _block);
        }

        return true;
    }

    private void SendSegment(TransmissionSession session, SegmentHandler send)
    {
        Invariant.Check(_sessionInBlock == session.Number, "a segment is cut from another session's block");
        var (start, unsentEnd) = session.Unsent[0];
        Invariant.Check(start >= 0 && unsentEnd <= session.Bytes, "what is unsent lies outside its block");

        int segmentBytes = (int)Math.Min(link.Settings.SegmentBytes, link.RoomBytes);
        int end = Math.Min(unsentEnd, start + segmentBytes - Segment.MaxHeaderBytes);
        session.Unsent.Remove(start, end);

        var segment = new Segment(DataType(session, end), shared.Engine, session.Number)
        {
            Start = start,
            Data = _block.Span[start..end],
            CheckpointSerial = session.CheckpointSerial,
            ReportSerial = session.LastReportSerial,
        };
        shared.Send(link, segment, send);
        if (session.IsRetransmitting)
            shared.Processor.Counts.ResentBytes += end - start;
        if (!segment.IsCheckpoint)
            return;

        session.Checkpoint = (start, end);
        session.Tries++;
        _timers.Enqueue((session.Number, session.CheckpointSerial, link.AnswerDueS));
    }

    /// <summary>The last segment of all that is unsent is a checkpoint, which asks for a report.</summary>
    private static SegmentType DataType(TransmissionSession session, int end)
    {
        if (session.Unsent.Count > 0)
            return SegmentType.Red;
        return end == session.Bytes ? SegmentType.EndOfRedBlock : SegmentType.Checkpoint;
    }

    private void Complete(TransmissionSession session)
    {
        foreach (var bundle in session.Bundles)
            shared.Processor.Release(bundle, BundleStatus.Forwarded);
        Close(session);
    }

    private void Cancel(TransmissionSession session, CancelReason reason)
    {
        controls.Cancel(SegmentType.CancelFromSender, shared.Engine, session.Number, reason);
        GiveUp(session);
    }

    private void GiveUp(TransmissionSession session)
    {
        foreach (var bundle in session.Bundles)
            shared.Processor.GiveBack(bundle);
        Close(session);
    }

    private void Close(TransmissionSession session)
    {
        bool wasOpen = _sessions.Remove(session.Number);
        Invariant.Check(wasOpen, "a transmission session is closed twice");
        _unacknowledgedBytes -= session.Bytes;
        Invariant.Check(_sessions.Count > 0 || _unacknowledgedBytes == 0, "LTP's window has been miscounted");
        session.Clear();
        if (_spare.Count < MaxSpareSessions)
            _spare.Push(session);
    }
}
