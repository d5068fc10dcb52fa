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
/// <item>An open session has data to send, or a timer.</item>
/// <item>A segment's data comes from its own session's block.</item>
/// <item>The unacknowledged bytes are the sum of the open sessions' blocks.</item>
/// </list>
/// The queues name sessions by number, and may name one that has closed. Such an entry is skipped.
/// </remarks>
internal sealed class LtpSender(Link link, SegmentOutput output, ControlQueue controls, LtpWorkspace shared)
{
    private const int MaxSpareSessions = 4096;
    private const int MaxBundlesInBlock = 1024;
    private const int MaxCheckpointTries = 8;

    // A block may have so many reports, and one more for each of its segments.
    private const int MaxReports = 200;

    // Bundles are added to a block up to this much of the link's time, and this share of the contact's room.
    private const double FullBlockS = 0.1;
    private const double FullBlockRoomShare = 0.9;

    private readonly Dictionary<ulong, TransmissionSession> _sessions = [];
    private readonly Stack<TransmissionSession> _spare = [];
    private readonly Queue<ulong> _toSend = [];
    private readonly Queue<(ulong Session, ulong Serial, double DueS)> _timers = [];
    private readonly ClosedSessions _closed = new();
    private readonly CancelledBundles _cancelled = new();
    private long _openedSessions;

    // The one block that is in memory, and its session's number.
    private readonly ByteBuffer _block = new();
    private ulong _sessionInBlock;
    private long _unacknowledgedBytes;

    public double NextTimerS => _timers.TryPeek(out var first) ? first.DueS : double.PositiveInfinity;

    private bool MaySendSegment => link.MaySend && link.RoomBytes > output.MaxOverheadBytes + 1;

    private bool MayOpenAnother =>
        _sessions.Count < Math.Min(link.Settings.MaxSessions, NeighbourSettings.SessionLimit);

    public bool Owns(ulong session) => _sessions.ContainsKey(session) || controls.IsCancelling(shared.Engine, session);

    public bool HasClosed(ulong session) => _closed.Contains(session);

    public void OnReport(in Segment report, ByteRanges claims)
    {
        controls.Acknowledge(SegmentType.ReportAck, report);
        if (!_sessions.TryGetValue(report.Session, out var session))
            return;
        if (FaultOf(report, session) is { } fault)
        {
            shared.Processor.Intake.RaiseRefusal(link.Neighbour, fault);
            return;
        }

        bool isRepeat = !claims.Covers(session.Bytes) && session.HasActedOn(report.ReportSerial);
        if (isRepeat)
            return;

        session.Apply(report, claims);
        if (session.IsClaimed)
            Complete(session);
        else if (session.ReportCount > MaxReports + (session.Bytes / link.Settings.SegmentBytes))
            Cancel(session, CancelReason.TooManyRetries);
        else
            Enqueue(session);
    }

    public void OnCancel(in Segment cancel)
    {
        controls.Acknowledge(SegmentType.CancelAckToReceiver, cancel);
        if (!_sessions.TryGetValue(cancel.Session, out var session))
            return;

        bool isRefusal = cancel.Reason != CancelReason.BySystem;
        if (isRefusal)
            link.BackOff();
        bool isToBlame = false;
        if (cancel.Reason != CancelReason.Unreachable)
            isToBlame = _cancelled.OnCancelled(session, isRefusal);
        if (!isToBlame)
        {
            GiveUp(session);
            return;
        }

        string cause = $"it keeps cancelling the LTP session, with reason {(int)cancel.Reason}, and takes others";
        shared.Processor.SetAside(session.Bundles[0], link.Neighbour, cause);
        Close(session);
    }

    public void Transmit(SegmentHandler send)
    {
        RunTimers();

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

    /// <summary>Why no true receiver can have made a report, or null.</summary>
    private static string? FaultOf(in Segment report, TransmissionSession session)
    {
        // A receiver may also report unasked, and then names no checkpoint (section 3.2.2).
        if (report.CheckpointSerial != 0 && session.TriesOf(report.CheckpointSerial) == 0)
            return "an LTP report answers a checkpoint that has not been sent";
        if (report.End > session.SentBytes)
            return "an LTP report covers bytes that have not been sent";
        return null;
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
            if (session is not null)
                OnCheckpointOverdue(session, timer.Serial);
        }
    }

    private void OnCheckpointOverdue(TransmissionSession session, ulong serial)
    {
        if (session.IsAnswered(serial))
        {
            if (!session.IsStalled)
                return;
            session.AskForReport();
        }
        else if (session.TriesOf(serial) < MaxCheckpointTries)
        {
            session.RepeatCheckpoint(serial);
        }
        else
        {
            Cancel(session, CancelReason.TooManyRetries);
            return;
        }

        Enqueue(session);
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
                if (session.HasUnsent)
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
        if (!MayOpenAnother || _unacknowledgedBytes >= link.Settings.WindowBytes)
            return null;
        bool hasBundle = link.TryTake(shared.Reader, maxBytes: null, out var first);
        return hasBundle ? TryOpen(first) : null;
    }

    /// <summary>Opens a session that starts with the bundle that has just been read, whatever its size.</summary>
    private TransmissionSession? TryOpen(StoredBundle first)
    {
        ulong? number = shared.Numbers.DrawSession(isWide: link.Settings.Peer == PeerAgent.Fsw);
        if (number is null)
        {
            shared.Processor.GiveBack(first);
            link.BackOff();
            return null;
        }

        // After 2^32 numbers they come round again, and an old session may still have one.
        if (_sessions.ContainsKey(number.Value))
            return TryOpen(first);

        if (!_spare.TryPop(out var session))
            session = new();
        long arrivesMs = shared.Processor.NowMs + (long)(link.RangeS * DtnTime.MsPerS);
        ulong firstSerial = shared.Numbers.DrawFirstSerial();
        _openedSessions++;
        session.Begin(number.Value, _openedSessions, arrivesMs, firstSerial);
        _sessions[session.Number] = session;

        var leftOver = BuildBlock(session, first);
        session.SetLength(_block.Length);
        _unacknowledgedBytes += session.Bytes;
        Enqueue(session);
        if (leftOver is null)
            return session;

        if (MayOpenAnother)
            _ = TryOpen(leftOver.Value);
        else
            shared.Processor.GiveBack(leftOver.Value);
        return session;
    }

    /// <summary>Adds bundles while they fit. Gives one that it has read but that must go alone, if any.</summary>
    private StoredBundle? BuildBlock(TransmissionSession session, StoredBundle bundle)
    {
        _block.Clear();
        _sessionInBlock = session.Number;
        double linkBytes = Math.Min(link.BytesPerS * FullBlockS, link.RoomBytes * FullBlockRoomShare);
        double fullBytes = _cancelled.Contains(bundle) ? 0 : Math.Min(link.Settings.BlockBytes, linkBytes);

        do
        {
            session.Bundles.Add(bundle);
            link.Encode(shared.Reader, shared.Writer, session.ArrivesMs, _block);
            if (session.Bundles.Count == MaxBundlesInBlock)
                return null;
            bool hasBundle = link.TryTake(shared.Reader, fullBytes - _block.Length, out bundle);
            if (!hasBundle)
                return null;
        } while (!_cancelled.Contains(bundle));

        return bundle;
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
        int segmentBytes = (int)Math.Min(link.Settings.SegmentBytes, link.RoomBytes);
        int sentBefore = session.SentBytes;
        var segment = session.Cut(shared.Engine, _block.Span, segmentBytes - output.MaxOverheadBytes);
        output.Send(segment, send);
        if (segment.Start < sentBefore)
            shared.Processor.Counts.ResentBytes += segment.Data.Length;
        if (segment.IsCheckpoint)
            _timers.Enqueue((session.Number, segment.CheckpointSerial, link.AnswerDueS));
    }

    private void Complete(TransmissionSession session)
    {
        _cancelled.OnTaken(session);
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
        _closed.Add(session.Number);
        _unacknowledgedBytes -= session.Bytes;
        Invariant.Check(_sessions.Count > 0 || _unacknowledgedBytes == 0, "LTP's window has been miscounted");
        session.Clear();
        if (_spare.Count < MaxSpareSessions)
            _spare.Push(session);
    }
}
