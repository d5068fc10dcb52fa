namespace Fsw.Ttc.Cfdp;

/// <summary>The receiving end of a transaction: a <see cref="FileReceiver"/>, with CFDP's timers.</summary>
/// <remarks>
/// One timer runs at a time: inactivity until the EOF, then NAK or check until the outcome, then positive ACK until
/// the sender has acknowledged that. None runs before the first <see cref="Receive"/>. In class 2 silence suspends a
/// transaction, so that it can go on in the next pass, and the sender's next PDU resumes it.
/// </remarks>
public sealed class InboundTransaction(Transaction transaction, int maxFileBytes, CfdpSettings settings)
{
    private const double Never = double.PositiveInfinity;

    private double _dueS = Never;
    private int _expiries;
    private bool _hasAskedForMetadata;

    // What has come since a Metadata PDU that was neither first nor asked for. It may start another file.
    private ByteRanges? _sinceStrayMetadata;

    public FileReceiver Receiver { get; } = new(transaction, maxFileBytes);

    /// <summary>The fault that has suspended it, or null if it is not suspended.</summary>
    public Condition? Suspension { get; private set; }

    /// <summary>Whether the sender is known to have done with it.</summary>
    public bool IsClosed { get; private set; }

    private bool IsAwaitingAck => Receiver.IsAcknowledgedMode && Receiver.Verdict().Count > 0 && !IsClosed;

    /// <summary>Takes a PDU of this transaction, and gives the answers to it.</summary>
    /// <param name="isNew">Whether it told the receiver anything new.</param>
    public IReadOnlyList<Pdu> Receive(Pdu pdu, double nowS, out bool isNew)
    {
        bool hadEnded = Receiver.Outcome is not null;
        bool hadBegun = Receiver.Metadata is not null || Receiver.Received.End > 0;
        bool isStrayMetadata = pdu is MetadataPdu && hadBegun && !_hasAskedForMetadata;
        isNew = Receiver.Receive(pdu);
        if (isStrayMetadata)
            _sinceStrayMetadata = new();
        NoteData(pdu);

        var answers = Receiver.Answers(pdu);
        bool hasAsked = answers is [.., NakPdu];
        _hasAskedForMetadata |= hasAsked && Receiver.Metadata is null;
        if (pdu is PromptPdu)
            _expiries = 0;
        if (pdu is AckPdu ack && hadEnded)
            CloseIfAnswered(ack);
        else if (!hadEnded)
            KeepTime(nowS, isNew, hasAsked);
        else if (answers is [.., FinishedPdu] && IsAwaitingAck)
            _dueS = nowS + PeriodS();
        return IsClosed ? [.. answers.Select(AsTerminated)] : answers;
    }

    /// <summary>Takes a PDU that was kept from before a restart. It draws no answer and starts no timer.</summary>
    public void Restore(Pdu pdu)
    {
        Receiver.Receive(pdu);

        // Which NAKs went out was not kept, so a Metadata PDU may still be on its way in answer to one.
        _hasAskedForMetadata = Receiver.IsAcknowledgedMode && Receiver.End is not null;
    }

    /// <summary>What the timers have to send.</summary>
    public IReadOnlyList<Pdu> Tick(double nowS)
    {
        if (nowS < _dueS)
            return [];
        _dueS = nowS + PeriodS();
        _expiries++;
        if (Receiver.Outcome is not null)
            return RepeatFinished();
        if (Receiver.End is null)
            return Declare(Condition.InactivityDetected, "the sender has fallen silent", nowS);
        if (Receiver.IsAcknowledgedMode)
            return RepeatNaks(nowS);
        if (_expiries <= settings.CheckLimit)
            return [];
        return Declare(Condition.CheckLimitReached, "a PDU is missing, and class 1 cannot ask for it", nowS);
    }

    /// <summary>Ends it for a cause of the receiver's own, and gives the PDU that tells the sender.</summary>
    /// <param name="form">A PDU of the sender's, in whose kind the answer is.</param>
    public IReadOnlyList<Pdu> Cancel(Condition fault, string cause, double nowS, Pdu? form = null)
    {
        if (form is not null)
            Receiver.AdoptForm(form);

        // Class 1 gives a verdict only if the metadata asks for one.
        if (form is MetadataPdu)
            Receiver.Receive(form);
        if (Receiver.Failure is null)
            Receiver.Fail(fault, cause);
        KeepTime(nowS, isNew: true, hasAsked: false);
        return Receiver.Verdict();
    }

    /// <summary>Stops its timers, because its sender has done with it.</summary>
    public void Close()
    {
        IsClosed = true;
        _dueS = Never;
    }

    /// <summary>Whether a PDU with this transaction's id cannot be of its file.</summary>
    public bool IsContradictedBy(Pdu pdu) => Receiver.IsContradictedBy(pdu);

    /// <summary>
    /// Whether a PDU that was sent after all the others begins another transaction with this one's id. A ground
    /// system that restarts uses its numbers again.
    /// </summary>
    public bool IsSupersededBy(Pdu pdu)
    {
        if (pdu is not (MetadataPdu or FileDataPdu or EndOfFilePdu { Condition: Condition.NoError }))
            return false;
        if (IsContradictedBy(pdu))
            return true;

        // The same EOF again asks after the same file, if there is a checksum to tell it by.
        if (IsClosed)
            return pdu is not EndOfFilePdu || Receiver.File is null || HasNullChecksum();
        if (pdu is not MetadataPdu)
            return false;
        if (Receiver.Failure is not null)
            return true;
        if (Receiver.Metadata is null || _hasAskedForMetadata)
            return false;
        bool hasSenderEnded = !Receiver.IsAcknowledgedMode && Receiver.End is not null;
        return Receiver.File is not null || Suspension is not null || hasSenderEnded;
    }

    /// <summary>The PDUs that were taken for repeats, but are the start of its successor.</summary>
    public IEnumerable<Pdu> StartOfSuccessor(Pdu superseding)
    {
        bool isSameClass = superseding.IsAcknowledgedMode == Receiver.IsAcknowledgedMode;
        bool sharesMetadata = isSameClass && superseding is not MetadataPdu;
        if (_sinceStrayMetadata is null || Receiver.Outcome is not null || !sharesMetadata)
            return [];
        return Receiver.DataIn(_sinceStrayMetadata).Prepend(Receiver.Metadata!);
    }

    private static Pdu AsTerminated(Pdu answer) =>
        answer is AckPdu ack ? ack with { Status = TransactionStatus.Terminated } : answer;

    private bool HasNullChecksum() => Receiver.Metadata?.ChecksumType == (byte)ChecksumType.Null;

    private void NoteData(Pdu pdu)
    {
        if (_sinceStrayMetadata is null || pdu is not FileDataPdu { Data.Length: > 0 } data)
            return;
        long end = data.Offset + data.Data.LongLength;
        bool isHeld = end <= Receiver.Received.End && Receiver.Received.Covers(data.Offset, (uint)end);
        if (isHeld && _sinceStrayMetadata.Ranges.Count < FileBuffer.MaxRanges)
            _sinceStrayMetadata.Add(data.Offset, (uint)end);
    }

    private void CloseIfAnswered(AckPdu ack)
    {
        if (Receiver.Verdict() is [FinishedPdu finished] && finished.Condition == ack.Condition)
            Close();
    }

    /// <summary>Sets the timer after a PDU, or a cancellation, of a transaction that had not ended before it.</summary>
    private void KeepTime(double nowS, bool isNew, bool hasAsked)
    {
        bool wasStopped = _dueS == Never;
        Suspension = null;
        if (isNew)
            _expiries = 0;
        if (Receiver.Outcome is not null)
        {
            IsClosed = !Receiver.IsAcknowledgedMode && Receiver.File is not null;
            _dueS = IsAwaitingAck ? nowS + PeriodS() : Never;
        }
        else if (isNew || wasStopped || hasAsked || Receiver.End is null)
        {
            _dueS = nowS + PeriodS();
        }
    }

    private double PeriodS()
    {
        if (Receiver.Outcome is not null)
            return settings.RoundTripS + settings.AckTimerS;
        if (Receiver.End is null)
            return settings.RoundTripS + settings.InactivityS;
        return Receiver.IsAcknowledgedMode ? settings.RoundTripS + settings.NakTimerS : settings.CheckTimerS;
    }

    private IReadOnlyList<Pdu> RepeatFinished()
    {
        if (_expiries <= settings.AckLimit)
            return Receiver.Verdict();

        // The transaction is abandoned, which leaves its outcome and its file as they are.
        _dueS = Never;
        return [];
    }

    private IReadOnlyList<Pdu> RepeatNaks(double nowS)
    {
        if (_expiries > settings.NakLimit)
            return Declare(Condition.NakLimitReached, "the sender does not answer NAKs", nowS);
        return Receiver.Naks();
    }

    private IReadOnlyList<Pdu> Declare(Condition fault, string cause, double nowS)
    {
        var handler = Receiver.Metadata?.HandlerOf(fault) ?? FaultHandler.Suspend;
        if (handler == FaultHandler.Ignore)
        {
            _expiries = 0;
            return [];
        }

        // A receiver cannot suspend class 1, whose sender would never know.
        if (handler != FaultHandler.Suspend || !Receiver.IsAcknowledgedMode)
            return Cancel(fault, cause, nowS);
        Suspension = fault;
        _dueS = Never;
        return [];
    }
}
