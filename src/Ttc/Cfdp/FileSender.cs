using Fsw.Astro;
using Fsw.Astro.Arithmetic;

namespace Fsw.Ttc.Cfdp;

/// <summary>
/// Sends one file by acknowledged CFDP. It repeats its EOF until the transfer is finished, and each EOF draws a NAK,
/// so the receiver needs no timer and either end can restart.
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

    private readonly string _name;
    private readonly byte[] _file;
    private readonly double _roundTripS;
    private readonly EndOfFilePdu _end;
    private readonly int _dataSegments;
    private readonly SortedSet<int> _due = [];

    // When each segment last went, starting with the metadata.
    private readonly double[] _sentAtS;
    private double _endDueS = double.NegativeInfinity;

    /// <param name="resumes">Whether to ask first what is missing, which costs a round trip.</param>
    public FileSender(Transaction transaction, string name, byte[] file, double roundTripS, bool resumes = false)
    {
        _name = name;
        _file = file;
        _roundTripS = roundTripS;
        _end = new(transaction, Condition.NoError, Checksums.Crc32C(file), (uint)file.Length);
        _dataSegments = (file.Length + SegmentBytes - 1) / SegmentBytes;
        _sentAtS = new double[1 + _dataSegments];
        Array.Fill(_sentAtS, double.NegativeInfinity);
        if (!resumes)
            _due.UnionWith(Enumerable.Range(MetadataSegment, _sentAtS.Length));
    }

    public Transaction Transaction => _end.Transaction;

    /// <summary>The receiver's verdict, once it has come.</summary>
    public Condition? Outcome { get; private set; }

    /// <summary>The part of the file that is neither waiting to be sent nor known to be missing.</summary>
    public double Progress => 1 - ((double)_due.Count / _sentAtS.Length);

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
            return NextSegment(nowS);
        if (nowS < _endDueS)
            return null;
        _endDueS = nowS + RepeatS(_roundTripS);
        return _end;
    }

    /// <summary>Takes a PDU of this transfer, and gives the answer to it, if there is one.</summary>
    public Pdu? Receive(Pdu pdu, double nowS)
    {
        if (pdu is FinishedPdu finished)
        {
            Outcome = finished.Condition;
            _due.Clear();
            return new AckPdu(Transaction, Directive.Finished, finished.Condition);
        }

        if (pdu is NakPdu { Missing: { } missing })
        {
            foreach (var (start, end) in missing)
                ResendRange(start, end, nowS);
        }

        return null;
    }

    private Pdu NextSegment(double nowS)
    {
        int segment = _due.Min;
        _due.Remove(segment);
        SentAtS(segment) = nowS;
        _endDueS = nowS;
        if (segment == MetadataSegment)
            return new MetadataPdu(Transaction, _end.FileBytes, _name, _name);

        int start = segment * SegmentBytes;
        int end = Math.Min(start + SegmentBytes, _file.Length);
        return new FileDataPdu(Transaction, (uint)start, _file[start..end]);
    }

    private void ResendRange(uint start, uint end, double nowS)
    {
        if (end == 0)
        {
            Resend(MetadataSegment, nowS);
            return;
        }

        int first = (int)(start / SegmentBytes);
        int lastAskedFor = (int)((end - 1) / SegmentBytes);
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
