using Fsw.Astro;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// Sends one file by CFDP. In class 2 it repeats its EOF until the transfer is finished, even after the EOF's ACK. A
/// standard receiver only acknowledges it again. One that has restarted, or has no timers, says what it lacks.
/// </summary>
/// <remarks>
/// Invariant, whatever a NAK asks for: each segment that is due is the metadata, or starts within the file.
/// </remarks>
public sealed class FileSender
{
    public const int SegmentBytes = 1024;

    // The file's segments count from 0, and the metadata comes before them.
    private const int MetadataSegment = -1;

    private const double MinRepeatS = 0.25;
    private const int MaxRepeatsPerRoundTrip = 16;

    private readonly MetadataPdu _metadata;
    private readonly byte[] _file;
    private readonly double _roundTripS;
    private readonly int _segmentBytes;
    private readonly int _dataSegments;
    private readonly SortedSet<int> _due = [];

    // When each segment last went, starting with the metadata.
    private readonly double[] _sentAtS;
    private EndOfFilePdu _end;
    private double _endDueS = double.NegativeInfinity;
    private int _furthestSentBytes;

    /// <param name="resumes">Whether to ask first what is missing, which costs a round trip.</param>
    public FileSender(Transaction transaction, string name, byte[] file, double roundTripS, bool resumes = false)
        : this(transaction, name, file, roundTripS, resumes, CfdpSettings.Default) { }

    internal FileSender(
        Transaction transaction,
        string name,
        byte[] file,
        double roundTripS,
        bool resumes,
        CfdpSettings settings
    )
    {
        _metadata = new(transaction, (uint)file.Length, name, name)
        {
            ChecksumType = (byte)settings.Checksum,
            IsAcknowledgedMode = settings.SendsAcknowledged,
            RequestsClosure = !settings.SendsAcknowledged,
            HasCrc = settings.SendsPduCrc,
        };
        _file = file;
        _roundTripS = roundTripS;
        _end = new(transaction, Condition.NoError, FileChecksums.Of(file, settings.Checksum), (uint)file.Length);
        _segmentBytes = settings.SegmentBytes;
        _dataSegments = (file.Length + _segmentBytes - 1) / _segmentBytes;
        _sentAtS = new double[1 + _dataSegments];
        Array.Fill(_sentAtS, double.NegativeInfinity);
        if (!resumes)
            _due.UnionWith(Enumerable.Range(MetadataSegment, _sentAtS.Length));
    }

    public Transaction Transaction => _end.Transaction;

    /// <summary>The receiver's verdict once it has come, or the cause of a cancellation once that is done.</summary>
    public Condition? Outcome { get; private set; }

    /// <summary>Whether the receiver has acknowledged the EOF.</summary>
    public bool IsEndAcknowledged { get; private set; }

    /// <summary>The part of the file that is neither waiting to be sent nor known to be missing.</summary>
    public double Progress => 1 - ((double)_due.Count / _sentAtS.Length);

    private bool IsCancelled => _end.Condition != Condition.NoError;

    /// <summary>A sender with the class, the checksum, the PDU CRCs and the light time of some settings.</summary>
    public static FileSender Create(Transaction transaction, string name, byte[] file, CfdpSettings settings) =>
        new(transaction, name, file, settings.RoundTripS, resumes: false, settings);

    /// <summary>
    /// How often to repeat what has had no answer. Over a long path several copies are on their way at once.
    /// </summary>
    public static double RepeatS(double roundTripS) => MinRepeatS + (roundTripS / MaxRepeatsPerRoundTrip);

    /// <summary>The next PDU to send, or null if there is none for now.</summary>
    public Pdu? Next(double nowS)
    {
        if (Outcome is not null)
            return null;
        if (_due.Count > 0)
            return _metadata.InKind(NextSegment(nowS));
        if (nowS < _endDueS)
            return null;

        if (_metadata.IsAcknowledgedMode)
        {
            _endDueS = nowS + RepeatS(_roundTripS);
        }
        else
        {
            _endDueS = double.PositiveInfinity;
            if (IsCancelled)
                Outcome = _end.Condition;
        }

        return _metadata.InKind(_end);
    }

    /// <summary>Sends no more of the file, but an EOF that gives the cause and says how far it came.</summary>
    public void Cancel(Condition cause)
    {
        ArgumentOutOfRangeException.ThrowIfEqual((int)cause, (int)Condition.NoError, nameof(cause));
        if (IsCancelled)
            return;
        uint checksum = FileChecksums.Of(_file.AsSpan(0, _furthestSentBytes), (ChecksumType)_metadata.ChecksumType);
        _end = new(Transaction, cause, checksum, (uint)_furthestSentBytes) { FaultLocation = Transaction.Source };
        _endDueS = double.NegativeInfinity;
        _due.Clear();
    }

    /// <summary>Takes a PDU of this transfer, and gives the answer to it, if there is one.</summary>
    public Pdu? Receive(Pdu pdu, double nowS)
    {
        switch (pdu)
        {
            case FinishedPdu finished:
                return ReceiveFinished(finished);
            case AckPdu { Acknowledged: Directive.EndOfFile } ack when ack.Condition == _end.Condition:
                IsEndAcknowledged = true;
                if (IsCancelled)
                    Outcome ??= _end.Condition;
                break;
            case NakPdu { Missing: { } missing } when _metadata.IsAcknowledgedMode && !IsCancelled:
                foreach (var (start, end) in missing)
                    ResendRange(start, end, nowS);
                break;
        }

        return null;
    }

    private Pdu? ReceiveFinished(FinishedPdu finished)
    {
        Outcome ??= finished.Condition;
        _due.Clear();
        if (!_metadata.IsAcknowledgedMode)
            return null;
        return _metadata.InKind(new AckPdu(Transaction, Directive.Finished, finished.Condition));
    }

    private Pdu NextSegment(double nowS)
    {
        int segment = _due.Min;
        _due.Remove(segment);
        SentAtS(segment) = nowS;
        _endDueS = nowS;
        if (segment == MetadataSegment)
            return _metadata;

        int start = segment * _segmentBytes;
        int end = Math.Min(start + _segmentBytes, _file.Length);
        _furthestSentBytes = Math.Max(_furthestSentBytes, end);
        return new FileDataPdu(Transaction, (uint)start, _file[start..end]);
    }

    private void ResendRange(uint start, uint end, double nowS)
    {
        if (end == 0)
        {
            Resend(MetadataSegment, nowS);
            return;
        }

        int first = (int)(start / _segmentBytes);
        int lastAskedFor = (int)((end - 1) / _segmentBytes);
        int last = Math.Min(lastAskedFor, _dataSegments - 1);
        for (int segment = first; segment <= last; segment++)
            Resend(segment, nowS);
    }

    private void Resend(int segment, double nowS)
    {
        // What was sent less than a round trip ago had not arrived when the NAK left.
        if (nowS - SentAtS(segment) >= _roundTripS)
            _due.Add(segment);
    }

    private ref double SentAtS(int segment)
    {
        Invariant.Check(segment >= MetadataSegment && segment < _dataSegments, "a segment lies outside its file");
        return ref _sentAtS[segment - MetadataSegment];
    }
}
